"""What the next few agents will cost, which is how the search judges a configuration."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mapf.tuned.fetch import FAR, Fetch
from mapf.tuned.stage import Indices

FOLLOWERS = 12
PLAYED_OUT = 4
"""The followers whose fetches are played out exactly. Those behind them are only estimated."""

DISCOUNT = 0.88
"""For each fetch further ahead, as the search will have bettered it by then."""

EARLY_SHARE, LAST_SHARE = 0.2, 0.65
"""The weights of the estimates made before the last played-out fetch, and with it."""

SOFTNESS = 80.0
"""In moves. The search picks good outcomes, so estimates are soft minima rather than means."""

TRAPPED_NOW, TRAPPED_LATER = 1000, 100
"""Penalties in moves, for a follower that is in its own ear when its turn comes."""


class Insertion(NamedTuple):
    """`agent` is pushed into an ear by `fetch`. The ear then lacks `missing` more agents."""

    agent: int
    fetch: Fetch
    missing: int


class Outlook:
    """Judges the places of a queue's agents: the *leader*, who is fetched now, and its followers.

    Followers are judged by where the leader's cheapest fetch would leave them. So a step along
    that fetch leaves the judgement as it was, and the search cannot stall.

    Arrays of places have a row for each agent and a column for each configuration.
    """

    def __init__(self, queue: Sequence[Insertion]) -> None:
        self._fetch = fetch = queue[0].fetch
        self._size = fetch.after.shape[1]
        inner = list(fetch.stage.ear[1:-1])
        # For each follower with a goal in this ear: the pushes by which it would leave too late.
        self._late = np.zeros((min(queue[0].missing, len(queue) - 1), self._size), np.intp)
        for pushes, row in enumerate(self._late):
            row[inner] = np.maximum(np.arange(len(inner), 0, -1) - pushes, 0)
        self._rows = np.arange(len(queue))[:, None] * self._size
        self._steps: list[tuple[NDArray[np.int32], NDArray[np.int16]]] = []
        tables = _estimates(queue[1:])[:PLAYED_OUT]
        for depth, table in enumerate(tables, start=1):
            weight = DISCOUNT ** np.arange(depth, len(queue))
            weight[1:] *= LAST_SHARE if depth == len(tables) else EARLY_SHARE
            # Whole numbers add up exactly, in whatever order.
            costs = (table * weight[:, None]).round().astype(np.int32)
            if depth == 1:
                costs[: len(self._late)] += TRAPPED_NOW * self._late
            follower = queue[depth].fetch
            self._steps.append((costs, follower.after[follower.from_start]))

    def judge(self, state: Indices, followers: Indices) -> Indices:
        """The moves still to come, in these states of the leader's fetch."""
        then = self._fetch.after.take(state * self._size + followers)
        return self._fetch.cost.take(state) + self.judge_followers(then)

    def judge_followers(self, places: NDArray[np.integer]) -> Indices:
        """The moves still to come once the leader is in."""
        total = np.zeros(places.shape[1], np.intp)
        for depth, (costs, after) in enumerate(self._steps, start=1):
            total += costs.take(places + self._rows[: len(places)]).sum(axis=0, dtype=np.int32)
            if depth < len(self._steps):
                places = after.take(places[0].astype(np.intp) * self._size + places[1:])
        return total

    def trapped(self, followers: Indices) -> NDArray[np.bool_]:
        """With the leader in: whether the ear holds a follower until after its turn."""
        watched = len(self._late)
        return np.asarray(self._late.take(followers[:watched] + self._rows[:watched]).any(axis=0))


def _estimates(queue: Sequence[Insertion]) -> list[NDArray[np.float64]]:
    """`[i][j, v]`: the cost of fetching agent i + j, if it is on v when agent i's fetch begins."""
    tables: list[NDArray[np.float64]] = []
    for _, fetch, _ in reversed(queue):
        cost = fetch.cost[fetch.from_start]
        (near,) = np.nonzero(cost < FAR)
        table = np.where(cost < FAR, cost, cost[near].mean() + TRAPPED_LATER)[None, :]
        if tables:
            # The floor keeps a fetch of thousands of moves from vanishing.
            odds, later = (np.exp(-c / SOFTNESS) + 1e-100 for c in (cost[near], tables[-1]))
            mixed = np.einsum("jw,wv->jv", later, _drift(fetch, near, odds))
            table = np.vstack([table, -SOFTNESS * np.log(mixed)])
        tables.append(table)
    return tables[::-1]


def _drift(fetch: Fetch, leaders: Indices, odds: NDArray[np.float64]) -> NDArray[np.float64]:
    """`[w, v]`: the chance that a fetch takes a bystander from v to w, by the leader's `odds`."""
    size = fetch.after.shape[1]
    cells = fetch.after[fetch.from_start][leaders].astype(np.intp) * size + np.arange(size)
    chances = np.bincount(cells.ravel(), (odds / odds.sum()).repeat(size), size * size)
    return np.asarray(chances.reshape(size, size), np.float64)
