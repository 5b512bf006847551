"""A plan by Push and Swap (Luna and Bekris, 2011): agents go to their goals one at a time.

An agent pushes others out of its way. Where it cannot, the two change places, which takes two
blanks. Failure proves nothing.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import pairwise
from random import Random

from mapf.effort import offer_in_time
from mapf.graphs.distances import UNREACHABLE, distances_from
from mapf.graphs.paths import trace_back
from mapf.parts import either_way
from mapf.planners.exchange import exchange
from mapf.planners.guide import Guide
from mapf.planners.pebbles import BLANK, Pebbles
from mapf.problem import Problem

MOST_MOVES = 2_000_000
"""Of about 150 bytes each."""

PUSH_COST = 2
SWAP_COST = 10
PATHS_TRIED = 4
SETBACKS_IN_A_ROW = 12


def pushing_and_swapping(
    guide: Guide, most_moves: int = MOST_MOVES, rng: Random | None = None
) -> Iterator[None]:
    """One turn, which offers a plan unless it gets stuck or needs more than `most_moves`.

    With `rng`, the agents go in another order, which may succeed where the first did not.
    """
    problem, run = guide.problem, guide.run
    pebbles = Pebbles(problem, run)
    if send_home(pebbles, guide, _filling_order(problem, guide, rng), most_moves):
        plan = pebbles.plan(most_moves)
        if plan is not None:
            offer_in_time(plan, run)
    yield


def restarting(guide: Guide) -> Iterator[None]:
    """One try a turn, each in a new order."""
    rng = Random(0)
    while True:
        yield from pushing_and_swapping(guide, rng=rng)


def send_home(pebbles: Pebbles, guide: Guide, agents: Iterable[int], most_moves: int) -> bool:
    """Try to put `agents` on their goals, in this order. The others may end anywhere."""
    problem = pebbles.problem
    waiting = deque(agents)
    done: set[int] = set()
    setbacks = most_done = 0
    while waiting:
        agent = waiting.popleft()
        if len(pebbles.moves) > most_moves:
            return False
        blocked = _walk_home(pebbles, agent, done, guide)
        if blocked is None:
            done.add(problem.goals[agent])
            if len(done) > most_done:
                setbacks, most_done = 0, len(done)
            continue
        setbacks += 1
        if setbacks > SETBACKS_IN_A_ROW:
            return False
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
    return True


def _filling_order(problem: Problem, guide: Guide, rng: Random | None) -> list[int]:
    """Goals downstream first, then those far from the middle, so that few are in the way."""
    both_ways = either_way(problem)
    remoteness, end = [0] * len(problem.goals), problem.goals[0]
    for _ in range(3):  # From anywhere to one end of the graph, then to the other, and back.
        guide.run.check()
        depth = distances_from(both_ways, end)
        remoteness = [max(r, depth[g]) for r, g in zip(remoteness, problem.goals, strict=True)]
        end = depth.index(max(depth))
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
        if not all(exchange(pebbles, *edge) for edge in edges + edges[-2::-1]):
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
            return trace_back(came_from, vertex)
        for target in pebbles.problem.successors[vertex]:
            if target not in came_from and distance[target] != UNREACHABLE:
                cost = total - left + 1
                if pebbles.occupant[target] != BLANK:
                    cost += SWAP_COST if target in done else PUSH_COST
                if target in avoid:
                    cost += len(distance) * SWAP_COST
                heappush(queue, (cost + distance[target], distance[target], target, vertex))
