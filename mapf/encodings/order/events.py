"""What a model's walks and queues imply about time: who waits for whom, and a plan if any."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from enum import IntEnum
from itertools import pairwise

import numpy as np

from mapf.encodings.order import kernels
from mapf.encodings.order.visits import PASS, START, Visit
from mapf.graphs.corridors import Corridors
from mapf.graphs.hops import Hop


class Reason(IntEnum):
    """Why one event waits for another. An event is the hop that begins a visit."""

    WALK = kernels.BY_WALK  # The agent's own earlier hop.
    ENTRY = kernels.BY_ENTRY  # An earlier visit to the corridor that it enters.
    EXIT = kernels.BY_EXIT  # An earlier visit to the corridor that it leaves.
    ROOM = kernels.BY_ROOM  # The exit that makes room in the corridor that it enters.


Wait = tuple[Visit, Visit, Reason]
"""The event that must come first, the event that waits, and why."""

_MOST_CYCLES = 100


class Events:
    """`walks` has each agent's visits, and `queues` each corridor's, in order."""

    def __init__(
        self,
        corridors: Corridors,
        walks: Sequence[Sequence[Visit]],
        queues: Mapping[int, Sequence[Visit]],
    ) -> None:
        self._corridors = corridors
        self._queues = queues
        self.following = {visit: later for walk in walks for visit, later in pairwise(walk)}
        self.preceding = {later: visit for visit, later in self.following.items()}
        self._place = {visit: at for queue in queues.values() for at, visit in enumerate(queue)}
        self._waiting: dict[Visit, list[Visit]] = {event: [] for event in self.preceding}
        for first, second in self._nearest_waits():
            self._waiting[first].append(second)
        self._order = _topological_prefix(self._waiting)

    @property
    def deadlocked(self) -> bool:
        return len(self._order) < len(self.preceding)

    def crowd(self, leaving: Visit, entering: Visit) -> list[Visit]:
        """One visit too many for the corridor, from `leaving` to `entering`."""
        place, room = self._place[leaving], len(self._corridors.chains[leaving.corridor])
        return [*self._queues[leaving.corridor][place : place + room], entering]

    def circular_waits(self, check: Callable[[], None]) -> list[list[Wait]]:
        """Some cheap cycles, spread over the events that can never happen."""
        stuck = self._on_or_between_cycles()
        visits = [visit for queue in self._queues.values() for visit in queue]
        number: dict[Visit | None, int] = {None: -1} | {v: at for at, v in enumerate(visits)}
        table = np.array(
            [
                (
                    number[self.preceding.get(visit)],
                    number[self.following.get(visit)],
                    number[self._queues[visit.corridor][-1]] + 1,
                    len(self._corridors.chains[visit.corridor]),
                    visit in stuck,
                )
                for visit in visits
            ],
            np.int64,
        )
        cycles, scratch = [], kernels.scratch_for(len(visits))
        covered: set[int] = set()
        for source in map(number.__getitem__, stuck):
            if source not in covered:
                check()
                cost, length = kernels.cheapest_cycle(table, source, scratch)
                if cycle := scratch[0, :length, :3][::-1].tolist():
                    covered.update(first for first, _, _ in cycle)
                    cycles.append((cost, cycle))
        cycles.sort()
        return [
            [(visits[first], visits[second], Reason(why)) for first, second, why in cycle]
            for _, cycle in cycles[:_MOST_CYCLES]
        ]

    def hops(self) -> list[Hop]:
        """All hops, in an order that leaves no wait, if there is no deadlock."""
        return [(v.agent, self.preceding[v].corridor, v.corridor) for v in self._order]

    def _nearest_waits(self) -> Iterator[tuple[Visit, Visit]]:
        """Enough of the waits to imply the others."""
        following = self.following
        for corridor, queue in self._queues.items():
            for ahead, behind in pairwise(queue):
                if ahead.kind != START:
                    yield ahead, behind
                if behind in following:
                    yield following[ahead], following[behind]
            for visit in queue:
                if visit.kind == PASS:
                    yield visit, following[visit]
            for leaving, entering in zip(
                queue, queue[len(self._corridors.chains[corridor]) :], strict=False
            ):
                yield following[leaving], entering

    def _on_or_between_cycles(self) -> dict[Visit, None]:
        done = set(self._order)
        awaited: dict[Visit, list[Visit]] = {e: [] for e in self._waiting if e not in done}
        for event in awaited:
            for later in self._waiting[event]:
                awaited[later].append(event)
        downstream = set(_topological_prefix(awaited))
        return dict.fromkeys(event for event in awaited if event not in downstream)


def _topological_prefix(successors: Mapping[Visit, Sequence[Visit]]) -> list[Visit]:
    """The events that no cycle leads to, each after all that lead to it."""
    pending = dict.fromkeys(successors, 0)
    for targets in successors.values():
        for target in targets:
            pending[target] += 1
    order = [event for event, count in pending.items() if not count]
    for event in order:
        for target in successors[event]:
            pending[target] -= 1
            if not pending[target]:
                order.append(target)
    return order
