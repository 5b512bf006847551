"""Core-guided minimisation (OLL) over costs whose rungs are made as they are needed.

This is the algorithm of PySAT's RC2. RC2 takes a fixed list of soft clauses and cannot be paused,
whereas here relaxing a cost is what makes the formula grow.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Protocol

from mapf.encodings.order.clauses import FALSE, TRUE, Clauses


class Ladder(Protocol):
    """A cost in rungs, each implying those below. `literal` is the lowest that is not paid for.

    It costs `weight`, and is `FALSE` past the top. `climb` moves on to the next rung.
    """

    literal: int
    weight: int

    def climb(self) -> None: ...


class Objective:
    """In every plan, the cost is at least `bound`, plus the weights of the true rungs."""

    def __init__(self, clauses: Clauses, ladders: Iterable[Ladder], bound: int) -> None:
        self._clauses = clauses
        self._ladders = list(ladders)
        self.bound = bound

    def assumptions(self) -> list[int]:
        """Literals that keep the cost at `bound`."""
        ladders = sorted(self._ladders, key=lambda ladder: -ladder.weight)
        return [-ladder.literal for ladder in ladders if ladder.literal != FALSE]

    def relax(self, core: Sequence[int]) -> None:
        """Pay for one of the assumptions in `core`, which cannot all hold."""
        rungs = [-literal for literal in core]
        ladder_of = {ladder.literal: ladder for ladder in self._ladders}
        ladders = [ladder_of[rung] for rung in rungs]
        weight = min(ladder.weight for ladder in ladders)
        self.bound += weight
        self._clauses.add(rungs)
        for ladder in ladders:
            ladder.weight -= weight
            if not ladder.weight:
                ladder.climb()
        if len(rungs) > 1:
            self._ladders.append(_Surplus(self._clauses, rungs, weight))


class _Surplus:
    """Costs `weight` for each true literal of a core after the first, which the bound includes."""

    def __init__(self, clauses: Clauses, literals: Sequence[int], weight: int) -> None:
        self._counter = _Counter(clauses, literals)
        self._step = weight
        self._count = 1
        self.climb()

    def climb(self) -> None:
        self._count += 1
        self.literal = self._counter.at_least(self._count)
        self.weight = self._step


class _Counter:
    """A totalizer that writes each output when it is first asked for.

    PySAT's `ITotalizer` does the same, but takes over Ctrl-C and raises its own error for it.
    """

    def __init__(self, clauses: Clauses, literals: Sequence[int]) -> None:
        self._clauses = clauses
        self.size = len(literals)
        self._outputs = [TRUE]
        if self.size == 1:
            self._outputs.append(literals[0])
        else:
            half = self.size // 2
            self._halves = _Counter(clauses, literals[:half]), _Counter(clauses, literals[half:])

    def at_least(self, count: int) -> int:
        if count > self.size:
            return FALSE
        while (total := len(self._outputs)) <= count:
            left, right = self._halves
            output = self._clauses.new()
            for share in range(max(0, total - right.size), min(total, left.size) + 1):
                self._clauses.add([-left.at_least(share), -right.at_least(total - share), output])
            self._outputs.append(output)
        return self._outputs[count]
