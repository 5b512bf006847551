"""The `auto` solver: a first plan by the quickest method that finds one, then as `improve`."""

from __future__ import annotations

from itertools import islice

from mapf.anytime.borrowed import running_dibox, searching
from mapf.anytime.improve import closing_the_gap, planning_briefly
from mapf.anytime.push_swap import pushing_and_swapping
from mapf.anytime.router import Router
from mapf.anytime.turns import Turns, conclude
from mapf.dibox.solver import solve_short
from mapf.problem import Problem
from mapf.run import Outcome, Run


def solve_auto(problem: Problem, run: Run) -> Outcome:
    """The best plan and the best lower bound that the time allows."""
    if problem.starts == problem.goals:
        run.offer([])
    router = Router(problem, run)
    return conclude(run, _planning(router), closing_the_gap(router))


def _planning(router: Router) -> Turns:
    """Seek a short plan, then any plan, then a quick proof that there is none."""
    problem, run = router.problem, router.run
    # On a ring, diBOX decides at once what Push and Swap would struggle with for long.
    neighbours = zip(problem.successors, problem.predecessors, strict=True)
    if any(len({*ahead, *behind}) != 2 for ahead, behind in neighbours):
        yield from planning_briefly(router)
    if run.plan is None:
        # The rest of the time is for verifying what may be millions of moves.
        yield from running_dibox(problem, run, solve_short, part=0.65)
    if run.plan is None:
        yield from pushing_and_swapping(router.guide)
    yield from islice(searching(problem, run), 2)
