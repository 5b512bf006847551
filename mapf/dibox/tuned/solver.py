"""The solver `dibox-tuned`: diBOX, its ears filled by search, and its detours taken out.

Effort is counted in steps and set by the size of the problem, never by the clock.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from mapf.anytime.insertion import inserting
from mapf.anytime.loops import cut_loops
from mapf.anytime.reroute import rerouting
from mapf.anytime.router import Router
from mapf.dibox.solver import solve_short
from mapf.dibox.tuned.filling import Effort, fill_ears
from mapf.graphs.classify import GraphClass, classify
from mapf.graphs.ears import regular_decomposition
from mapf.model import Status
from mapf.problem import Problem
from mapf.run import Outcome, Run

NARROW = 100
"""The width of a first search, which gives a timeout a good plan to keep."""

MOST_STATES = 450_000
"""The width of the beam times the agents."""

MOST_CELLS = 1_000_000_000
"""Ears times stops times vertices squared, which bounds the fetch tables."""

MOST_WORK = 250_000
"""The router's steps in one round."""

ROUNDS = 6


@dataclass(frozen=True)
class Ideas:
    """Switches for `experiments.ablation`. They are no options of the solver."""

    cut_loops: bool = True
    reroute: bool = True
    widest: int = MOST_STATES
    every_edge: bool = True


def solve_tuned(problem: Problem, run: Run) -> Outcome:
    """As `dibox`, with a plan that is never longer and usually far shorter."""
    return solve_with(Ideas(), problem, run)


def solve_with(ideas: Ideas, problem: Problem, run: Run) -> Outcome:
    """Offer the run diBOX's plan, and then whatever the `ideas` make of it."""
    outcome = solve_short(problem, run)
    run.stats.clear()  # They describe a plan that is about to be replaced.
    if outcome.status is not Status.SOLVED:
        return outcome
    crowded = 3 * len(problem.starts) > len(problem.successors)
    if crowded and ideas.widest and _moves(run) > 2 * run.lower_bound:
        _search_ears(problem, run, ideas)
    if ideas.cut_loops:
        cut_loops(problem, run)
    if ideas.reroute:
        _reroute(Router(problem, run), afresh=not crowded)
    return Outcome(Status.SOLVED, run.plan)


def _search_ears(problem: Problem, run: Run, ideas: Ideas) -> None:
    if classify(problem.successors).kind is not GraphClass.REGULAR:
        return
    ears = regular_decomposition(problem.successors, "short", run.check)
    if not ideas.every_edge:
        problem = replace(problem, successors=ears.successors)
    stops = sum(len(sources) > 1 for sources in problem.predecessors)
    if len(ears.derived) * stops * ears.size**2 > MOST_CELLS:
        return
    width = min(_width(problem), ideas.widest)
    for each in (NARROW, width) if width >= 10 * NARROW else (width,):
        run.offer(fill_ears(problem, ears, Effort(each), run.check))


def _width(problem: Problem) -> int:
    """Narrow up to 40 agents, where an answer is wanted at once, and widest near 80."""
    agents = len(problem.starts)
    branching = sum(map(len, problem.successors)) / len(problem.successors)
    affordable = MOST_STATES / agents / max(1, branching - 0.3) ** 2
    return max(NARROW // 2, int(min(NARROW * (agents / 38) ** 6, affordable)))


def _reroute(router: Router, *, afresh: bool) -> None:
    """Reroute in rounds, for as long as each saves a hundredth. Before that, plan `afresh`."""
    problem, run = router.problem, router.run
    work = min(8 * len(problem.starts) * len(problem.successors), MOST_WORK)
    if afresh and _moves(run) > 2 * run.lower_bound:
        _work_on(router, inserting(router), 2 * work)
    if _moves(run) > MOST_WORK:  # A single turn would be more than a round.
        return
    turns = rerouting(router)
    for _ in range(ROUNDS):
        before = _moves(run)
        _work_on(router, turns, work)
        if _moves(run) >= 0.99 * before:
            return


def _work_on(router: Router, turns: Iterator[None], work: int) -> None:
    stop, done = router.work + work, router.work
    for _ in turns:
        if not done < router.work < stop:  # A turn without work found nobody to reroute.
            return
        done = router.work


def _moves(run: Run) -> int:
    return len(run.plan or ())
