"""The commands that make and check plans: `solve`, `verify` and `improve`."""

from __future__ import annotations

import inspect
import pkgutil
from collections.abc import Mapping
from functools import partial
from typing import Annotated, Any

import typer

import mapf
from mapf.cli import interrupts, options, report, terminal
from mapf.cli.options import option
from mapf.cli.workspace import Workspace
from mapf.formats.text.labels import counted
from mapf.solvers import SOLVERS

SOLVER_HELP = f"One of {', '.join(SOLVERS)}."


def solve(
    file: options.File,
    agents: options.Agents = None,
    count: options.Count = None,
    undirected: options.Undirected = False,
    lanes: options.Lanes = False,
    solver: Annotated[str, option("--solver", "NAME", f"{SOLVER_HELP} Default: auto.")] = "auto",
    timeout: options.Timeout = None,
    objective: options.Objective = "moves",
    backend: Annotated[
        str | None, option("--backend", "NAME", "The SAT solver, such as glucose4 or cadical195.")
    ] = None,
    move_agent: Annotated[
        str | None,
        option("--move-agent", "FORM", "diBOX's MoveAgentInSubgraph: recursive, quadratic or bfs."),
    ] = None,
    out: options.PlanOut = None,
    parallel: options.Parallel = False,
    as_json: options.Json = False,
) -> None:
    """Find a plan, and a lower bound on its moves.

    A long solve shows the bounds as they close. Ctrl-C stops it and keeps the best so far.

    \b
    Example:
      mapf solve examples/depot.json --solver sat --out plan.json
      mapf solve examples/aisles.map --agents examples/aisles.scen --count 6 --lanes
    """
    given: dict[str, Any] = {"backend": backend, "move_agent": move_agent, "objective": objective}
    chosen = {name: value for name, value in given.items() if value not in (None, "moves")}
    check_solver(solver, chosen)
    workspace = Workspace.open(file, agents, count, undirected, lanes)
    workspace.check_plan_output(out)
    with interrupts.guarded() as guard:
        work = partial(mapf.solve, workspace.instance, solver, timeout, **chosen)
        report.finish(workspace.instance, guard.best_so_far(work), out, parallel, as_json)


def verify(
    file: options.File,
    plan: options.PlanFile,
    agents: options.Agents = None,
    count: options.Count = None,
    undirected: options.Undirected = False,
    lanes: options.Lanes = False,
    out: options.PlanOut = None,
    parallel: options.Parallel = False,
    as_json: options.Json = False,
) -> None:
    """Replay a plan, and name its first bad move.

    Exits 0 if the plan is valid and 1 if not. With --out, it also converts a valid plan.

    \b
    Example:
      mapf verify examples/depot.json plan.json
      mapf verify examples/depot.json plan.json --parallel --out steps.csv
    """
    workspace = Workspace.open(file, agents, count, undirected, lanes)
    moves = workspace.read_plan(plan)
    workspace.check_plan_output(out)
    fields: dict[str, Any] = {"valid": True, "moves": len(moves), "reason": ""}
    try:
        mapf.verify(workspace.instance, moves)
    except mapf.InvalidPlan as error:
        if as_json:
            terminal.say_json(fields | {"valid": False, "reason": str(error)})
        terminal.tell(f"{plan} is invalid. {error}")
        raise typer.Exit(1) from None
    if out is not None:
        mapf.save_plan(workspace.instance, moves, out, parallel=parallel)
    if as_json:
        _, fields["makespan"], fields["sum_of_costs"] = mapf.pack(moves)
        terminal.say_json(fields)
        return
    terminal.say(f"valid: {counted(len(moves), 'move')}; in parallel, {report.timing(moves)}")
    if out is not None:
        terminal.say(f"Wrote {out}.")


def improve(
    file: options.File,
    plan: options.PlanFile,
    agents: options.Agents = None,
    count: options.Count = None,
    undirected: options.Undirected = False,
    lanes: options.Lanes = False,
    timeout: Annotated[
        float | None, option("--timeout", "S", "Seconds to allow. Default: 10.")
    ] = None,
    out: options.PlanOut = None,
    parallel: options.Parallel = False,
    as_json: options.Json = False,
) -> None:
    """Shorten a valid plan from any solver.

    The result is never longer. Ctrl-C stops and keeps the shortest so far.

    \b
    Example:
      mapf solve examples/depot.json --solver dibox --out long.json
      mapf improve examples/depot.json long.json --timeout 5 --out short.json
    """
    workspace = Workspace.open(file, agents, count, undirected, lanes)
    moves = workspace.read_valid_plan(plan)
    workspace.check_plan_output(out)
    with interrupts.guarded() as guard:
        result = guard.best_so_far(partial(mapf.improve, workspace.instance, moves, timeout))
        terminal.tell(f"{plan} had {counted(len(moves), 'move')}.")
        report.finish(workspace.instance, result, out, parallel, as_json)


def check_solver(solver: str, chosen: Mapping[str, object]) -> None:
    """Refuse an unknown solver, or a flag that it lacks, before a large file is read."""
    if solver not in SOLVERS:
        raise ValueError(f"There is no solver {solver!r}. Choose from {', '.join(SOLVERS)}.")
    for name in chosen:
        if not _takes(solver, name):
            others = " or ".join(other for other in SOLVERS if _takes(other, name))
            flag = "--" + name.replace("_", "-")
            raise ValueError(f"The solver {solver} takes no {flag}. Use --solver {others}.")


def _takes(solver: str, name: str) -> bool:
    return name in inspect.signature(pkgutil.resolve_name(SOLVERS[solver])).parameters
