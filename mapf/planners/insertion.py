"""A plan built by inserting one agent's walk after another into a timeline.

This suits one-way graphs, where Push and Swap makes many laps. An agent that finds no walk evicts
a few of those near its start and its goal, which are inserted again behind it.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from itertools import islice

from mapf.planners.router import Router
from mapf.planners.timeline import END, Timeline, Walk, shuffled

MOST_EVICTED = 8
WORK_PER_TURN = 10_000


def inserting(router: Router) -> Iterator[None]:
    """Work in turns, and end by offering a plan. This may go on for ever."""
    problem, run = router.problem, router.run
    waiting = deque(sorted(range(len(problem.starts)), key=router.guide.shortest))
    timeline = Timeline(problem, (), (), run)
    turn_began = shuffled_at = router.work
    while waiting:
        waiting += _insert(router, timeline, waiting.popleft())
        if router.work - shuffled_at > 3 * timeline.moves + len(problem.successors):
            plan = shuffled(problem, timeline.plan(run), router.rng, run)
            timeline = Timeline(problem, timeline.walks, plan, run)
            shuffled_at = router.work
        if waiting and router.work - turn_began > WORK_PER_TURN:
            yield
            turn_began = router.work
    run.offer(timeline.plan(run))


def _insert(router: Router, timeline: Timeline, agent: int) -> list[int]:
    """Insert `agent` if that costs at most one other its walk. Returns who is left out."""
    evicted: dict[int, Walk] = {}
    while not _place(router, timeline, agent):
        if len(evicted) == MOST_EVICTED or (other := _neighbour(router, timeline, agent)) is None:
            timeline.restore(evicted)
            return [agent]
        evicted[other] = timeline.remove(other)
    left_out = list(islice((other for other in evicted if not _place(router, timeline, other)), 2))
    if len(left_out) < 2:
        return left_out
    timeline.remove(agent)
    timeline.restore(evicted)
    return [agent]


def _place(router: Router, timeline: Timeline, agent: int) -> bool:
    walk = router.route(timeline, agent, END, router.guide.shortest(agent))
    if walk is not None:
        timeline.add(agent, walk)
    return walk is not None


def _neighbour(router: Router, timeline: Timeline, agent: int) -> int | None:
    """The first visitor of a vertex near the agent's start, or the last of one near its goal."""
    problem, rng = router.problem, router.rng
    for _ in range(10):
        vertex, visit = rng.choice(((problem.starts[agent], 0), (problem.goals[agent], -1)))
        while rng.random() < 0.6:
            vertex = rng.choice(problem.successors[vertex] + problem.predecessors[vertex])
        if timeline.visitors[vertex]:
            return timeline.visitors[vertex][visit]
    return None
