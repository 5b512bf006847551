"""Shortening a plan a few agents at a time (large neighbourhood search).

An agent that makes a detour is taken out with some of those near it. Each is put back on the
shortest walk that the others leave it, and the change stays unless the plan grew.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator
from itertools import pairwise

from mapf.planners.router import Router
from mapf.planners.timeline import Timeline, shuffled

GROUP_SIZES = (1, 2, 2, 3, 3, 4, 6)

MOST_MOVES = 1_500_000
"""A timeline holds a move in about 250 bytes."""

SECONDS_PER_MOVE = 3e-6
"""Kept in hand for turning the timeline back into a plan."""


def rerouting(router: Router) -> Iterator[None]:
    """Improve the run's plan in turns, each on a new interleaving of its moves."""
    problem, run = router.problem, router.run
    plan = run.plan
    while plan is not None and run.plan is not None and len(run.plan) <= MOST_MOVES:
        if len(run.plan) < len(plan):
            plan = run.plan
        plan = shuffled(problem, plan, router.rng, run)
        timeline = Timeline(problem, range(len(problem.starts)), plan, run)
        _sweep(router, timeline, router.work + 3 * len(plan) + 500)
        run.offer(plan := timeline.plan(run))
        yield


def _sweep(router: Router, timeline: Timeline, stop: int) -> None:
    shortest = router.guide.shortest
    reserve = 0.02 + SECONDS_PER_MOVE * timeline.moves
    while late := [agent for agent, walk in timeline.walks.items() if walk.moves > shortest(agent)]:
        router.rng.shuffle(late)
        for agent in late:
            _replan(router, timeline, _group(router, timeline, agent))
            if router.work >= stop or router.run.remaining() < reserve:
                return


def _group(router: Router, timeline: Timeline, agent: int) -> list[int]:
    """`agent`, and some of those that may have forced it, or one another, into a detour."""
    rng, successors = router.rng, router.problem.successors
    group = [agent]
    size = rng.choice(GROUP_SIZES)
    for _ in range(2 * size - 2):
        member = rng.choice(group)
        (vertices, times), distance = timeline.walks[member], router.guide[member]
        detours = [i for i, (u, v) in enumerate(pairwise(vertices)) if distance[v] >= distance[u]]
        index = rng.choice(detours or (0, len(vertices) - 1))
        # Look down the way that it did not take.
        vertex = vertices[index]
        while (left := distance[vertex]) and rng.random() < 0.8:
            vertex = rng.choice([v for v in successors[vertex] if distance[v] == left - 1])
        visit = bisect_left(timeline.closes[vertex], times[index + 1])
        near = timeline.visitors[vertex][max(0, visit - 2) : visit + 1]
        if others := [other for other in near if other not in group]:
            group.append(rng.choice(others))
        if len(group) == size:
            break
    if rng.random() < 0.5:
        rng.shuffle(group)
    return group


def _replan(router: Router, timeline: Timeline, group: list[int]) -> None:
    """Give the whole group new walks that are no longer in total, or else leave it as it is."""
    shortest = router.guide.shortest
    spare = sum(timeline.walks[agent].moves - shortest(agent) for agent in group)
    old = {agent: timeline.remove(agent) for agent in group}
    router.work += sum(walk.moves for walk in old.values()) // 2
    for agent in group:
        walk = router.route(timeline, agent, shortest(agent) + spare, old[agent].moves)
        if walk is None:
            timeline.restore(old)
            return
        spare -= walk.moves - shortest(agent)
        timeline.add(agent, walk)
