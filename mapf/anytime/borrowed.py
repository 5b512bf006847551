"""The other solvers of this library, as tactics."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

import psutil

from mapf.anytime.turns import Turns
from mapf.dibox.solver import unsupported_reason
from mapf.model import Status
from mapf.optimal.sat import Prover, prove
from mapf.optimal.search import solve_search
from mapf.problem import Problem
from mapf.run import Outcome, OutOfTime, Run

PROVER_TURN = 0.1
PROVER_MEGABYTES = 600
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


def prove_window(part: Problem, trial: Run) -> None:
    if (outcome := prove(part, trial)).plan is not None:
        trial.offer(outcome.plan)


def running_dibox(
    problem: Problem, run: Run, solver: Callable[[Problem, Run], Outcome], part: float
) -> Turns:
    """One turn of diBOX, if it applies, for at most this `part` of the time left."""
    if unsupported_reason(problem):
        return
    trial = Run(part * run.remaining())
    trial.lower_bound = run.lower_bound
    outcome = None
    try:
        with suppress(OutOfTime):
            outcome = solver(problem, trial)
    finally:
        if trial.plan is not None:
            run.offer(trial.plan)
    yield outcome if outcome and outcome.status is Status.UNSOLVABLE else None
