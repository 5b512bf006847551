"""The `auto` solver: a first plan by the quickest method that finds one, then as `improve`."""

from __future__ import annotations

from itertools import islice

from mapf.anytime.borrowed import running_dibox, searching
from mapf.anytime.guide import Guide
from mapf.anytime.improve import closing_the_gap, planning_greedily
from mapf.anytime.insertion import Router
from mapf.anytime.push_swap import push_and_swap
from mapf.anytime.turns import Turns, conclude
from mapf.dibox.solver import solve_short
from mapf.problem import Problem
from mapf.run import Outcome, Run


def solve_auto(problem: Problem, run: Run) -> Outcome:
    """The best plan and the best lower bound that the time allows."""
    if problem.starts == problem.goals:
        run.offer([])
    router = Router(problem, Guide(problem, run), run)
    return conclude(
        run, planning_greedily(router), _planning_somehow(router), closing_the_gap(router)
    )


def _planning_somehow(router: Router) -> Turns:
    """Settle for a long plan, or for a quick proof that there is none."""
    problem, run = router.problem, router.run
    if run.plan is None:
        # The rest of the time is for verifying what may be millions of moves.
        yield from running_dibox(problem, run, solve_short, part=0.65)
    if run.plan is None:
        push_and_swap(problem, router.guide, run)
    yield from islice(searching(problem, run), 2)
