"""`improve`: shorten the run's plan and raise its lower bound, until they meet or time ends."""

from __future__ import annotations

import time

from mapf.anytime.beam import beam_searching, search_once
from mapf.anytime.borrowed import prove_window, proving, running_dibox, searching
from mapf.anytime.greedy import inserting
from mapf.anytime.guide import Guide
from mapf.anytime.insertion import Router
from mapf.anytime.loops import cut_loops
from mapf.anytime.push_swap import push_and_swap, restarting
from mapf.anytime.reroute import rerouting
from mapf.anytime.turns import Tactic, Turns, conclude, take_turns
from mapf.anytime.windows import solving_windows
from mapf.dibox.solver import solve_short as solve_tuned
from mapf.problem import Problem
from mapf.run import Outcome, Run

SMALL = 4000
"""Agents times vertices, up to which a proof is likely enough to be tried first."""

HEAD_START = 2.0
"""Seconds for that try, or a quarter of the time left if that is less."""


def improve_plan(problem: Problem, run: Run) -> Outcome:
    """The best plan found, which is never longer than `run.plan`."""
    router = Router(problem, Guide(problem, run), run)
    return conclude(run, planning_greedily(router), closing_the_gap(router))


def planning_greedily(router: Router) -> Turns:
    """Seek a plan within ten times the lower bound, with an effort in proportion to that bound."""
    problem, run = router.problem, router.run
    push_and_swap(problem, router.guide, run, most_moves=10 * run.lower_bound + 100)
    yield None
    one_way = problem.successors != problem.predecessors
    if one_way and _exceeds(run, 3) and problem.blanks > len(problem.starts):
        stop = router.work + 25 * run.lower_bound
        for _ in inserting(router):
            if router.work > stop:
                break


def closing_the_gap(router: Router) -> Turns:
    """Let every method work on the plan or the bound.

    Nothing before the turns depends on the clock, so whatever is settled by then is settled in
    the same way each time.
    """
    problem, run = router.problem, router.run
    reroutes = rerouting(router)
    if run.plan is not None:
        cut_loops(problem, run)
        yield None
        yield next(reroutes, None)
    proofs = proving(problem, run)
    if len(problem.starts) * len(problem.successors) <= SMALL:
        stop = time.perf_counter() + min(HEAD_START, run.remaining() / 4)
        for outcome in proofs:
            yield outcome
            if time.perf_counter() > stop:
                break
    beams = Tactic(beam_searching(problem, run), share=0.15)
    prover = Tactic(proofs, share=1.5)
    if run.plan is None:
        seekers = [
            beams,
            Tactic(inserting(router), share=0.3),
            Tactic(restarting(problem, router.guide, run), share=0.2),
            Tactic(searching(problem, run), share=0.3),
        ]
        for outcome in take_turns([*seekers, prover], run):
            yield outcome
            if run.plan is not None:
                break
    if _exceeds(run, 1.5):
        yield from running_dibox(problem, run, solve_tuned, part=0.5)
    tactics = [
        Tactic(reroutes, share=0.15),
        Tactic(solving_windows(problem, run, search_once, seconds=0.1), share=0.1),
        Tactic(solving_windows(problem, run, prove_window, seconds=0.1), share=0.1),
        beams,
        prover,
    ]
    yield from take_turns(tactics, run)


def _exceeds(run: Run, factor: float) -> bool:
    return run.plan is None or len(run.plan) > factor * run.lower_bound
