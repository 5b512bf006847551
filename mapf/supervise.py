"""Private. From a solver's outcome to a verified result, with the user's labels."""

from __future__ import annotations

import time
from collections.abc import Callable

from mapf.graphs.distances import UNREACHABLE, distance_search
from mapf.model import Instance, Interrupted, Result, Status
from mapf.problem import Problem
from mapf.run import Outcome, OutOfTime, Run
from mapf.schedule import sum_of_costs
from mapf.verify import verify, verify_steps


def supervise(
    instance: Instance, run: Run, solver: Callable[[Problem, Run], Outcome], objective: str
) -> Result:
    """Run `solver`, and keep what it has so far if time runs out or the user presses Ctrl-C."""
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
