"""Beam search over whole configurations, for small crowded graphs.

A configuration is judged by the agents' distances to their goals, and by the further moves that
each pair of agents would need if the two were alone. Distances alone do not see that two agents
stand in the wrong order in a corridor.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator
from itertools import cycle
from math import isqrt
from random import Random
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mapf.parts import mirrored, played_backward
from mapf.problem import IntMove, Problem
from mapf.run import Run

MOST_PLACES = 2500
"""Agents times vertices. The table of detours has the square of this."""

MOST_STATES = 1_500_000
MOST_CELLS = 2_000_000
"""For one depth: configurations times edges."""

FIRST_WIDTH = 100
WIDTH_PER_SECOND = 1000
PATIENCE = 2
"""A search is given up after this many moves for each vertex without a new best score."""

STATES_PER_TURN = 10_000
_HOPELESS = 1000


class _Tables(NamedTuple):
    """By *place*, which is an agent on a vertex: agent * vertices + vertex."""

    problem: Problem
    edges: NDArray[np.intp]
    distance: NDArray[np.int16]
    detour: NDArray[np.int16]


def beam_searching(problem: Problem, run: Run) -> Iterator[None]:
    """Search again and again, ever wider, from the starts and from the goals by turns."""
    if not _suits(problem):
        return
    rng = Random(0)
    forward = yield from _tabulate(problem, run)
    backward = yield from _tabulate(mirrored(problem), run)
    width = float(FIRST_WIDTH)
    for tables in cycle((forward, backward)):
        yield from _attempt(tables, run, round(width), rng, backward=tables is backward)
        width = min(1.3 * width, MOST_STATES)
        yield


def search_once(problem: Problem, run: Run) -> None:
    """One search, as wide as the time allows. This is for a window."""

    def steps() -> Iterator[None]:
        rng = Random(hash((problem.starts, problem.goals)))
        backward = rng.random() < 0.5
        tables = yield from _tabulate(mirrored(problem) if backward else problem, run)
        width = max(FIRST_WIDTH, round(WIDTH_PER_SECOND * min(run.remaining(), 1)))
        yield from _attempt(tables, run, width, rng, backward=backward)

    if _suits(problem):
        for _ in steps():
            pass


def _suits(problem: Problem) -> bool:
    """With many blanks, the beam fills up with reorderings of the same moves."""
    agents, size = len(problem.starts), len(problem.successors)
    return size <= 3 * agents and agents * size <= MOST_PLACES and any(problem.successors)


def _attempt(
    tables: _Tables, run: Run, width: int, rng: Random, *, backward: bool
) -> Iterator[None]:
    """Offer the run a plan, if a beam of this width finds a shorter one."""
    depth = 10 * len(tables.problem.starts) * isqrt(len(tables.problem.successors))
    if run.plan is not None:
        depth = min(depth, len(run.plan))
    width = min(width, MOST_STATES // (depth + 1), MOST_CELLS // len(tables.edges))
    # Which weight does best differs wildly from one instance to the next.
    plan = yield from _search(tables, run, width, depth, weight=8 ** rng.random() / 2)
    if plan is not None:
        run.offer(played_backward(plan) if backward else plan)


def _search(
    tables: _Tables, run: Run, width: int, depth: int, weight: float
) -> Generator[None, None, list[IntMove] | None]:
    """Keep the best `width` configurations for each number of moves, up to `depth`."""
    problem, (sources, targets) = tables.problem, tables.edges.T
    first = np.arange(len(problem.starts)) * len(problem.successors)
    places = (first + problem.starts)[None, :]
    occupant = np.full((1, len(problem.successors)), -1, np.int16)
    occupant[0, problem.starts] = range(len(problem.starts))
    # A configuration is known by the sum of its places' random keys.
    keys = np.random.default_rng(0).integers(1 << 63, size=len(tables.distance))
    key, goal = keys[places].sum(axis=1), keys[first + problem.goals].sum()
    score, seen = np.zeros(1), set(key.tolist())
    layers: list[tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.int16]]] = []
    record, give_up = 0.0, (patience := PATIENCE * len(problem.successors))
    while goal not in key:
        run.check()
        if len(layers) == min(depth, give_up) or not len(key):
            return None
        taken = occupant >= 0
        parent, edge = np.nonzero(taken[:, sources] & ~taken[:, targets])
        agent = occupant[parent, sources[edge]]
        old, new = first[agent] + sources[edge], first[agent] + targets[edge]
        key, pick = np.unique(key[parent] + keys[new] - keys[old], return_index=True)
        fresh = ~np.fromiter(map(seen.__contains__, key.tolist()), bool, len(key))
        key, pick = key[fresh], pick[fresh]
        change = _change(tables, old[pick], new[pick], places[parent[pick]], weight)
        score = score[parent[pick]] + change
        best = np.argsort(score, kind="stable")[:width]
        key, score, pick = key[best], score[best], pick[best]
        parent, edge, agent, rows = parent[pick], edge[pick], agent[pick], np.arange(len(pick))
        places, occupant = places[parent], occupant[parent]
        places[rows, agent] = new[pick]
        occupant[rows, sources[edge]], occupant[rows, targets[edge]] = -1, agent
        layers.append((parent, edge, agent))
        seen.update(key.tolist())
        if score.min(initial=record) < record:
            record, give_up = score[0], len(layers) + patience
        if len(seen) % STATES_PER_TURN < len(key):
            yield
    plan, row = [], key.tolist().index(goal)
    for parent, edge, agent in reversed(layers):
        plan.append((int(agent[row]), int(sources[edge[row]]), int(targets[edge[row]])))
        row = parent[row]
    return plan[::-1]


def _change(
    tables: _Tables,
    old: NDArray[np.intp],
    new: NDArray[np.intp],
    others: NDArray[np.intp],
    weight: float,
) -> NDArray[np.float64]:
    """What each move, from place `old` to place `new` among `others`, adds to the score."""
    row = len(tables.distance)
    detours = tables.detour.take(new[:, None] * row + others)
    detours -= tables.detour.take(old[:, None] * row + others)
    return np.asarray(tables.distance[new] - tables.distance[old] + weight * detours.sum(axis=1))


def _tabulate(problem: Problem, run: Run) -> Generator[None, None, _Tables]:
    """Each place's distance and each two places' detour, by Bellman-Ford on all pairs at once."""
    size, agents = len(problem.successors), len(problem.starts)
    edges = [(u, v) for u, targets in enumerate(problem.successors) for v in targets]
    goals, everyone = np.array(problem.goals), np.arange(agents)
    alone = np.full((size, agents), _HOPELESS, np.int16)
    alone[goals, everyone] = 0
    pairs = np.full((size, size, agents, agents), _HOPELESS, np.int16)
    pairs[goals[:, None], goals, everyone[:, None], everyone] = 0
    total = None
    while total != (total := int(pairs.sum()) + int(alone.sum())):
        run.check()
        for source, target in edges:
            np.minimum(alone[source], alone[target] + 1, out=alone[source])
            np.minimum(pairs[source], pairs[target] + 1, out=pairs[source])
            np.minimum(pairs[:, source], pairs[:, target] + 1, out=pairs[:, source])
            pairs[source, source] = _HOPELESS
        edges.reverse()
        yield
    detour = np.maximum(pairs - alone[:, None, :, None] - alone[None, :, None, :], 0)
    detour[:, :, everyone, everyone] = 0
    return _Tables(problem, np.array(edges), alone.T.ravel(), detour.transpose(2, 0, 3, 1).ravel())
