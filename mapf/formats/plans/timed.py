"""What a reader finds in a plan's file: the moves, and the time steps if the file has its own."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from mapf.formats.text.labels import shown
from mapf.formats.text.source import Source
from mapf.model import Move
from mapf.schedule import pack


class TimedPlan(NamedTuple):
    """`times[i]` is the step, from 1, in which `moves[i]` is made. The steps never fall."""

    moves: list[Move]
    times: list[int] | None = None

    def costs(self) -> tuple[int, int]:
        """The makespan and the sum of costs: in the plan's own steps, or else as `pack` gives."""
        if self.times is None:
            return pack(self.moves)[1:]
        arrival = {move.agent: time for move, time in zip(self.moves, self.times, strict=True)}
        return max(arrival.values(), default=0), sum(arrival.values())


def in_order(source: Source, plan: TimedPlan) -> TimedPlan:
    """Order each step's moves so that they can be made one at a time, if any order allows it."""
    if plan.times is None:
        return plan
    moves: list[Move] = []
    for time, timed in groupby(zip(plan.times, plan.moves, strict=True), key=lambda pair: pair[0]):
        step = {}
        for _, move in timed:
            if move.agent in step:
                cause = f"agent {shown(move.agent)} moves twice in step {time}"
                source.warn(None, f"{cause}, so the steps are read as an order, not as times.")
                return TimedPlan(plan.moves)
            step[move.agent] = move
        moves += _leaders_first(list(step.values()))
    return TimedPlan(moves, plan.times)


def _leaders_first(moves: Sequence[Move]) -> Iterator[Move]:
    """Other solvers let an agent follow another within a step. In this order that is legal here.

    Agents that turn a full cycle have no such order, and the verifier names their first move.
    """
    leaving = {move.source: move for move in moves}
    waiting = set(moves)
    for move in moves:
        train = []
        ahead: Move | None = move
        while ahead is not None and ahead in waiting:
            waiting.remove(ahead)
            train.append(ahead)
            ahead = leaving.get(ahead.target)
        yield from reversed(train)
