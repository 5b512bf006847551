"""diBOX with its derived ears filled by search."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, islice, pairwise
from typing import NamedTuple

import numpy as np

from mapf.dibox.algorithm import dibox
from mapf.dibox.blanks import Paths, return_blanks
from mapf.dibox.board import BLANK, Board, Configuration, configuration
from mapf.dibox.derived_ear import solve_derived_ear
from mapf.dibox.move_agent import form_named
from mapf.dibox.tuned.fetch import Fetch
from mapf.dibox.tuned.history import best_route
from mapf.dibox.tuned.outlook import Insertion
from mapf.dibox.tuned.search import Beam, insert
from mapf.dibox.tuned.stage import Stage
from mapf.graphs.ear_search import Check
from mapf.graphs.ears import EarDecomposition, Prefix
from mapf.graphs.paths import shortest_path
from mapf.problem import Adjacency, IntMove, Problem, reverse

MOST_FOLLOWERS = 20
"""The rest of an ear is always watched, so that none of it is trapped, but only up to this."""

_FORM = form_named("bfs")


class Effort(NamedTuple):
    """The configurations kept, the agents looked ahead to, and the longest detour in moves."""

    width: int
    followers: int = 7
    slack: int = 25


def fill_ears(
    problem: Problem, ears: EarDecomposition, effort: Effort, check: Check
) -> Sequence[IntMove]:
    """A plan for a problem with two or more blanks, on any of its edges.

    The search sees one blank, and takes the others for agents without a goal. So the goal's
    blanks are first borrowed into a *core* of the earliest ears, which diBOX solves last.
    """
    board = Board(ears.size, problem.starts, check)
    sizes = accumulate((len(ear) - 2 for ear in ears.derived), initial=len(ears.basic_cycle))
    core = next(k for k, size in enumerate(sizes) if size >= problem.blanks)
    goal = configuration(ears.size, problem.goals)
    borrowed = _borrow_blanks(problem.successors, ears.prefix(core), goal)
    _fill_outside(board, problem.successors, ears, core, goal, effort)
    dibox(board, replace(ears, derived=ears.derived[: max(core, 1)]), goal, _FORM, {})
    return_blanks(board, borrowed)
    return board.moves


def _fill_outside(
    board: Board,
    successors: Adjacency,
    ears: EarDecomposition,
    core: int,
    goal: Configuration,
    effort: Effort,
) -> None:
    """Fill the ears beyond the core. Where the search fails, diBOX fills that one ear."""
    agents = [goal[v] for ear in reversed(ears.derived[core:]) for v in reversed(ear[1:-1])]
    upcoming = _insertions(reverse(successors), ears, core, board.check)
    queue: list[Insertion] = []
    beam = None
    for k in range(len(ears.derived), core, -1):
        length = len(ears.ear(k)) - 2
        queue += islice(upcoming, max(0, length + effort.followers - len(queue)))
        if beam is None:
            board.bring_blank(_start(ears, k), ears.prefix(k))
            places = np.array([[board.position[agent] for agent in agents]], np.int16)
            beam = Beam(places, np.zeros(1, np.intp), [])
        before, beam = beam, _fill_ear(beam, queue, effort, board.check)
        if beam is None:
            _play(board, before)
            solve_derived_ear(board, ears, k, goal, _FORM)
        del queue[:length], agents[:length]
    if beam is not None:
        _play(board, beam)


def _fill_ear(beam: Beam, queue: list[Insertion], effort: Effort, check: Check) -> Beam | None:
    for index, (_, missing) in enumerate(queue[: queue[0].missing + 1]):
        followers = max(effort.followers, min(missing, MOST_FOLLOWERS))
        watched = queue[index : index + 1 + followers]
        longer = insert(beam, watched, effort.width, effort.slack, check)
        longer = longer or insert(beam, watched, effort.width, 6 * effort.slack, check)
        if longer is None:
            return None
        beam = longer
    return beam


def _insertions(
    predecessors: Adjacency, ears: EarDecomposition, core: int, check: Check
) -> Iterator[Insertion]:
    """In diBOX's order. The tables are large, so each is made only when it comes into view."""
    for k in range(len(ears.derived), core, -1):
        stage = Stage(predecessors, ears, k, _start(ears, k))
        rest = len(stage.ear) - 3
        yield Insertion(Fetch(stage, check, first=True), rest)
        if rest:
            fetch = Fetch(stage, check, first=False)
            yield from (Insertion(fetch, missing) for missing in reversed(range(rest)))


def _start(ears: EarDecomposition, k: int) -> int:
    """Where the blank is when Lk's turn comes: on the entrance of the ear just filled."""
    return ears.ear(k + 1)[0] if k < len(ears.derived) else ears.ear(k)[-1]


def _play(board: Board, beam: Beam) -> None:
    for path in best_route(beam.legs):
        for target, source in pairwise(path):
            if not board.is_blank(source):
                board.move(source, target)


def _borrow_blanks(successors: Adjacency, core: Prefix, goal: Configuration) -> Paths:
    """Shift goals back until the core holds every blank. Returns the paths, as BorrowBlanks."""
    paths = []
    for blank in [v for v, agent in enumerate(goal) if agent == BLANK and v not in core]:
        way = shortest_path(successors, blank, lambda v: v in core and goal[v] != BLANK, _anywhere)
        blanks = [index for index, vertex in enumerate(way) if goal[vertex] == BLANK]
        for end, begin in pairwise([len(way) - 1, *reversed(blanks)]):
            paths.append(path := way[begin : end + 1])
            for behind, ahead in pairwise(path):
                goal[behind], goal[ahead] = goal[ahead], BLANK
    return paths


def _anywhere(vertex: int) -> bool:
    return True
