"""The cheapest way to bring one agent into an ear, from every place of agent and blank."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from mapf.graphs.ear_search import Check
from mapf.tuned.stage import Indices, Stage

FAR = 1 << 24
"""The cost from where the agent cannot be fetched."""


class Fetch:
    """Tables by *state*, which is: the blank's stop * vertices + the agent's vertex.

    `cost[state]` is the fewest moves that bring the agent in, `hop[state]` is how they begin, and
    `after[state, v]` is where they leave whatever stood on `v`. Only the fetch of the ear's `first`
    agent may cross the ear on its way, since that pushes in a stranger.
    """

    def __init__(self, stage: Stage, check: Check, *, first: bool) -> None:
        self.stage, self.first = stage, first
        size = stage.after.shape[1]
        self.start = stage.start if first else stage.entrance
        states = len(stage.first_hop) * size
        following = stage.target[:, None] * size + stage.after
        done, barred = states, states + 1
        if not first:
            following[stage.through] = barred
        following[stage.through, stage.ear[0]] = done

        cost = np.full(states + 2, FAR)
        cost[done] = 0
        self.cost = cost[:states]
        while True:  # Bellman-Ford, on all states at once.
            check()
            by_hop = cost.take(following) + stage.moves[:, None]
            best = np.minimum(np.minimum.reduceat(by_hop, stage.first_hop), FAR)
            if np.array_equal(best.ravel(), self.cost):
                break
            self.cost[:] = best.ravel()

        hop, vertex = np.nonzero(by_hop == best[stage.source])
        state, chosen = np.unique(stage.source[hop] * size + vertex, return_index=True)
        self.hop = np.full(states, -1)
        self.hop[state] = hop[chosen]
        self.after = np.tile(np.arange(size, dtype=np.int16), (states + 1, 1))
        self._compose(state, following[hop, vertex][chosen], check)

    def _compose(self, state: Indices, following: Indices, check: Check) -> None:
        """Fill in `after`, the cheapest states first, from the best hop in each state."""
        size = self.after.shape[1]
        order = self.cost[state].argsort(kind="stable")
        _, starts = np.unique(self.cost[state[order]], return_index=True)
        for begin, end in pairwise([*starts, len(order)]):
            check()
            rows = order[begin:end]
            cells = following[rows, None] * size + self.stage.after[self.hop[state[rows]]]
            self.after[state[rows]] = self.after.take(cells)

    @property
    def from_start(self) -> slice:
        """The states in which this fetch begins."""
        size = self.after.shape[1]
        return slice(self.start * size, (self.start + 1) * size)
