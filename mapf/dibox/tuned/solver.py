"""The solver `dibox-tuned`."""

from __future__ import annotations

from mapf.anytime.loops import cut_loops
from mapf.dibox.solver import solve_short
from mapf.model import Status
from mapf.problem import Problem
from mapf.run import Outcome, Run


def solve_tuned(problem: Problem, run: Run) -> Outcome:
    """The plan of `dibox`, without its loops."""
    outcome = solve_short(problem, run)
    if outcome.status is not Status.SOLVED:
        return outcome
    run.stats.clear()
    cut_loops(problem, run)
    return Outcome(Status.SOLVED, run.plan)
