"""Keeping an eye on the clock in long loops."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import TypeVar

from mapf.run import Run

T = TypeVar("T")

GRACE = 0.3
"""Seconds by which a step that cannot be interrupted may be expected to pass the deadline."""

VERIFYING_SECONDS_PER_MOVE = 1.5e-6
"""What `solve` needs after a solver has returned, to label and replay its plan."""


def watched(items: Iterable[T], run: Run) -> Iterator[T]:
    """Yield `items`, and look at the clock after every few thousand."""
    rest = iter(items)

    def batch() -> list[T]:
        run.check()
        return list(islice(rest, 4096))

    return chain.from_iterable(iter(batch, []))
