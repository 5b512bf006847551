"""Beam search for the routes that push one more agent into an ear."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mapf.graphs.ear_search import Check
from mapf.tuned.fetch import FAR
from mapf.tuned.history import Leg, Places, Seen, Tree
from mapf.tuned.outlook import Insertion, Outlook
from mapf.tuned.stage import Indices, Stage

TICK = 12
"""Configurations within this many moves of the earliest are expanded together."""

# The search keeps a table with a column for each configuration, and these rows.
_NODE, _MOVES, _SCORE, _STOP, _LEADER, _FOLLOWERS = range(6)


class Beam(NamedTuple):
    """Configurations, best first: the `places` of the `agents` that are still to be inserted."""

    agents: list[int]
    places: Places
    moves: Indices
    legs: list[Leg]


def insert(
    beam: Beam, queue: Sequence[Insertion], width: int, slack: int, check: Check
) -> Beam | None:
    """The best `width` ways to push in the first of `queue`; None if each traps a follower.

    A route is dropped once it would be due more than `slack` moves after the best-scored one.
    That is due no later than its score, which only falls, so the search ends.
    """
    fetch = queue[0].fetch
    stage, outlook, size = fetch.stage, Outlook(queue), fetch.after.shape[1]
    columns = [beam.agents.index(each.agent) for each in queue]
    tree, seen = (
        Tree(stage, np.delete(beam.places, columns[0], axis=1)),
        Seen(width, len(queue) + 1),
    )
    pool = np.empty((_LEADER + len(queue), len(beam.moves)), np.intp)
    pool[_NODE], pool[_MOVES], pool[_STOP] = range(len(beam.moves)), beam.moves, fetch.start
    pool[_LEADER:] = beam.places[:, columns].T
    pool[_SCORE] = beam.moves + outlook.judge(_state(pool, size), pool[_FOLLOWERS:])
    best_score, deadline = FAR, 0
    arrivals = []
    while pool.size:
        check()
        state, best = _state(pool, size), pool[_SCORE].argmin()
        due = pool[_MOVES] + fetch.cost.take(state)
        if pool[_SCORE, best] < best_score:
            best_score, deadline = pool[_SCORE, best], due[best] + slack
        ready, in_time = pool[_MOVES] < pool[_MOVES].min() + TICK, due <= deadline
        (parents,) = (ready & in_time).nonzero()
        index, hop = stage.hops_from(pool[_STOP].take(parents))
        parents = parents.take(index)
        new = pool.take(parents, axis=1)
        _take_hops(new, hop, stage, tree)

        crossed = hop == stage.through
        arrived = crossed & (new[_LEADER] == stage.ear[1])
        arrivals.append(new.compress(arrived, axis=1))
        keep = seen.admit(seen.keys(new[_STOP:]), new[_MOVES])
        if not fetch.first:
            keep &= ~crossed
        # A step along the cheapest fetch keeps its parent's score.
        (astray,) = (keep & (arrived | (hop != fetch.hop.take(state).take(parents)))).nonzero()
        table = new.take(astray, axis=1)
        new[_SCORE, astray] = table[_MOVES] + outlook.judge(_state(table, size), table[_FOLLOWERS:])
        pool = _best(np.hstack([pool, new]), np.concatenate([in_time & ~ready, keep]), width)

    ends = _best_arrivals(np.hstack(arrivals), outlook, seen, width)
    if not ends.size:
        return None
    leg, places = tree.prune(ends[_NODE])
    agents = [agent for agent in beam.agents if agent != queue[0].agent]
    return Beam(agents, places, ends[_MOVES], [*beam.legs, leg])


def _state(table: Indices, size: int) -> Indices:
    return np.asarray(table[_STOP] * size + table[_LEADER])


def _take_hops(table: Indices, hop: Indices, stage: Stage, tree: Tree) -> None:
    table[_NODE] = tree.grow(table[_NODE].copy(), hop)
    table[_MOVES] += stage.moves.take(hop)
    table[_STOP] = stage.target.take(hop)
    table[_LEADER:] = stage.after.take(hop * stage.after.shape[1] + table[_LEADER:])


def _best(table: Indices, among: NDArray[np.bool_], width: int) -> Indices:
    """The `width` columns of lowest score. Ties go to the older, on every processor."""
    (columns,) = among.nonzero()
    if len(columns) > width:
        rank = (table[_SCORE].take(columns) << 32) + table[_NODE].take(columns)
        columns = columns.compress(rank < np.partition(rank, width)[width])
    return table.take(columns, axis=1)


def _best_arrivals(table: Indices, outlook: Outlook, seen: Seen, width: int) -> Indices:
    table[_SCORE] = table[_MOVES] + outlook.judge_followers(table[_FOLLOWERS:])
    table = _best(table, ~outlook.trapped(table[_FOLLOWERS:]), 4 * width)
    table = table.take(table[_SCORE].argsort(kind="stable"), axis=1)
    _, distinct = np.unique(seen.keys(table[_FOLLOWERS:]), return_index=True)
    return np.asarray(table.take(np.sort(distinct)[:width], axis=1))
