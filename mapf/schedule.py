"""Plans as parallel steps: in a step, agents move onto vertices that were empty before it."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple

from mapf.model import Move


class Schedule(NamedTuple):
    """Parallel steps, their number, and the sum of each agent's last arrival time."""

    steps: list[list[Move]]
    makespan: int
    sum_of_costs: int


def pack(plan: Iterable[Sequence[Any]]) -> Schedule:
    """Put each move of a valid plan in the earliest step that keeps the order at every vertex.

    >>> pack([("a", 1, 2), ("b", 0, 1), ("c", 7, 8)])[1:]
    (2, 4)
    """
    free_from: dict[Hashable, int] = {}
    steps: list[list[Move]] = []
    for agent, source, target in plan:
        step = max(free_from.get(source, 0), free_from.get(target, 0))
        if step == len(steps):
            steps.append([])
        steps[step].append(Move(agent, source, target))
        free_from[source] = free_from[target] = step + 1
    return Schedule(steps, len(steps), sum_of_costs(steps))


def sum_of_costs(steps: Iterable[Iterable[Move]]) -> int:
    """Add up the times at which the agents last move."""
    arrival = {move.agent: time for time, step in enumerate(steps, start=1) for move in step}
    return sum(arrival.values())
