"""The shortest walk for one agent through the gaps that the others leave.

This is safe-interval path planning (Phillips and Likhachev, 2011) with moves as the cost. Waiting
is free and moves take no time, so a longer walk is kept only if it reaches a gap earlier.
"""

from __future__ import annotations

from bisect import bisect_right
from heapq import heappop, heappush
from random import Random

from mapf.graphs.distances import UNREACHABLE
from mapf.planners.guide import Guide
from mapf.planners.timeline import END, Timeline, Walk
from mapf.problem import Problem
from mapf.run import Run

STEPS_PER_MOVE = 25
MOST_STEPS = 200_000

_Step = tuple[int, int, int, int]
"""(vertex, gap, earliest arrival, number of the step before)."""


class Router:
    """Finds walks, and counts the `work` done: a measure of time that is the same in every run."""

    def __init__(self, problem: Problem, run: Run) -> None:
        self.problem = problem
        self.guide = Guide(problem, run)
        self.run = run
        self.rng = Random(0)
        self.work = 0

    def route(self, timeline: Timeline, agent: int, most_moves: int, expected: int) -> Walk | None:
        """A shortest walk of at most `most_moves`, by A*.

        The search gives up after an effort in proportion to the `expected` number of moves.
        """
        effort = min(STEPS_PER_MOVE * (expected + 20), MOST_STEPS)
        self.work += 5
        successors, distance = self.problem.successors, self.guide[agent]
        opens, closes, random = timeline.opens, timeline.closes, self.rng.random
        start = self.problem.starts[agent]
        steps: list[_Step] = []
        earliest: dict[int, int] = {}
        size = len(successors)
        queue = [(distance[start], distance[start], 0, 0.0, start, 0, -1)]
        while queue and len(steps) < effort:
            total, left, time, _, vertex, gap, parent = heappop(queue)
            if earliest.get(gap * size + vertex, END) <= time:
                continue
            earliest[gap * size + vertex] = time
            number = len(steps)
            steps.append((vertex, gap, time, parent))
            if not number & 1023:
                self.run.check()
            must_leave = closes[vertex][gap]
            if left == 0 and must_leave == END:
                self.work += len(steps)
                return _spread(timeline, steps)
            time += 1
            moves = total - left + 1
            for target in successors[vertex]:
                left = distance[target]
                if left == UNREACHABLE or moves + left > most_moves:
                    continue
                opening, closing = opens[target], closes[target]
                for gap in range(bisect_right(closing, time), len(closing)):
                    arrival = opening[gap] + 1
                    if arrival < time:
                        arrival = time
                    if arrival >= must_leave:
                        break
                    if arrival < earliest.get(gap * size + target, closing[gap]):
                        entry = (moves + left, left, arrival, random(), target, gap, number)
                        heappush(queue, entry)
        self.work += len(steps)
        return None


def _spread(timeline: Timeline, steps: list[_Step]) -> Walk:
    """Trace the last step back, and space the moves evenly, which leaves room for later walks."""
    trail = [steps[-1]]
    while trail[-1][3] >= 0:
        trail.append(steps[trail[-1][3]])
    times = [END]
    latest = END
    for index, (vertex, gap, earliest, parent) in enumerate(trail[:-1], start=1):
        source, source_gap, _, _ = steps[parent]
        latest = min(latest, timeline.closes[vertex][gap], timeline.closes[source][source_gap]) - 1
        times.append(latest - (latest - earliest) * index // len(trail))
    return Walk([step[0] for step in reversed(trail)], [0, *reversed(times)])
