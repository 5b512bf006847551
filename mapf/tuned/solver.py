"""The solver `dibox-tuned`: diBOX, its ears filled by search, and its detours taken out.

Effort is counted in steps and set by the size of the problem, never by the clock.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from mapf.dibox.solver import solve_short
from mapf.graphs.classify import GraphClass, classify
from mapf.graphs.ears import EarDecomposition, regular_decomposition
from mapf.model import Status
from mapf.planners.annealing.schedule import annealing, is_roomy, rerouting
from mapf.planners.guide import Guide
from mapf.problem import Problem
from mapf.run import Outcome, Run
from mapf.tuned.filling import fill_ears

NARROW = 100
"""The width of a first search under a time limit, so that a timeout keeps a good plan."""

MOST_EFFORT = 100_000_000
"""The width of the beam times diBOX's moves, with which its time grows."""

MOST_VERTICES, MOST_EDGES, MOST_MOVES = 500, 5000, 300_000
MOST_CELLS = 1_000_000_000
"""Ears times stops times vertices squared. Beyond any of these four, ears are not searched."""

MOST_ROUNDS, MOST_TURNS = 200, 200
"""Of annealing: the longest sweep, and the turns in all. Rerouting gets as many turns."""


@dataclass(frozen=True)
class Ideas:
    """Switches for `experiments.ablation`. They are no options of the solver."""

    reroute: bool = True
    anneal: bool = True
    widest: int = MOST_EFFORT
    every_edge: bool = True
    reorder: bool = True


def solve_tuned(problem: Problem, run: Run) -> Outcome:
    """As `dibox`, with a plan that is never longer and usually far shorter."""
    return solve_with(Ideas(), problem, run)


def solve_with(ideas: Ideas, problem: Problem, run: Run) -> Outcome:
    """Offer the run diBOX's plan, and then whatever the `ideas` make of it."""
    outcome = solve_short(problem, run)
    run.stats.clear()  # They describe a plan that is about to be replaced.
    if outcome.status is not Status.SOLVED:
        return outcome
    guide = Guide(problem, run)
    if ideas.anneal and is_roomy(problem):
        _work_on(annealing(guide, MOST_ROUNDS), run)
    crowded = 2 * len(problem.starts) > len(problem.successors)
    if crowded and ideas.widest and _moves(run) > 2 * run.lower_bound:
        _search_ears(problem, run, ideas)
    if ideas.reroute:
        _work_on(rerouting(guide), run)
    return Outcome(Status.SOLVED, run.plan)


def _search_ears(problem: Problem, run: Run, ideas: Ideas) -> None:
    if classify(problem.successors).kind is not GraphClass.REGULAR:
        return
    ears = regular_decomposition(problem.successors, "short", run.check)
    if not ideas.every_edge:
        problem = replace(problem, successors=ears.successors)
    width = min(_width(problem, ears, _moves(run)), ideas.widest)
    if not width:
        return
    hurried = run.remaining() < math.inf and width >= 10 * NARROW
    for each in (NARROW, width) if hurried else (width,):
        run.offer(fill_ears(problem, ears, each, run.check, reorder=ideas.reorder))


def _width(problem: Problem, ears: EarDecomposition, moves: int) -> int:
    """Narrow up to 40 agents, where an answer is wanted at once, and 0 if none is affordable."""
    agents, edges = len(problem.starts), sum(map(len, problem.successors))
    stops = sum(len(sources) > 1 for sources in problem.predecessors)
    cells = len(ears.derived) * stops * ears.size**2
    if ears.size > MOST_VERTICES or edges > MOST_EDGES or moves > MOST_MOVES or cells > MOST_CELLS:
        return 0
    # Blanks and further edges shorten diBOX's plan, but not the search.
    effort = max(moves, 1.5 * agents * ears.size) * max(1, edges / ears.size - 0.3) ** 2
    return max(NARROW // 2, int(min(NARROW * (agents / 38) ** 6, MOST_EFFORT / effort)))


def _work_on(turns: Iterator[None], run: Run) -> None:
    for _ in range(MOST_TURNS):
        if _moves(run) <= run.lower_bound or next(turns, False) is False:
            return


def _moves(run: Run) -> int:
    return len(run.plan or ())
