"""The `auto` solver: a first plan by the quickest method that finds one, then as `improve`."""

from __future__ import annotations

from functools import partial
from itertools import islice

from mapf.anytime.borrowed import running_dibox, searching
from mapf.anytime.improve import closing_the_gap, planning_briefly
from mapf.anytime.turns import Turns, conclude
from mapf.dibox.solver import solve_short
from mapf.optimal.refute import refuting
from mapf.parts import backward, either_way
from mapf.planners.guide import Guide
from mapf.planners.push_swap import pushing_and_swapping
from mapf.problem import Problem
from mapf.run import Outcome, Run


def solve_auto(problem: Problem, run: Run) -> Outcome:
    """The best plan and the best lower bound that the time allows."""
    if problem.starts == problem.goals:
        run.offer([])
    guide = Guide(problem, run)
    return conclude(run, _planning(guide), closing_the_gap(guide))


def _planning(guide: Guide) -> Turns:
    """Seek a short plan, then any plan, then a quick proof that there is none."""
    problem, run = guide.problem, guide.run
    if all(len(set(neighbours)) == 2 for neighbours in either_way(problem)):
        # diBOX decides a ring at once, but always goes round it in the same direction.
        yield from running_dibox(problem, run, solve_short, share=0.5)
        yield from running_dibox(problem, run, partial(backward, solve_short), share=0.5)
    yield from planning_briefly(guide)
    if run.plan is None:
        # The rest of the time is for verifying what may be millions of moves.
        yield from running_dibox(problem, run, solve_short, share=0.6)
    if run.plan is None:
        yield from pushing_and_swapping(guide)
    if run.plan is None:
        yield from islice(refuting(problem, run), 20)
        yield from islice(searching(problem, run), 2)
