"""The `auto` solver: a first plan by the quickest method that finds one, then as `improve`."""

from __future__ import annotations

from itertools import islice

from mapf.anytime.borrowed import running_dibox, searching
from mapf.anytime.improve import closing_the_gap, planning_briefly
from mapf.anytime.parity import wrong_parity
from mapf.anytime.parts import either_way
from mapf.anytime.push_swap import pushing_and_swapping
from mapf.anytime.router import Router
from mapf.anytime.turns import Turns, conclude
from mapf.dibox.solver import solve_short
from mapf.model import Status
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
    if wrong_parity(problem):
        reason = (
            "With one blank on a bipartite graph, moves preserve a parity, as in the 15-puzzle, "
            "and the starts and the goals differ in it."
        )
        yield Outcome(Status.UNSOLVABLE, reason=reason)
    # On a ring, diBOX decides at once what Push and Swap would struggle with for long.
    if any(len(set(neighbours)) != 2 for neighbours in either_way(problem)):
        yield from planning_briefly(router)
    if run.plan is None:
        # The rest of the time is for verifying what may be millions of moves.
        yield from running_dibox(problem, run, solve_short, share=0.65)
    if run.plan is None:
        yield from pushing_and_swapping(router.guide)
    yield from islice(searching(problem, run), 2)
