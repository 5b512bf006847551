"""Inside a run's own process: call the solver, and verify what it returns."""

from __future__ import annotations

import inspect
import operator
import pickle
import pkgutil
import sys
import time
import traceback
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from multiprocessing.connection import Connection
from numbers import Real
from pathlib import Path
from typing import Any

import psutil

import mapf
from experiments.harness.spec import Report, Request, Solver
from mapf import Instance, InvalidPlan, Result, Status
from mapf.problem import Problem

MEGABYTE = 2**20


class BadAnswer(Exception):
    """A user's function returned something that cannot be true, or cannot be read."""


def attempt(request: Request, keeper: Connection) -> None:
    """Send the keeper `started`, any number of `bound`, `stopped`, and last a `report`."""
    solver = request.solver
    instance = pickle.loads(request.instance)
    keeper.send(("started", None))
    started = time.perf_counter()
    try:
        if solver.built_in:
            result = mapf.solve(
                instance,
                solver.target,
                request.limits.timeout,
                on_progress=lambda bound, _: keeper.send(("bound", bound)),
                **solver.options,
            )
        else:
            result = _call(solver, instance, request.limits.timeout)
    except MemoryError:
        result = Result(Status.OUT_OF_MEMORY, reason="The solver raised MemoryError.")
    except BadAnswer as error:
        result = Result(Status.ERROR, reason=str(error))
    except BaseException as error:  # Even sys.exit() in a solver is one row.
        result = Result(Status.ERROR, reason=describe(error))
    seconds, peak_mb = time.perf_counter() - started, _peak_mb()
    keeper.send(("stopped", None))

    if not solver.built_in:
        # A fresh copy, because the function may have changed the one that it was given.
        result = _verified(result, pickle.loads(request.instance), solver.obstacles)
    result = replace(result, status=_row_status(result), seconds=seconds, steps=None)
    kept = result if request.keep_plan else replace(result, plan=None)
    sys.stdout.flush()
    keeper.send(("report", Report(kept, result.moves, peak_mb)))


def stops_itself(solver: Solver) -> bool:
    """Whether the solver is told its time limit."""
    if solver.built_in:
        return True
    try:
        return "timeout" in inspect.signature(pkgutil.resolve_name(solver.place)).parameters
    except ValueError:  # Compiled functions may have no signature.
        return False


def describe(error: BaseException) -> str:
    """An exception in one line, with the place that raised it."""
    text = f"{type(error).__name__}: {error}".removesuffix(": ")
    frames = traceback.extract_tb(error.__traceback__)
    if not frames or frames[-1].filename.startswith("<") or frames[-1].filename == __file__:
        return text
    return f"{text} ({Path(frames[-1].filename).name}, line {frames[-1].lineno})"


def _call(solver: Solver, instance: Instance, timeout: float) -> Result:
    function: Callable[..., object] = pkgutil.resolve_name(solver.place)
    limit = {"timeout": timeout} if stops_itself(solver) else {}
    answer = function(instance, **limit, **solver.options)
    if not isinstance(answer, Result):
        return Result(Status.SOLVED, _moves(answer))
    try:
        status, bound = Status(answer.status), operator.index(answer.lower_bound)
        stats = {str(key): float(x) for key, x in answer.stats.items() if isinstance(x, Real)}
    except (AttributeError, TypeError, ValueError):
        raise BadAnswer("A Result needs a mapf.Status, and an int as its lower bound.") from None
    if status is Status.SKIPPED:
        raise BadAnswer("A solver cannot answer 'skipped'; one that declines says 'unsupported'.")
    plan = None if answer.plan is None else _moves(answer.plan)
    reason, objective = str(answer.reason), str(answer.objective)
    return Result(status, plan, bound, reason=reason, objective=objective, stats=stats)


def _moves(plan: object) -> list[Any]:
    """Drain the plan now, so that a generator's work is timed."""
    if not isinstance(plan, Iterable) or isinstance(plan, str | bytes | Mapping):
        found = "None" if plan is None else f"a value of type {type(plan).__name__}"
        raise BadAnswer(
            f"The solver returned {found}, not a list of (agent, source, target) or a Result."
        )
    return list(plan)


def _verified(result: Result, instance: Instance, obstacles: bool) -> Result:
    if result.plan is None:
        if result.status in (Status.OPTIMAL, Status.SOLVED):
            return Result(Status.ERROR, reason=f"The answer is '{result.status}' without a plan.")
        return result
    try:
        mapf.verify(_goals_as_left(instance, result.plan) if obstacles else instance, result.plan)
    except InvalidPlan as error:
        return Result(Status.ERROR, reason=f"Invalid plan. {error}")
    moves = len(result.plan)
    if result.status is Status.UNSOLVABLE:
        return Result(Status.ERROR, reason="The answer is 'unsolvable', but holds a valid plan.")
    if result.lower_bound > moves:
        reason = f"The lower bound {result.lower_bound} exceeds the plan's own {moves} moves."
        return Result(Status.ERROR, reason=reason)
    # Labels that only compare equal, such as numpy's integers, become the instance's own.
    problem = Problem.of(instance)
    plan = problem.label(problem.unlabel(result.plan))
    bound = moves if _row_status(result) is Status.OPTIMAL else result.lower_bound
    return replace(result, plan=plan, lower_bound=bound)


def _goals_as_left(instance: Instance, plan: Iterable[Sequence[Any]]) -> Instance:
    """The same instance, with each obstacle's goal wherever the plan leaves it."""
    ends = dict(instance.starts)
    ends.update((agent, target) for agent, _, target in plan)
    ends[instance.agents[0]] = instance.goals[instance.agents[0]]
    try:
        return Instance(instance.graph, instance.starts, ends)
    except mapf.InvalidInstance as error:
        raise InvalidPlan(str(error)) from None


def _row_status(result: Result) -> Status:
    if result.stats.get("out_of_memory") and result.status is not Status.OPTIMAL:
        return Status.OUT_OF_MEMORY
    if result.status is Status.OPTIMAL and result.objective != "moves":
        return Status.SOLVED  # In a row, `optimal` is always about moves.
    return result.status


def _peak_mb() -> float:
    """This process's high-water mark, which starts afresh at the fork."""
    if sys.platform == "win32":
        return float(psutil.Process().memory_info().peak_wset) / MEGABYTE
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    whose = (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    return max(resource.getrusage(who).ru_maxrss for who in whose) * unit / MEGABYTE
