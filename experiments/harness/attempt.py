"""Inside a run's own process: call the solver, time it, and report."""

from __future__ import annotations

import pickle
import pkgutil
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from multiprocessing.connection import Connection

import psutil

import mapf
from experiments.harness.answers import BadAnswer, checked, drained
from experiments.harness.loading import describe, load, stops_itself
from experiments.harness.spec import HarnessError, Report, Request
from mapf import Result, Status, compiled

MEGABYTE = 2**20


def attempt(request: Request, keeper: Connection) -> None:
    """Send the keeper `started`, any number of `bound`, `stopped`, and last a `report`."""
    solver, call = request.solver, _call(request, keeper)
    keeper.send(("started", None))
    started = time.perf_counter()
    result = _caught(call)
    seconds, peak_mb = time.perf_counter() - started, _peak_mb()
    keeper.send(("stopped", None))

    if not solver.built_in:
        # A fresh copy, because the function may have changed the one that it was given.
        result = _caught(partial(checked, result, pickle.loads(request.instance), solver.obstacles))
    result = replace(result, status=_row_status(result), seconds=seconds, steps=None)
    kept = result if request.keep_plan else replace(result, plan=None)
    with suppress(Exception):  # The solver may have closed it, or put anything in its place.
        sys.stdout.flush()
    keeper.send(("report", Report(kept, result.moves, peak_mb)))


def load_and_attempt(request: Request, keeper: Connection) -> None:
    """A spawned run inherits nothing, so it first does what its keeper did, off the clock."""
    compiled.warm_up()
    keeper.send(("warm", None))
    try:
        load(request.solver, request.origin.folder)
    except HarnessError as error:
        keeper.send(("report", Report(Result(Status.ERROR, reason=str(error)))))
    else:
        attempt(request, keeper)


def _call(request: Request, keeper: Connection) -> Callable[[], Result]:
    """All that is timed."""
    solver, timeout = request.solver, request.limits.timeout
    instance = pickle.loads(request.instance)
    if solver.built_in:
        return lambda: mapf.solve(
            instance,
            solver.target,
            timeout,
            on_progress=lambda bound, _: keeper.send(("bound", bound)),
            **solver.options,
        )
    function = pkgutil.resolve_name(solver.place)
    limit = {"timeout": timeout} if stops_itself(solver) else {}
    return lambda: drained(function(instance, **limit, **solver.options))


def _caught(call: Callable[[], Result]) -> Result:
    try:
        return call()
    except MemoryError:
        return Result(Status.OUT_OF_MEMORY, reason="The solver raised MemoryError.")
    except BadAnswer as error:
        return Result(Status.ERROR, reason=str(error))
    except BaseException as error:  # Even sys.exit() in a solver is one row.
        return Result(Status.ERROR, reason=describe(error))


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
