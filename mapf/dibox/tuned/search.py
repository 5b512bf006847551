"""Beam search for the routes that push one more agent into an ear."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mapf.dibox.tuned.fetch import FAR, Fetch
from mapf.dibox.tuned.history import Leg, Places, Seen, Tree
from mapf.dibox.tuned.outlook import Insertion, Outlook
from mapf.dibox.tuned.stage import Indices
from mapf.graphs.ear_search import Check

TICK = 8
"""Configurations within this many moves of the earliest are expanded together."""

# The search keeps a table with a column for each configuration, and these rows.
_NODE, _MOVES, _SCORE, _DUE, _STOP, _LEADER, _FOLLOWERS = range(7)


class Beam(NamedTuple):
    """Configurations, best first. `places` holds the agents still to be inserted, in order."""

    places: Places
    moves: Indices
    legs: list[Leg]


def insert(
    beam: Beam, queue: Sequence[Insertion], width: int, slack: int, check: Check
) -> Beam | None:
    """The best `width` ways to push in the first of `queue`; None if each traps a follower.

    A route is dropped once it would be due more than `slack` moves after the best-scored one.
    Scores never fall below the moves made, so that bounds the search.
    """
    fetch = queue[0].fetch
    stage, outlook = fetch.stage, Outlook(queue)
    tree, seen = Tree(stage, beam.places), Seen(width, len(queue) + 1)
    pool = np.empty((_LEADER + len(queue), len(beam.moves)), np.intp)
    pool[_NODE], pool[_MOVES], pool[_STOP] = range(len(beam.moves)), beam.moves, fetch.start
    pool[_LEADER:] = beam.places[:, : len(queue)].T
    _score(pool, fetch, outlook)
    best_score, deadline = np.inf, 0
    arrivals = []
    while (pool := _best(pool, width)).size:
        check()
        best = pool[_SCORE].argmin()
        if pool[_SCORE, best] < best_score:
            best_score, deadline = pool[_SCORE, best], min(pool[_DUE, best] + slack, FAR - 1)
        ready = pool[_MOVES] < pool[_MOVES].min() + TICK
        (parents,) = (ready & (pool[_DUE] <= deadline)).nonzero()
        index, hop = stage.hops_from(pool[_STOP].take(parents))
        new = pool.take(parents.take(index), axis=1)
        new[_NODE] = tree.grow(new[_NODE].copy(), hop)
        new[_MOVES] += stage.moves.take(hop)
        new[_STOP] = stage.target.take(hop)
        new[_LEADER:] = stage.after.take(hop * stage.after.shape[1] + new[_LEADER:])

        crossed = hop == stage.through
        arrivals.append(new.compress(crossed & (new[_LEADER] == stage.ear[1]), axis=1))
        keep = seen.admit(seen.keys(new[_STOP:]), new[_MOVES])
        new = new.compress(keep if fetch.first else keep & ~crossed, axis=1)
        _score(new, fetch, outlook)
        hopeful = (new[_DUE] <= deadline) | (new[_SCORE] < best_score)
        pool = np.hstack([pool.compress(~ready, axis=1), new.compress(hopeful, axis=1)])

    ends = _best_arrivals(np.hstack(arrivals), outlook, seen, width)
    if not ends.size:
        return None
    leg, places = tree.prune(ends[_NODE])
    return Beam(places[:, 1:], ends[_MOVES], [*beam.legs, leg])


def _score(table: Indices, fetch: Fetch, outlook: Outlook) -> None:
    state = table[_STOP] * fetch.after.shape[1] + table[_LEADER]
    table[_DUE] = table[_MOVES] + fetch.cost.take(state)
    table[_SCORE] = table[_MOVES] + outlook.judge(state, table[_FOLLOWERS:])


def _best(table: Indices, width: int) -> Indices:
    """The `width` columns of lowest score. Ties go to the older, on every processor."""
    if table.shape[1] <= width:
        return table
    rank: NDArray[np.intp] = (table[_SCORE] << 32) + table[_NODE]
    return table.compress(rank < np.partition(rank, width)[width], axis=1)


def _best_arrivals(table: Indices, outlook: Outlook, seen: Seen, width: int) -> Indices:
    table = table.compress(~outlook.trapped(table[_FOLLOWERS:]), axis=1)
    table[_SCORE] = table[_MOVES] + outlook.judge_followers(table[_FOLLOWERS:])
    table = _best(table, 4 * width)
    table = table.take(table[_SCORE].argsort(kind="stable"), axis=1)
    _, distinct = np.unique(seen.keys(table[_FOLLOWERS:]), return_index=True)
    return table.take(np.sort(distinct)[:width], axis=1)
