"""Judges the claim "moves <= claim * optimum" on each instance, and on all of them.

The optimum lies between a proven lower bound and the shortest verified plan. The claim holds
only if it holds at the first, and is refuted only if it fails at the second.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Mapping
from enum import StrEnum
from typing import Any

import pandas as pd

from experiments.analysis.reference import is_built_in
from experiments.bounds.evidence import exceeds
from mapf import Status

COLUMNS = [
    *("instance", "family", "vertices", "agents", "solver", "status", "verdict"),
    *("moves", "bound", "best", "ratio_low", "ratio_high", "ratio_at_least", "ratio_at_most"),
]


class Standing(StrEnum):
    HELD = "held"
    REFUTED = "refuted"
    UNDECIDED = "undecided"
    NO_OPTIMUM = "no-optimum"
    """The instance is proved unsolvable, so the claim says nothing about it."""


def judge(table: pd.DataFrame, solver: str, claim: float) -> pd.DataFrame:
    """The solver's rows of `with_reference`'s table, each with its `verdict`."""
    proofs = table[is_built_in(table) & table["status"].eq(Status.UNSOLVABLE) & ~table["refuted"]]
    unsolvable = set(proofs["instance"])
    own = table[table["solver"] == solver]
    verdicts = [
        Standing.NO_OPTIMUM if row["instance"] in unsolvable else _verdict(row, claim)
        for row in own.to_dict("records")
    ]
    stored = ["references"] if "references" in own else []
    return own.assign(verdict=[verdict.value for verdict in verdicts])[[*COLUMNS, *stored]]


def _verdict(row: Mapping[Hashable, Any], claim: float) -> Standing:
    if not row["solved"]:  # A plan left at a timeout is not the solver's last word.
        return Standing.UNDECIDED
    if exceeds(int(row["moves"]), claim, int(row["best"])):
        return Standing.REFUTED
    if exceeds(int(row["moves"]), claim, int(row["bound"])):
        return Standing.UNDECIDED
    return Standing.HELD


def sentence(verdicts: pd.DataFrame, instances: int) -> str:
    """The answer over all `instances`, of which some may have no row yet."""
    counts = Counter(verdicts["verdict"])
    held, refuted, void = (
        counts[v] for v in (Standing.HELD, Standing.REFUTED, Standing.NO_OPTIMUM)
    )
    total = instances - void
    undecided = total - held - refuted
    if total == 0:
        return "undecided, since every instance is proved unsolvable."
    if held == total:
        text = f"held on all {total} instances."
    else:
        parts = {"refuted": refuted, "undecided": undecided, "held": held}
        first, *rest = (f"{word} on {count}" for word, count in parts.items() if count)
        text = "; ".join([f"{first} of {total} instances", *rest]) + "."
    if undecided:
        text += f" Undecided because: {_causes(verdicts, instances - len(verdicts))}."
    if void:
        text += f" Left out, as proved unsolvable: {void}."
    return text


def _causes(verdicts: pd.DataFrame, not_run: int) -> str:
    causes = Counter(
        "optimum not known closely enough, try a longer --timeout"
        if status in (Status.OPTIMAL, Status.SOLVED)
        else f"the solver's status is {status}"
        for status in verdicts["status"][verdicts["verdict"] == Standing.UNDECIDED]
    )
    causes += Counter({"not run yet": not_run})
    return "; ".join(f"{cause} ({count})" for cause, count in causes.items())
