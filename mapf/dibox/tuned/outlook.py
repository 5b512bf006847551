"""What the next few agents will cost, which is how the search judges a configuration."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mapf.dibox.tuned.fetch import FAR, Fetch
from mapf.dibox.tuned.stage import Indices

PLAYED_OUT = 3
"""The followers whose fetches are played out exactly. Those behind them are only estimated."""

DISCOUNT = 0.85
"""For each fetch further ahead, as the search will have bettered it by then."""

EARLY_SHARE, LAST_SHARE = 0.2, 0.7
"""The weights of the estimates made between two played-out fetches, and after the last."""

SOFTNESS = 80.0
"""In moves. The search picks good outcomes, so estimates are soft minima rather than means."""

TRAPPED_SOON, TRAPPED_LATER = 1000, 200


class Insertion(NamedTuple):
    """An agent is pushed into an ear by `fetch`. The ear then lacks `missing` more agents."""

    fetch: Fetch
    missing: int


class Outlook:
    """Judges the places of a queue's agents: the *leader*, who is fetched now, and its followers.

    Arrays of places have a row for each agent and a column for each configuration. Followers are
    judged by where the leader's cheapest fetch would leave them. So a step along that fetch never
    looks worse than standing still, and the search cannot stall.
    """

    def __init__(self, queue: Sequence[Insertion]) -> None:
        self._fetch = queue[0].fetch
        self._size = self._fetch.after.shape[1]
        self._rows = np.arange(len(queue))[:, None] * self._size
        self._laps = self._laps_until_free(queue)
        self._steps: list[tuple[NDArray[np.float64], NDArray[np.int16]]] = []
        played = queue[1 : PLAYED_OUT + 1]
        for depth, (insertion, table) in enumerate(
            zip(played, _estimates(queue[1:]), strict=False), start=1
        ):
            weight = DISCOUNT ** np.arange(depth, len(queue))
            weight[1:] *= LAST_SHARE if depth == len(played) else EARLY_SHARE
            table = table * weight[:, None] + (TRAPPED_SOON * self._laps if depth == 1 else 0)
            # Whole numbers add up exactly, in whatever order.
            self._steps.append((table.round(), insertion.fetch.after[insertion.fetch.from_start]))

    def judge(self, state: Indices, followers: Indices) -> NDArray[np.float64]:
        """The moves still to come, in these states of the leader's fetch."""
        then = self._fetch.after.take(state * self._size + followers)
        return self._fetch.cost.take(state) + self.judge_followers(then.astype(np.intp))

    def judge_followers(self, places: Indices) -> NDArray[np.float64]:
        """The moves still to come once the leader is in."""
        total = np.zeros(places.shape[1])
        for depth, (table, after) in enumerate(self._steps, start=1):
            total += table.take(places + self._rows[: len(places)]).sum(axis=0)
            if depth < len(self._steps):
                places = after.take(places[0] * self._size + places[1:]).astype(np.intp)
        return total

    def trapped(self, followers: Indices) -> NDArray[np.bool_]:
        """With the leader in: whether a follower is in the ear and will not be out by its turn."""
        return np.asarray(self._laps.take(followers + self._rows[:-1]).any(axis=0))

    def _laps_until_free(self, queue: Sequence[Insertion]) -> Indices:
        """By follower and vertex: the pushes by which it would leave the ear too late."""
        laps = np.zeros((len(queue) - 1, self._size), np.intp)
        inner = self._fetch.stage.ear[1:-1]
        for pushes, row in enumerate(laps[: queue[0].missing]):
            row[list(inner)] = np.maximum(len(inner) - np.arange(len(inner)) - pushes, 0)
        return laps


def _estimates(queue: Sequence[Insertion]) -> list[NDArray[np.float64]]:
    """`[i][j, v]`: the cost of fetching agent i + j, if it is on v when agent i's fetch begins."""
    tables: list[NDArray[np.float64]] = []
    for fetch, _ in reversed(queue):
        cost = fetch.cost[fetch.from_start]
        (near,) = np.nonzero(cost < FAR)
        own = np.where(cost < FAR, cost, cost[near].mean() + TRAPPED_LATER)[None, :]
        if tables:
            odds = np.exp(-cost[near] / SOFTNESS)
            later = np.exp(-tables[-1] / SOFTNESS) + np.finfo(float).tiny
            mixed = later.take(fetch.after[fetch.from_start][near], axis=1)
            own = np.vstack([own, -SOFTNESS * np.log(odds / odds.sum() @ mixed)])
        tables.append(own)
    return tables[::-1]
