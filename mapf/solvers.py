"""The table of solvers, and `solve`, which times them and verifies what they return."""

from __future__ import annotations

import inspect
import math
import pkgutil
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from numbers import Real
from typing import Any

from mapf.graphs.distances import UNREACHABLE, distance_search
from mapf.model import Instance, Interrupted, Result, Status
from mapf.problem import Problem
from mapf.run import Outcome, OutOfTime, Progress, Run
from mapf.schedule import sum_of_costs
from mapf.verify import verify, verify_steps

# Each is `function(problem, run, *, its options) -> Outcome`, imported on first use.
SOLVERS = {
    "auto": "mapf.anytime.auto:solve_auto",
    "dibox": "mapf.dibox.solver:solve_short",
    "dibox-long": "mapf.dibox.solver:solve_long",
    "dibox-tuned": "mapf.dibox.tuned.solver:solve_tuned",
    "sat": "mapf.optimal.sat:solve_sat",
    "mdd-sat": "mapf.optimal.mdd_sat:solve_mdd_sat",
    "search": "mapf.optimal.search:solve_search",
}

DEFAULT_TIMEOUT = 10.0
"""Seconds for `auto` and `improve`, which would otherwise go on until they had a proof."""


def solve(
    instance: Instance,
    solver: str = "auto",
    timeout: float | None = None,
    *,
    on_progress: Progress | None = None,
    **options: Any,
) -> Result:
    """Solve `instance` with the named solver, and verify the plan before returning it.

    `timeout` is in seconds. Without one, `auto` stops after 10 and the others run to the end.
    `on_progress(lower_bound, moves)` is called whenever either improves. `options` are the
    solver's own. Ctrl-C raises `Interrupted`, which holds the best result so far.

    >>> import networkx as nx
    >>> result = solve(Instance(nx.cycle_graph(4, nx.DiGraph), [0, 1], [2, 3]), "sat")
    >>> print(result.status, result.moves)
    optimal 4
    """
    if solver not in SOLVERS:
        raise ValueError(f"There is no solver {solver!r}. Choose from {', '.join(SOLVERS)}.")
    function = pkgutil.resolve_name(SOLVERS[solver])
    objective = options.get("objective", "moves")
    if objective == "moves":  # Every solver counts moves, with or without the option.
        options.pop("objective", None)
    _check_options(solver, function, options)
    if timeout is None and solver == "auto":
        timeout = DEFAULT_TIMEOUT
    return _supervise(
        instance, _start(timeout, on_progress), lambda p, r: function(p, r, **options), objective
    )


def improve(
    instance: Instance,
    plan: Iterable[Sequence[Any]],
    timeout: float | None = None,
    *,
    on_progress: Progress | None = None,
) -> Result:
    """Shorten a valid plan for `timeout` seconds (default 10). The result is never longer.

    Raises `InvalidPlan` if `plan` does not solve `instance`. Ctrl-C raises `Interrupted`, which
    holds the shortest plan so far.
    """
    from mapf.anytime.improve import improve_plan

    run = _start(DEFAULT_TIMEOUT if timeout is None else timeout, on_progress)
    moves = list(plan) if isinstance(plan, Iterable) else plan
    verify(instance, moves)
    run.offer(Problem.of(instance).unlabel(moves))
    return _supervise(instance, run, improve_plan, "moves")


def _start(timeout: float | None, on_progress: Progress | None) -> Run:
    if timeout is not None and (
        not isinstance(timeout, Real) or math.isnan(timeout) or timeout < 0
    ):
        raise ValueError(f"The timeout must be zero or more seconds, not {timeout!r}.")
    return Run(timeout, on_progress)


def _check_options(solver: str, function: Callable[..., Any], options: Mapping[str, Any]) -> None:
    parameters = inspect.signature(function).parameters.values()
    known = [p.name for p in parameters if p.kind is p.KEYWORD_ONLY]
    for name in options:
        if name not in known:
            offer = f"It takes {', '.join(known)}." if known else "It takes none."
            raise ValueError(f"Solver {solver!r} has no option {name!r}. {offer}")


def _supervise(
    instance: Instance, run: Run, solver: Callable[[Problem, Run], Outcome], objective: str
) -> Result:
    if not isinstance(instance, Instance):
        raise TypeError(f"Expected a mapf.Instance, not {type(instance).__name__}.")
    problem = Problem.of(instance)
    try:
        outcome = _bound_by_distances(problem, run) or solver(problem, run)
    except OutOfTime:
        outcome = Outcome(Status.TIMEOUT, run.plan, "Time ran out.")
    except KeyboardInterrupt:
        outcome = Outcome(Status.TIMEOUT, run.plan, "Interrupted.")
        raise Interrupted(_result(instance, problem, run, outcome, objective)) from None
    try:
        return _result(instance, problem, run, outcome, objective)
    except KeyboardInterrupt:  # Verifying millions of moves takes seconds.
        raise Interrupted(_result(instance, problem, run, outcome, objective)) from None


def _bound_by_distances(problem: Problem, run: Run) -> Outcome | None:
    """Start the lower bound at the sum of shortest distances, or prove a goal out of reach."""
    total, search = 0, distance_search(problem.successors, len(problem.starts))
    try:
        for name, start, goal in zip(
            problem.agent_labels, problem.starts, problem.goals, strict=True
        ):
            distance = search(start, goal)[goal]
            if distance == UNREACHABLE:
                source, target = problem.vertex_labels[start], problem.vertex_labels[goal]
                reason = f"Agent {name} cannot reach its goal: no path leads from {source!r} to"
                return Outcome(Status.UNSOLVABLE, reason=f"{reason} {target!r}.")
            total += distance
            run.check()
    finally:
        run.raise_bound(total)
    return None


def _result(
    instance: Instance, problem: Problem, run: Run, outcome: Outcome, objective: str
) -> Result:
    plan = steps = cost = None
    lower_bound = run.lower_bound
    if outcome.steps is not None:
        steps = [problem.label(step) for step in outcome.steps]
        verify_steps(instance, steps)
        plan = [move for step in steps for move in step]
        cost = len(steps) if objective == "makespan" else sum_of_costs(steps)
    elif outcome.plan is not None:
        plan = problem.label(outcome.plan)
        verify(instance, plan)
        cost = len(plan) if objective == "moves" else None
    if plan is not None:
        if len(plan) < lower_bound:
            raise RuntimeError(
                f"A valid plan of {len(plan)} moves beats the lower bound {lower_bound}. "
                "This is a bug in dibox-mapf; please report it with the instance."
            )
        if outcome.status is Status.OPTIMAL and objective == "moves":
            lower_bound = len(plan)
    return Result(
        outcome.status,
        plan,
        lower_bound,
        time.perf_counter() - run.started,
        outcome.reason,
        objective=objective,
        cost=cost,
        steps=steps,
        stats=run.stats,
    )
