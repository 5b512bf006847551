"""The other solvers of this library, as tactics."""

from __future__ import annotations

import time
from functools import partial

import psutil

from mapf.anytime.turns import Turns
from mapf.dibox.solver import unsupported_reason
from mapf.effort import GRACE, offer_in_time
from mapf.graphs.classify import GraphClass, classify
from mapf.improvers.loops import cut_loops
from mapf.model import Status
from mapf.optimal.sat import Prover
from mapf.optimal.search import solve_search
from mapf.parts import Solver, attempt
from mapf.planners.core import solve_around_core
from mapf.problem import Problem
from mapf.run import Run

PROVER_TURN = 0.1
PROVER_MEGABYTES = 300
SEARCH_MEGABYTES = (0.25, 1, 4, 16, 64, 256)


def proving(problem: Problem, run: Run) -> Turns:
    """`sat`, a slice of time a turn, while the memory and the time left allow another."""
    process = psutil.Process()
    room, slowest = PROVER_MEGABYTES * 2**20, 0.0
    with Prover(problem, run) as prover:
        # A step on a large formula may take a second, and cannot be cut short.
        while room > 0 and slowest < run.remaining() + GRACE:
            before, started = process.memory_info().rss, time.perf_counter()
            outcome = prover.advance(PROVER_TURN)
            room -= process.memory_info().rss - before
            slowest = max(slowest, time.perf_counter() - started)
            yield outcome


def searching(problem: Problem, run: Run) -> Turns:
    """`search`, with more memory each turn, for as long as there may be no plan at all."""
    for megabytes in SEARCH_MEGABYTES:
        if run.plan is not None:
            return
        outcome = solve_search(problem, run, memory_mb=megabytes)
        run.stats.pop("out_of_memory", None)
        yield None if outcome.status is Status.UNSUPPORTED else outcome


def running_dibox(problem: Problem, run: Run, dibox: Solver, share: float) -> Turns:
    """One turn of diBOX, on the graph or on its core, for at most this `share` of the time left."""

    def pass_on(*_: object) -> None:
        if trial.plan is not None:
            offer_in_time(trial.plan, run)

    trial = Run(share * run.remaining(), pass_on)
    trial.lower_bound = run.lower_bound
    outcome = None
    if not unsupported_reason(problem):
        outcome = attempt(dibox, problem, trial)
    elif classify(problem.successors).kind is GraphClass.CUT_VERTEX:
        attempt(partial(solve_around_core, dibox=dibox), problem, trial)
        attempt(cut_loops, problem, trial)
    yield outcome if outcome and outcome.status is Status.UNSOLVABLE else None
