"""Inside a run's own process: call the solver, time it, and report."""

from __future__ import annotations

import inspect
import pickle
import pkgutil
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, replace
from functools import partial
from multiprocessing.connection import Connection

import psutil

import mapf
from experiments.harness.answers import BadAnswer, checked, drained
from experiments.harness.loading import describe, load, takes
from experiments.harness.scoring import scored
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

    # A fresh copy, because a user's function may have changed the one that it was given.
    instance = pickle.loads(request.instance)
    if not solver.built_in:
        result = _caught(partial(checked, result, instance, solver.obstacles, request.aim))
    if result.stats.get("out_of_memory") and result.status is not Status.OPTIMAL:
        result = replace(result, status=Status.OUT_OF_MEMORY)
    result = replace(scored(result, instance, request.aim), seconds=seconds)
    kept = result if request.keep_plan else replace(result, plan=None, steps=None)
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
        told = {"objective": request.aim.objective} if takes(solver, "objective") else {}
        return lambda: mapf.solve(
            instance,
            solver.target,
            timeout,
            rules=request.aim.rules,
            on_progress=lambda bound, _: keeper.send(("bound", bound)),
            **{**told, **solver.options},
        )
    function = pkgutil.resolve_name(solver.place)
    given = _given(request)
    return lambda: drained(function(instance, **{**given, **solver.options}))


def _given(request: Request) -> dict[str, object]:
    """What a user's function asks for by naming it. Under the default aim, a default is kept."""
    solver = request.solver
    offered = {"timeout": request.limits.timeout, **asdict(request.aim)}
    given = {name: value for name, value in offered.items() if takes(solver, name)}
    if request.aim.is_default:
        for name in given.keys() - {"timeout"}:
            parameter = inspect.signature(pkgutil.resolve_name(solver.place)).parameters[name]
            if parameter.default is not parameter.empty:
                del given[name]
    return given


def _caught(call: Callable[[], Result]) -> Result:
    try:
        return call()
    except MemoryError:
        return Result(Status.OUT_OF_MEMORY, reason="The solver raised MemoryError.")
    except BadAnswer as error:
        return Result(Status.ERROR, reason=str(error))
    except BaseException as error:  # Even sys.exit() in a solver is one row.
        return Result(Status.ERROR, reason=describe(error))


def _peak_mb() -> float:
    """This process's high-water mark, which starts afresh at the fork."""
    if sys.platform == "win32":
        return float(psutil.Process().memory_info().peak_wset) / MEGABYTE
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    whose = (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    return max(resource.getrusage(who).ru_maxrss for who in whose) * unit / MEGABYTE
