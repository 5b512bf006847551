"""Inside a run's own process: call the solver, time it, and report."""

from __future__ import annotations

import os
import pickle
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path

import psutil

import mapf
from experiments.harness.running.loading import changed_program, function_of, load
from experiments.harness.running.scoring import scored
from experiments.harness.spec import BOUND, HarnessError, Report, Request
from mapf import Instance, Result, Status
from mapf.core.rules import Rules
from mapf.core.solver_spec import describe, parameters_of
from mapf.solvers.registry import TIMED
from mapf.solvers.user_program import Launch, Program
from mapf.solvers.user_solver import BadAnswer, asked_for, checked, drained

MEGABYTE = 2**20


def attempt(request: Request, keeper: Connection) -> None:
    """Send the keeper `started`, any number of `bound`, `stopped`, and last a `report`."""
    solver, aim, (call, answer) = request.solver, request.aim, _stages(request, keeper)
    keeper.send(("started", None))
    started, cpu_started = time.perf_counter(), time.process_time()
    result = _caught(call)
    seconds, peak_mb = time.perf_counter() - started, _peak_mb()
    cpu_seconds = time.process_time() - cpu_started
    keeper.send(("stopped", None))

    # A fresh copy, because a user's function may have changed the one that it was given.
    instance = pickle.loads(request.instance)
    if not solver.built_in:
        result = _caught(partial(answer, result))
        result = _caught(
            partial(checked, result, instance, solver.obstacles, aim.objective, aim.rules)
        )
        if not aim.is_default:  # Only our own solvers give a bound by that name.
            result = replace(result, stats={k: v for k, v in result.stats.items() if k != BOUND})
    if result.stats.get("out_of_memory") and result.status is not Status.OPTIMAL:
        result = replace(result, status=Status.OUT_OF_MEMORY)
    result = replace(scored(result, instance, aim), seconds=seconds)
    beats = result.plan is not None and len(result.plan) < request.to_beat
    kept = result if request.keep_plan or beats else replace(result, plan=None, steps=None)
    with suppress(Exception):  # The solver may have closed it, or put anything in its place.
        sys.stdout.flush()
    written = _certificate_path(request)
    certificate = written.read_bytes() if written and written.is_file() else None
    keeper.send(("report", Report(kept, result.moves, peak_mb, certificate, cpu_seconds)))


def load_and_attempt(request: Request, keeper: Connection) -> None:
    """A spawned run inherits nothing, so it first does what its keeper did, off the clock."""
    for warm_up in request.solver.warm_ups(request.origin.objective):
        warm_up()
    keeper.send(("warm", None))
    try:
        load(request.solver, request.origin)
    except HarnessError as error:
        keeper.send(("report", Report(Result(Status.ERROR, reason=str(error)))))
    else:
        attempt(request, keeper)


def _stages(
    request: Request, keeper: Connection
) -> tuple[Callable[[], Result], Callable[[Result], Result]]:
    """All that is timed, and what then makes an answer of its outcome."""
    solver, timeout, aim = request.solver, request.limits.timeout, request.aim
    instance = pickle.loads(request.instance)
    if solver.is_program:
        return _program_stages(request, instance)
    function = function_of(solver)
    if not solver.built_in:
        given = {**asked_for(function, timeout, aim.objective, aim.rules), **solver.options}
        return lambda: drained(function(instance, **given)), _as_it_is
    takes_objective = solver.target in TIMED or "objective" in parameters_of(function)
    told = {"objective": aim.objective} if takes_objective else {}
    solve = partial(
        mapf.solve,
        instance,
        solver.target,
        timeout,
        rules=aim.rules,
        certificate=_certificate_path(request),
        on_progress=lambda bound, _: keeper.send(("bound", bound)),
        **{**told, **solver.options},
    )
    return solve, _as_it_is


def _certificate_path(request: Request) -> Path | None:
    return Path(request.scratch, "certificate.gz") if request.certify else None


def _program_stages(
    request: Request, instance: Instance
) -> tuple[Callable[[], Result], Callable[[Result], Result]]:
    program, folder = Program.of(request.solver.target), Path(request.scratch)
    try:
        launch = Launch(program, instance, request.limits.timeout, folder)
    except ValueError as error:  # The format cannot hold this instance.
        reason = str(error).replace(f"{folder}{os.sep}", "")
        return lambda: Result(Status.UNSUPPORTED, reason=reason), _as_it_is

    def answer(outcome: Result) -> Result:
        if path := changed_program():
            raise BadAnswer(f"{path} has changed since this experiment began.")
        return (
            outcome if outcome.status is Status.ERROR else launch.answer(Rules(request.aim.rules))
        )

    return launch.run, answer


def _as_it_is(result: Result) -> Result:
    return result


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
