"""Sharing the time among tactics, by how fast each has been closing the gap."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain

from mapf.model import Status
from mapf.run import Outcome, OutOfTime, Run

Turns = Iterator[Outcome | None]
"""Each step does some work, and records plans and bounds in the run. An outcome is a proof."""

VERIFYING_SECONDS_PER_MOVE = 1e-6

EARNED_SHARE = 5.0
"""Divided among the tactics that are closing the gap, on top of their own shares."""

SLOW = 0.02
"""The part of the gap, closed in a second, that earns half of it."""

HALF_LIFE = 0.15
"""Of a tactic's record, in seconds of its own work."""


@dataclass
class Tactic:
    """`share` is its claim on the time when it is getting nowhere. The rest is its record."""

    turns: Turns
    share: float
    due: float = 0.0
    gained: float = 0.0
    seconds: float = 1e-3

    @property
    def rate(self) -> float:
        return self.gained / self.seconds


def conclude(run: Run, *stages: Turns) -> Outcome:
    """Go through `stages` until there is a proof, or just enough time left to verify the plan."""
    limit, turns = run.deadline, chain(*stages)
    try:
        with suppress(OutOfTime, StopIteration):
            while gap(run) != 0:
                run.deadline = limit - VERIFYING_SECONDS_PER_MOVE * len(run.plan or ())
                run.check()
                if (outcome := next(turns)) is not None:
                    return outcome
    finally:
        run.deadline = limit
    if run.plan is None:
        reason = "Found neither a plan nor a proof that there is none. Allow more time."
        return Outcome(Status.TIMEOUT, reason=reason)
    if gap(run) == 0:
        return Outcome(Status.OPTIMAL, run.plan)
    excess = len(run.plan) - run.lower_bound
    reason = (
        f"Time ran out. The plan is at most {excess} move{'s' * (excess != 1)} above the optimum."
    )
    return Outcome(Status.SOLVED, run.plan, reason)


def take_turns(tactics: list[Tactic], run: Run) -> Turns:
    """Give each turn to the tactic that is furthest behind its share (stride scheduling)."""
    for tactic in tactics:
        tactic.due = 0.0
    while tactics:
        tactic = min(tactics, key=lambda each: each.due)
        before, started = gap(run), time.perf_counter()
        try:
            outcome = next(tactic.turns)
        except StopIteration:
            tactics.remove(tactic)
            outcome = None
        seconds = time.perf_counter() - started
        gained = 1 - (gap(run) or 0) / before if before else 0.0
        kept = 0.5 ** (seconds / HALF_LIFE)
        tactic.gained = kept * tactic.gained + gained
        tactic.seconds = kept * tactic.seconds + seconds
        rates = sum(each.rate for each in tactics) + SLOW
        tactic.due += seconds / (tactic.share + EARNED_SHARE * tactic.rate / rates)
        yield outcome


def gap(run: Run) -> int | None:
    """The moves by which the best plan exceeds the lower bound; None without a plan."""
    return None if run.plan is None else len(run.plan) - run.lower_bound
