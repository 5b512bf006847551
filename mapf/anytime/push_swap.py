"""A plan by Push and Swap (Luna and Bekris, 2011): agents go to their goals one at a time.

An agent pushes others out of its way. Where it cannot, the two change places at a junction, and
everything else is put back. That needs two blanks. Failure proves nothing.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import combinations, islice, pairwise
from random import Random

from mapf.anytime.effort import watched
from mapf.anytime.guide import Guide
from mapf.anytime.loops import without_idle_trips
from mapf.anytime.pebbles import BLANK, Pebbles, trace
from mapf.graphs.distances import UNREACHABLE, distances_from
from mapf.problem import Problem
from mapf.run import Run

MOST_MOVES = 2_000_000
"""Of about 150 bytes each."""

PUSH_COST = 2
SWAP_COST = 10
JUNCTIONS_TRIED = 30
PATHS_TRIED = 4
SETBACKS_IN_A_ROW = 12


def push_and_swap(
    problem: Problem,
    guide: Guide,
    run: Run,
    most_moves: int = MOST_MOVES,
    rng: Random | None = None,
) -> None:
    """Offer the run a plan, unless this method gets stuck or needs more than `most_moves`.

    With `rng`, the agents go in another order, which may succeed where the first did not.
    """
    pebbles = Pebbles(problem, run)
    waiting = deque(_filling_order(problem, guide, rng))
    done: set[int] = set()
    setbacks = most_done = 0
    while waiting:
        agent = waiting.popleft()
        if len(pebbles.moves) > most_moves:
            return
        blocked = _walk_home(pebbles, agent, done, guide)
        if blocked is None:
            done.add(problem.goals[agent])
            if len(done) > most_done:
                setbacks, most_done = 0, len(done)
            continue
        setbacks += 1
        if setbacks > SETBACKS_IN_A_ROW:
            return
        # Push regardless of who is home already, and send those home again afterward.
        at_home = {vertex: pebbles.occupant[vertex] for vertex in sorted(done)}
        if pebbles.vacate(blocked, {pebbles.position[agent]}, guide=guide):
            waiting.appendleft(agent)
        else:
            waiting.append(agent)
        for vertex, other in at_home.items():
            if pebbles.occupant[vertex] != other:
                done.remove(vertex)
                waiting.append(other)
    moves = pebbles.forward_only(without_idle_trips(problem, pebbles.moves, run))
    plan = list(islice(watched(moves, run), most_moves + 1))
    if len(plan) <= most_moves:
        run.offer(without_idle_trips(problem, plan, run))


def restarting(problem: Problem, guide: Guide, run: Run) -> Iterator[None]:
    """One try a turn, each in a new order."""
    rng = Random(0)
    while True:
        push_and_swap(problem, guide, run, rng=rng)
        yield


def _filling_order(problem: Problem, guide: Guide, rng: Random | None) -> list[int]:
    """Goals downstream first, then those far from the middle, so that few are in the way."""
    both_ways = tuple(map(tuple.__add__, problem.successors, problem.predecessors))
    depth = distances_from(both_ways, problem.goals[0])
    depth = distances_from(both_ways, depth.index(max(depth)))
    across = distances_from(both_ways, depth.index(max(depth)))
    remoteness = [max(depth[goal], across[goal]) for goal in problem.goals]
    order = sorted(range(len(problem.goals)), key=lambda agent: -remoteness[agent])
    if rng is not None:
        rng.shuffle(order)
    return sorted(order, key=guide.cut_off)


def _walk_home(pebbles: Pebbles, agent: int, done: set[int], guide: Guide) -> int | None:
    """Take `agent` to its goal and leave the `done` vertices as they are.

    If no path serves, returns the vertex that the agent could not enter on the last.
    """
    length = len(pebbles.moves)
    avoid: set[int] = set()
    for _ in range(PATHS_TRIED):
        pebbles.rewind(length)
        path = _cheapest_path(pebbles, agent, done, avoid, guide[agent])
        blocked = _follow(pebbles, path, done, guide)
        if blocked is None or blocked in avoid:
            break
        avoid.add(blocked)
    return blocked


def _follow(pebbles: Pebbles, path: Sequence[int], done: set[int], guide: Guide) -> int | None:
    ahead = set(path)
    stretch = [path[0]]
    for vertex in path[1:]:
        stretch.append(vertex)
        if vertex in done:
            continue
        if pebbles.occupant[vertex] != BLANK:
            fixed = done | {stretch[0]}
            if not pebbles.vacate(vertex, fixed, ahead, guide):
                pebbles.vacate(vertex, fixed, guide=guide)
        # Change places with each in turn, then send back what stood at the far end.
        length = len(pebbles.moves)
        edges = list(pairwise(stretch))
        if not all(_exchange(pebbles, *edge) for edge in edges + edges[-2::-1]):
            pebbles.rewind(length)
            return stretch[1]
        ahead.difference_update(stretch[:-1])
        stretch = [vertex]
    return None


def _cheapest_path(
    pebbles: Pebbles, agent: int, done: set[int], avoid: set[int], distance: Sequence[int]
) -> list[int]:
    pebbles.run.check()
    start = pebbles.position[agent]
    came_from: dict[int, int] = {}
    queue = [(distance[start], distance[start], start, start)]
    while True:
        total, left, vertex, before = heappop(queue)
        if vertex in came_from:
            continue
        came_from[vertex] = before
        if left == 0:
            return trace(came_from, vertex)
        for target in pebbles.problem.successors[vertex]:
            if target not in came_from and distance[target] != UNREACHABLE:
                cost = total - left + 1
                if pebbles.occupant[target] != BLANK:
                    cost += SWAP_COST if target in done else PUSH_COST
                if target in avoid:
                    cost += len(distance) * SWAP_COST
                heappush(queue, (cost + distance[target], distance[target], target, vertex))


def _exchange(pebbles: Pebbles, source: int, target: int) -> bool:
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
