"""What a beam search remembers: how it reached each configuration, and which it has seen."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mapf.tuned.stage import Indices, Stage

Places = NDArray[np.int16]
"""A row for each configuration, and a column for each agent."""

_MOVE_BITS = 24


class Leg(NamedTuple):
    """The routes of one insertion. The first nodes, the `roots`, are the ends of the leg before."""

    paths: list[list[int]]
    roots: int
    parent: Indices
    hop: Indices
    ends: Indices


def best_route(legs: list[Leg]) -> list[list[int]]:
    """The paths of the blank that lead to the first end of the last leg."""
    paths = []
    node = 0
    for leg in reversed(legs):
        node = leg.ends[node]
        while node >= leg.roots:
            paths.append(leg.paths[leg.hop[node]])
            node = leg.parent[node]
    return paths[::-1]


class Tree:
    """The hops tried in one insertion, layer by layer."""

    def __init__(self, stage: Stage, roots: Places) -> None:
        self._stage, self._roots = stage, roots
        nothing = np.zeros(len(roots), np.intp)
        self._parents, self._hops, self._ends = [nothing], [nothing], [len(roots)]

    def grow(self, parents: Indices, hops: Indices) -> Indices:
        """Add a layer, and return the numbers of its nodes."""
        self._parents.append(parents)
        self._hops.append(hops)
        self._ends.append(self._ends[-1] + len(hops))
        return np.arange(*self._ends[-2:])

    def prune(self, leaves: Indices) -> tuple[Leg, Places]:
        """The routes to `leaves` alone, and where they leave all the agents of the roots."""
        parent, roots = np.concatenate(self._parents), len(self._roots)
        kept = np.zeros(len(parent), bool)
        kept[:roots] = kept[leaves] = True
        for end, begin in pairwise(reversed(self._ends)):
            kept[parent[begin:end][kept[begin:end]]] = True
        number = kept.cumsum() - 1
        parent, hop = number[parent[kept]], np.concatenate(self._hops)[kept]

        after = self._stage.after.astype(np.int16)
        places = np.empty((len(hop), self._roots.shape[1]), np.int16)
        places[:roots] = self._roots
        rows = hop[:, None] * after.shape[1]
        for begin, end in pairwise(np.unique(number[np.array(self._ends) - 1] + 1).tolist()):
            places[begin:end] = after.take(rows[begin:end] + places[parent[begin:end]])
        return Leg(self._stage.paths, roots, parent, hop, number[leaves]), places[number[leaves]]


class Seen:
    """A hash table of configurations, with the moves that reached them. It may forget some."""

    def __init__(self, width: int, rows: int) -> None:
        self._bits = (64 * width).bit_length()
        self._marks = np.zeros(1 << self._bits, np.int64)
        self._owner = np.zeros(1 << self._bits, np.intp)
        self._factors = np.random.default_rng(0).integers(1 << 62, size=(rows, 1))

    def keys(self, rows: Indices) -> NDArray[np.int64]:
        """A random linear hash of each column."""
        return np.asarray((rows * self._factors[: len(rows)]).sum(axis=0))

    def admit(self, keys: NDArray[np.int64], moves: Indices) -> NDArray[np.bool_]:
        """Remember these, and tell which were not reached in as few moves before."""
        slot = (keys >> _MOVE_BITS) & (len(self._marks) - 1)
        mark = (keys << _MOVE_BITS) + moves
        fresh: NDArray[np.bool_] = (mark - self._marks.take(slot)) >> _MOVE_BITS != 0
        (index,) = fresh.nonzero()
        slot, mark = slot.take(index), mark.take(index)
        self._marks[slot], self._owner[slot] = mark, index
        beaten = (mark - self._marks.take(slot)) >> _MOVE_BITS == 0
        fresh[index[beaten & (self._owner.take(slot) != index)]] = False
        return fresh
