"""`improve`: shorten the run's plan and raise its lower bound, until they meet or time ends."""

from __future__ import annotations

import math
import time
from itertools import islice, takewhile

from mapf.anytime.borrowed import proving, running_dibox, searching
from mapf.anytime.turns import Tactic, Turns, conclude, take_turns
from mapf.dibox.solver import solve_short, unsupported_reason
from mapf.improvers.loops import cut_loops
from mapf.improvers.windows import solving_windows
from mapf.optimal.refute import refuting
from mapf.optimal.sat import prove
from mapf.planners.annealing.schedule import anneal_once, annealing, is_roomy, rerouting
from mapf.planners.beam import beam_searching, search_once
from mapf.planners.guide import Guide
from mapf.planners.push_swap import MOST_MOVES, pushing_and_swapping, restarting
from mapf.problem import Problem
from mapf.run import Outcome, Run
from mapf.tuned.solver import solve_tuned

# Sizes are agents times vertices.
TINY = 700
"""Up to here beam searches find better plans than rerouting does."""

SMALL = 4000
"""Up to here a proof is likely, and gets most of the time."""

MEDIUM = 50_000
"""Beyond this, `sat` and `dibox-tuned` are so slow that they get time only where they may pay."""


def improve_plan(problem: Problem, run: Run) -> Outcome:
    """The best plan found, which is never longer than `run.plan`."""
    guide = Guide(problem, run)
    return conclude(run, planning_briefly(guide), closing_the_gap(guide))


def planning_briefly(guide: Guide) -> Turns:
    """Push and Swap, for as long as its plan stays shorter than diBOX's is likely to be."""
    problem, run = guide.problem, guide.run
    agents, two_way = len(problem.starts), problem.successors == problem.predecessors
    crowded = problem.blanks < agents
    tight = 10 * problem.blanks < agents if two_way else crowded
    if tight and agents * len(problem.successors) > MEDIUM and not unsupported_reason(problem):
        # Here Push and Swap may take all the time, and seldom pays.
        yield from running_dibox(problem, run, solve_short, share=0.6)
        if run.plan is not None:
            return
    most_moves = (10 if crowded else 20) * run.lower_bound + 100
    yield from pushing_and_swapping(guide, min(most_moves, MOST_MOVES))


def closing_the_gap(guide: Guide) -> Turns:
    """Let every method work on the plan or the bound. This never ends by itself.

    Up to the prover's first spell, no choice depends on the clock. So an easy instance is settled
    in the same way each time.
    """
    problem, run = guide.problem, guide.run
    size = len(problem.starts) * len(problem.successors)
    roomy, afresh = is_roomy(problem), annealing(guide)
    beams = Tactic(beam_searching(problem, run), share=0.7 if size <= TINY else 0.1)
    if run.plan is None and not roomy:
        yield from takewhile(lambda _: run.plan is None, islice(beams.turns, 40))
    cut_loops(problem, run)
    yield None
    yield from islice(rerouting(guide), 5)
    if roomy:
        yield from islice(afresh, 3 if size <= SMALL else 24)

    tuning = running_dibox(problem, run, solve_tuned, share=0.5 if size <= SMALL else 0.85)
    if not roomy and size > SMALL and run.plan is not None and _exceeds(run, 2):
        yield from tuning

    proofs = proving(problem, run)
    if size <= SMALL or not _exceeds(run, 1.02):
        yield from _for_seconds(proofs, min(2.0 if size <= SMALL else 0.5, run.remaining() / 4))
    prover = Tactic(proofs, 2.5 if size <= SMALL else 0.7 if size <= MEDIUM else 0.3, math.inf)
    annealer = Tactic(afresh, 2.5 if roomy else 0.3, math.inf if roomy else 1.0)
    seekers = [
        Tactic(restarting(guide), share=0.3),
        Tactic(searching(problem, run), share=0.5),
        Tactic(refuting(problem, run), share=0.2),
    ]
    seeking = take_turns([*seekers, annealer, beams, prover], run)
    while run.plan is None:
        yield next(seeking)

    if not roomy and _exceeds(run, 1.5):
        yield from tuning
    improvers = [
        Tactic(rerouting(guide), share=0.3),
        Tactic(solving_windows(problem, run, search_once), share=1.5 if size <= TINY else 0.3),
        Tactic(solving_windows(problem, run, prove), share=0.3),
        Tactic(solving_windows(problem, run, anneal_once), share=0.3),
    ]
    yield from take_turns([*improvers, annealer, beams, prover], run)


def _exceeds(run: Run, factor: float) -> bool:
    return run.plan is None or len(run.plan) > factor * run.lower_bound


def _for_seconds(turns: Turns, seconds: float) -> Turns:
    stop = time.perf_counter() + seconds
    for outcome in turns:
        yield outcome
        if time.perf_counter() >= stop:
            return
