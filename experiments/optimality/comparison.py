"""What the tables and the figures are both made from."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from typing import Any, Self

import pandas as pd

from experiments.analysis.curves import Look
from experiments.analysis.reference import is_built_in
from experiments.analysis.style import looks
from experiments.harness import Aim
from mapf import Status


@dataclass(frozen=True)
class Comparison:
    summary: pd.DataFrame
    solvers: Sequence[str]
    inexact: Set[str]
    """Those that have a ratio worth showing. An exact solver's is 1 by definition."""
    timeout: float
    aim: Aim

    @classmethod
    def of(cls, table: pd.DataFrame, summary: pd.DataFrame, settings: Mapping[str, Any]) -> Self:
        exact = is_built_in(table) & table["status"].eq(Status.OPTIMAL)
        inexact = set(table.loc[table["solved"] & ~exact, "solver"])
        return cls(
            summary, list(settings["solvers"]), inexact, settings["timeout"], Aim.of(settings)
        )

    @property
    def families(self) -> list[str]:
        return list(self.summary["family"].unique())

    def lines_of(self, family: str) -> pd.DataFrame:
        return self.summary[self.summary["family"] == family].sort_values("agents", kind="stable")

    def series(self, family: str) -> Iterator[tuple[str, pd.DataFrame, Look]]:
        lines = self.lines_of(family)
        for solver, look in looks(self.solvers).items():
            yield solver, lines[lines["solver"] == solver], look


def span(low: float, high: float, between: str) -> str:
    """
    >>> span(2.001, 2.004, "-"), span(2, 2.5, " to ")
    ('2.00', '2.00 to 2.50')
    """
    return between.join(dict.fromkeys(f"{end:.2f}" for end in (low, high)))
