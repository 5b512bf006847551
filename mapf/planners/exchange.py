"""The swap of Push and Swap: two neighbours change places at a junction.

The moves that take them there and make room are then played backward, so nobody else is affected.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import combinations, islice

from mapf.planners.pebbles import BLANK, Pebbles

JUNCTIONS_TRIED = 30


def exchange(pebbles: Pebbles, source: int, target: int) -> bool:
    """Exchange what stands on the two ends of an edge, and change nothing else."""
    if pebbles.occupant[target] == BLANK:
        pebbles.move(source, target)
        return True
    if target not in pebbles.links(source):
        return False
    if pebbles.occupant[source] == BLANK:
        pebbles.move(target, source)
        return True
    length = len(pebbles.moves)
    for route in islice(_routes_to_junctions(pebbles, source, target), JUNCTIONS_TRIED):
        if sidings := _bring_to_junction(pebbles, route):
            approach = pebbles.moves[length:]
            behind, junction = route[-2:]
            left, right = sidings
            pebbles.slide((junction, left))
            pebbles.slide((behind, junction, right))
            pebbles.slide((left, junction, behind))
            pebbles.slide((right, junction))
            for _, before, after in reversed(approach):
                pebbles.move(after, before)
            return True
        pebbles.rewind(length)
    return False


def _routes_to_junctions(pebbles: Pebbles, one: int, other: int) -> Iterator[list[int]]:
    """Paths that begin with the two vertices, in either order, nearest junction first."""
    queue = deque([[one, other], [other, one]])
    seen = {(one, other), (other, one)}
    while queue:
        pebbles.run.check()
        route = queue.popleft()
        links = pebbles.links(route[-1])
        if len(links) > 2:
            yield route
        for vertex in links:
            if vertex != route[-2] and (route[-1], vertex) not in seen:
                seen.add((route[-1], vertex))
                queue.append([*route, vertex])


def _bring_to_junction(pebbles: Pebbles, route: Sequence[int]) -> tuple[int, int] | None:
    """Lead the pair on the route's first two vertices to its end, and empty two sidings there."""
    for rear, front, ahead in zip(route, route[1:], route[2:], strict=False):
        if not _advance(pebbles, rear, front, ahead):
            return None
    behind, junction = route[-2:]
    length = len(pebbles.moves)
    sides = [vertex for vertex in pebbles.links(junction) if vertex != behind]
    sides.sort(key=lambda vertex: pebbles.occupant[vertex] != BLANK)
    pairs = list(combinations(sides[:4], 2))
    for sidings in pairs:
        if all(pebbles.vacate(vertex, (behind, junction), sidings) for vertex in sidings):
            return sidings
        pebbles.rewind(length)
    # The blanks may all lie down one branch. Step back, to let them across the junction.
    for back in pebbles.links(behind):
        if back != junction and _advance(pebbles, junction, behind, back):
            for sidings in pairs:
                room = (*sidings, junction)
                if all(pebbles.vacate(vertex, (back, behind), room) for vertex in room):
                    _advance(pebbles, back, behind, junction)
                    return sidings
            pebbles.rewind(length)
    return None


def _advance(pebbles: Pebbles, rear: int, front: int, ahead: int) -> bool:
    if not pebbles.vacate(ahead, (rear, front)):
        return False
    pebbles.move(front, ahead)
    pebbles.move(rear, front)
    return True
