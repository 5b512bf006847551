"""The other solvers of this library, as tactics."""

from __future__ import annotations

from functools import partial

import psutil

from mapf.anytime.core import solve_around_core
from mapf.anytime.parts import Solver, attempt
from mapf.anytime.turns import Turns
from mapf.dibox.solver import unsupported_reason
from mapf.graphs.classify import GraphClass, classify
from mapf.model import Status
from mapf.optimal.sat import Prover
from mapf.optimal.search import solve_search
from mapf.problem import Problem
from mapf.run import Run

PROVER_TURN = 0.1
PROVER_MEGABYTES = 400
SEARCH_MEGABYTES = (0.25, 1, 4, 16, 64, 256)


def proving(problem: Problem, run: Run) -> Turns:
    """`sat`, a slice of time a turn, until it has taken too much memory."""
    process = psutil.Process()
    room = PROVER_MEGABYTES * 2**20
    with Prover(problem, run) as prover:
        while room > 0:
            before = process.memory_info().rss
            outcome = prover.advance(PROVER_TURN)
            room -= process.memory_info().rss - before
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
    trial = Run(share * run.remaining())
    trial.lower_bound = run.lower_bound
    outcome = None
    try:
        if not unsupported_reason(problem):
            outcome = attempt(dibox, problem, trial)
        elif classify(problem.successors).kind is GraphClass.CUT_VERTEX:
            attempt(partial(solve_around_core, dibox=dibox), problem, trial)
    finally:
        if trial.plan is not None:
            run.offer(trial.plan)
    yield outcome if outcome and outcome.status is Status.UNSOLVABLE else None
