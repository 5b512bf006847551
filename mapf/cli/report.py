"""A result, printed for a person or a program, and its plan written."""

from __future__ import annotations

import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

import typer

from mapf.cli import terminal
from mapf.cli.options import Reporting
from mapf.formats import save_plan
from mapf.formats.plans.json_plan import plan_fields
from mapf.formats.text.labels import counted
from mapf.model import Instance, Move, Result
from mapf.schedule import pack

_MOVES_SHOWN = 30


def finish(instance: Instance, result: Result, output: Reporting) -> NoReturn:
    """Write the plan, print the result, and exit 0 with a plan or 1 without."""
    out, parallel = output.out, output.parallel or result.objective != "moves"
    # The file comes first: a closed pipe on stdout must not cost the plan.
    if out is not None and result.plan is not None:
        _save(instance, result.plan, out, parallel)
    if output.as_json:
        terminal.say_json(_fields(result) | plan_fields(result.plan, parallel))
    else:
        _print(result, out, parallel)
    raise typer.Exit(1 if result.plan is None else 0)


def _save(instance: Instance, plan: Sequence[Move], out: Path, parallel: bool) -> None:
    try:
        save_plan(instance, plan, out, parallel=parallel)
    except OSError as error:
        cause = f"{out} cannot be written: {error.strerror}."
        raise ValueError(cause + _rescue(instance, plan, out.name, parallel)) from None


def _rescue(instance: Instance, plan: Sequence[Move], name: str, parallel: bool) -> str:
    """Try the temporary folder, since the plan may have taken hours. Say if that worked."""
    try:
        path = Path(tempfile.mkdtemp(prefix="mapf-"), name)
        save_plan(instance, plan, path, parallel=parallel)
    except OSError:
        return ""
    return f" The plan is in {path} instead."


def _fields(result: Result) -> dict[str, Any]:
    return {
        "status": result.status,
        "moves": result.moves,
        "lower_bound": result.lower_bound,
        "seconds": result.seconds,
        "reason": result.reason,
        "objective": result.objective,
        "cost": result.cost,
        "stats": dict(result.stats),
    }


def _print(result: Result, out: Path | None, parallel: bool) -> None:
    terminal.say(f"{headline(result)} ({result.seconds:.2f} s)")
    if result.reason:
        terminal.say(result.reason)
    if result.plan is None:
        if out is not None:
            terminal.say(f"Without a plan, {out} was not written.")
        return
    if parallel:
        terminal.say(f"In parallel steps: {timing(*pack(result.plan)[1:])}.")
    if out is not None:
        terminal.say(f"Wrote {out}.")
    else:
        _print_plan(result.plan, parallel)


def headline(result: Result) -> str:
    """The status, and what is known of the cost.

    >>> from mapf import Status
    >>> headline(Result(Status.TIMEOUT, None, 12))
    'timeout: no plan, lower bound 12'
    """
    found = "no plan" if result.moves is None else counted(result.moves, "move")
    if result.objective != "moves" and result.cost is not None:
        return f"{result.status}: {result.objective.replace('-', ' ')} {result.cost:,}, {found}"
    if result.status in ("optimal", "unsolvable", "unsupported"):
        return f"{result.status}: {found}"
    return f"{result.status}: {found}, lower bound {result.lower_bound:,}"


def timing(makespan: int, sum_of_costs: int) -> str:
    return f"makespan {makespan:,}, sum of costs {sum_of_costs:,}"


def _print_plan(plan: Sequence[Move], parallel: bool) -> None:
    steps = pack(plan).steps if parallel else [[move] for move in plan[:_MOVES_SHOWN]]
    timed = [(time, move) for time, step in enumerate(steps, start=1) for move in step]
    for time, (agent, source, target) in timed[:_MOVES_SHOWN]:
        terminal.say(f"{time:4}  agent {agent}: {source} -> {target}")
    if len(plan) > _MOVES_SHOWN:
        more = len(plan) - _MOVES_SHOWN
        terminal.say(f"      ... and {more:,} more. For the whole plan, add --out plan.json.")
