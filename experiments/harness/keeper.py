"""A small process that imports one solver once, then forks each run and enforces its limits.

A pool of workers would not do. A fork of this process starts in milliseconds with none of the
harness's memory; a Dask worker, being a daemon, may start a keeper but no pool; and a keeper sees
its input close however the harness ends, even by `kill -9`, and takes its run down with it.
"""

from __future__ import annotations

import gc
import hashlib
import multiprocessing
import os
import pickle
import pkgutil
import queue
import signal
import sys
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, replace
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Any, BinaryIO

import psutil

import mapf
from experiments.harness import processes
from experiments.harness.attempt import MEGABYTE, attempt, describe, stops_itself
from experiments.harness.spec import HarnessError, Limits, Report, Request, Solver
from mapf import Result, Status

TICK = 0.02
"""Seconds between looks at a run's memory."""

CENSUS = 0.25
"""Seconds between searches for the processes that a run has started, which cost more."""

CHORES = 120.0
"""Seconds allowed outside the solver's clock, to unpack the instance or verify the plan."""


def main() -> None:
    """Read (solver, folder) and answer with a fingerprint; then answer requests with reports."""
    requests, replies = _take_standard_streams()
    inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, inbox), daemon=True).start()

    def reply(message: object) -> None:
        try:
            pickle.dump(message, replies)
            replies.flush()
        except OSError:
            processes.kill_family(os.getpid())

    try:
        reply(_load(*inbox.get()))
    except HarnessError as error:
        reply(error)
    gc.freeze()  # Else each run's collector would copy every page that it inherited.
    while True:
        reply(_supervise(inbox.get()))


def _take_standard_streams() -> tuple[BinaryIO, BinaryIO]:
    """Keep the harness's pipes from solvers, whose prints go to standard error."""
    requests, replies = os.dup(0), os.dup(1)
    nothing = os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, 0)
    os.dup2(2, 1)
    if sys.platform != "win32":
        # A run that held the pipe open would hide its keeper's death from the harness.
        os.register_at_fork(after_in_child=lambda: os.dup2(nothing, replies))
    return os.fdopen(requests, "rb"), os.fdopen(replies, "wb")


def _listen(requests: BinaryIO, inbox: queue.SimpleQueue[Any]) -> None:
    try:
        while True:
            inbox.put(pickle.load(requests))
    finally:
        processes.kill_family(os.getpid())


def _load(solver: Solver, folder: str) -> str:
    """Import the solver. For a user's, return a digest of its file, so that edits are noticed."""
    sample = mapf.random_instance(mapf.random_graph(8), 3)
    if solver.built_in:
        # Solvers import much on first use, and no run should be charged for that. Whatever goes
        # wrong here goes wrong in the runs too, where it is reported.
        with suppress(Exception):
            mapf.solve(sample, solver.target, 1, **solver.options)
        return ""
    sys.path.insert(0, folder)
    try:
        function = pkgutil.resolve_name(solver.place)
    except BaseException as error:
        raise HarnessError(
            f"Cannot load the solver {solver.target}: {describe(error)}. Name it as "
            "module:function, with module.py in the current folder or installed."
        ) from None
    if not callable(function):
        raise HarnessError(f"The solver {solver.target} is not a function.")
    source = getattr(sys.modules[solver.place.partition(":")[0]], "__file__", None)
    if source is None or not Path(source).is_file():
        return ""
    return hashlib.sha256(Path(source).read_bytes()).hexdigest()


@dataclass
class _Watch:
    """What is known of a run from outside, which is all that remains if it is killed."""

    limits: Limits
    grace: float
    started: float
    deadline: float
    family: set[psutil.Process]
    lower_bound: int = 0
    peak_mb: float = 0.0

    def ended(self, status: Status, reason: str) -> Report:
        seconds = time.perf_counter() - self.started
        return Report(Result(status, None, self.lower_bound, seconds, reason))


def _supervise(request: Request) -> Report:
    limits = request.limits
    # A solver that knows its limit gets a moment to hand over its best plan and bound.
    grace = 2 + limits.timeout / 20 if stops_itself(request.solver) else 0
    context: Any = multiprocessing.get_context("spawn" if sys.platform == "win32" else "fork")
    messages, sender = context.Pipe(duplex=False)
    run = context.Process(target=attempt, args=(request, sender))
    run.start()
    sender.close()
    now = time.perf_counter()
    watch = _Watch(limits, grace, now, now + CHORES, {psutil.Process(run.pid)})
    report = _follow(run, messages, watch)
    if report.peak_mb is None:
        watch.family |= processes.descendants(run.pid)
    processes.kill(watch.family | processes.rest_of_group())
    run.join()
    if run.exitcode == -signal.SIGTERM:
        time.sleep(1)  # A batch system ending the job signals us next. That must leave no row.
    run.close()
    messages.close()
    peak_mb = max(watch.peak_mb, report.peak_mb or 0)
    if peak_mb > limits.memory_mb:  # A spike between two looks counts too.
        reason = f"The run passed its limit of {limits.memory_mb} MB."
        result = replace(report.result, status=Status.OUT_OF_MEMORY, reason=reason)
        return Report(result, report.moves, peak_mb)
    return replace(report, peak_mb=peak_mb or None)


def _follow(run: BaseProcess, messages: Connection, watch: _Watch) -> Report:
    """Listen to the run until it reports, dies or passes a limit."""
    solving, next_census = True, time.perf_counter() + CENSUS
    while True:
        alive = run.is_alive()
        if messages.poll(max(0, min(TICK, watch.deadline - time.perf_counter()))):
            try:
                kind, value = messages.recv()
            except (EOFError, OSError):
                run.join(1)
                return watch.ended(Status.ERROR, _cause_of_death(run.exitcode))
            if kind == "report":
                report: Report = value
                return report
            if kind == "bound":
                watch.lower_bound = value
            elif kind == "started":
                watch.started = time.perf_counter()
                watch.deadline = watch.started + watch.limits.timeout + watch.grace
            else:
                solving, watch.deadline = False, time.perf_counter() + CHORES
        elif not alive:
            return watch.ended(Status.ERROR, _cause_of_death(run.exitcode))
        now = time.perf_counter()
        if now > watch.deadline:
            return watch.ended(Status.TIMEOUT, "Killed at the time limit.")
        if now > next_census:
            watch.family = processes.descendants(os.getpid()) | processes.rest_of_group()
            next_census = now + CENSUS
        if solving:
            watch.peak_mb = max(watch.peak_mb, processes.resident_bytes(watch.family) / MEGABYTE)
            if watch.peak_mb > watch.limits.memory_mb:
                return watch.ended(Status.OUT_OF_MEMORY, "")


def _cause_of_death(code: int | None) -> str:
    if code is not None and code < 0:
        return f"The run's process was ended by signal {-code} ({signal.strsignal(-code)})."
    return f"The run's process ended with exit code {code}, without an answer."
