"""What a model's walks and queues imply about time: who waits for whom, and a plan if any."""

from __future__ import annotations

import heapq
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from enum import IntEnum
from itertools import pairwise

from mapf.encodings.order.visits import PASS, START, Visit
from mapf.graphs.corridors import Corridors
from mapf.problem import IntMove


class Reason(IntEnum):
    """Why one event waits for another. An event is the hop that begins a visit."""

    WALK = 0  # The agent's own earlier hop.
    ENTRY = 1  # An earlier visit to the corridor that it enters.
    EXIT = 2  # An earlier visit to the corridor that it leaves.
    ROOM = 3  # The exit that makes room in the corridor that it enters.


Wait = tuple[Visit, Visit, Reason]
"""The event that must come first, the event that waits, and why."""

# About how many literals each reason puts in a clause. Cheap cycles give strong clauses.
_WALK_COST, _ENTRY_COST, _EXIT_COST, _ROOM_COST = 1, 1, 3, 3
_MOST_CYCLES = 20


class Events:
    """`walks` has each agent's visits, and `queues` each corridor's, in order."""

    def __init__(
        self,
        corridors: Corridors,
        walks: Sequence[Sequence[Visit]],
        queues: Mapping[int, Sequence[Visit]],
    ) -> None:
        self._chains = corridors.chains
        self._queues = queues
        self._walks = walks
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
        place, room = self._place[leaving], len(self._chains[leaving.corridor])
        return [*self._queues[leaving.corridor][place : place + room], entering]

    def circular_waits(self, check: Callable[[], None]) -> list[list[Wait]]:
        """Some cheap cycles, spread over the events that can never happen."""
        stuck = self._on_or_between_cycles()
        waits = {
            event: [wait for wait in self._waits_for(event) if wait[1] in stuck] for event in stuck
        }
        events = list(stuck)
        number = {event: index for index, event in enumerate(events)}
        arcs = [[(cost, number[to], why) for cost, to, why in waits[event]] for event in events]
        cycles = []
        covered: set[int] = set()
        for source in range(len(events)):
            if source not in covered:
                check()
                cost, cycle = _cheapest_cycle(arcs, source)
                if cycle:
                    covered.update(first for first, _, _ in cycle)
                    cycles.append((cost, cycle))
        cycles.sort()
        return [
            [(events[first], events[second], why) for first, second, why in cycle]
            for _, cycle in cycles[:_MOST_CYCLES]
        ]

    def plan(self, goal_places: Sequence[int]) -> list[IntMove]:
        """Hop in an order with no wait left, keeping everyone as far forward as they will go."""
        plan: list[IntMove] = []
        position = {walk[0].agent: -walk[0].rank for walk in self._walks}
        stop = {walk[-1]: place for walk, place in zip(self._walks, goal_places, strict=True)}
        inside = {
            corridor: deque(visit for visit in queue if visit.kind == START)
            for corridor, queue in self._queues.items()
        }

        def close_up(corridor: int) -> None:
            chain = self._chains[corridor]
            limit = len(chain) - 1
            for visit in inside[corridor]:
                limit = min(limit, stop.get(visit, limit))
                steps = pairwise(chain[position[visit.agent] : limit + 1])
                plan.extend((visit.agent, source, target) for source, target in steps)
                position[visit.agent] = limit
                limit -= 1

        for corridor in inside:
            close_up(corridor)
        for visit in self._order:
            left, entered = self.preceding[visit].corridor, visit.corridor
            plan.append((visit.agent, self._chains[left][-1], self._chains[entered][0]))
            inside[left].popleft()
            inside[entered].append(visit)
            position[visit.agent] = 0
            close_up(left)
            close_up(entered)
        return plan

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
            for leaving, entering in zip(queue, queue[len(self._chains[corridor]) :], strict=False):
                yield following[leaving], entering

    def _waits_for(self, event: Visit) -> Iterator[tuple[int, Visit, Reason]]:
        """Every event that waits for this one, however far back in a queue."""
        following, left = self.following, self.preceding[event]
        if event in following:
            yield _WALK_COST, following[event], Reason.WALK
        for later in self._queues[event.corridor][self._place[event] + 1 :]:
            yield _ENTRY_COST, later, Reason.ENTRY
        behind = self._queues[left.corridor][self._place[left] + 1 :]
        for later in behind:
            if later in following:
                yield _EXIT_COST, following[later], Reason.EXIT
        room = len(self._chains[left.corridor])
        for later in behind[room - 1 :]:
            yield min(_ROOM_COST, 1 + room), later, Reason.ROOM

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


def _cheapest_cycle(
    arcs: Sequence[Sequence[tuple[int, int, Reason]]], source: int
) -> tuple[int, list[tuple[int, int, Reason]]]:
    """Dijkstra's search from `source` back to itself. The cycle is empty if there is none."""
    heap = [(cost, target, source, why) for cost, target, why in arcs[source]]
    heapq.heapify(heap)
    parent: dict[int, tuple[int, Reason]] = {}
    while heap and source not in parent:
        total, event, earlier, why = heapq.heappop(heap)
        if event not in parent:
            parent[event] = earlier, why
            for cost, target, why in arcs[event]:
                if target not in parent:
                    heapq.heappush(heap, (total + cost, target, event, why))
    if source not in parent:
        return 0, []
    cycle: list[tuple[int, int, Reason]] = []
    event = source
    while not cycle or event != source:
        earlier, why = parent[event]
        cycle.append((earlier, event, why))
        event = earlier
    return total, cycle[::-1]
