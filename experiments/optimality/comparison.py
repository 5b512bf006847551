"""What the tables and the figures are both made from."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from typing import Any, Self

import pandas as pd

from experiments.analysis.curves import Look
from experiments.analysis.records import stored_note
from experiments.analysis.reference import is_built_in
from experiments.analysis.style import looks
from experiments.analysis.summary import limit_text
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
    looks: Mapping[str, Look]
    """Each solver keeps its look when others are left out."""

    @classmethod
    def of(cls, table: pd.DataFrame, summary: pd.DataFrame, settings: Mapping[str, Any]) -> Self:
        exact = is_built_in(table) & table["status"].eq(Status.OPTIMAL)
        inexact = set(table.loc[table["solved"] & ~exact, "solver"])
        solvers = list(settings["solvers"])
        labelled = {solver: {**look, "label": solver} for solver, look in looks(solvers).items()}
        return cls(summary, solvers, inexact, settings["timeout"], Aim.of(settings), labelled)

    def only(self, solvers: Sequence[str] = (), families: Sequence[str] = ()) -> Self:
        """A part of it. The optima still rest on every solver's rows."""
        solvers, summary = solvers or self.solvers, self.summary
        kept = summary["solver"].isin(solvers) & summary["family"].isin(families or self.families)
        return replace(self, summary=summary[kept], solvers=solvers)

    @property
    def families(self) -> list[str]:
        return list(self.summary["family"].unique())

    @property
    def limit(self) -> str:
        return limit_text(self.summary, self.timeout)

    @property
    def subject(self) -> str:
        """A sentence on what is measured, or for the paper's moves on any stored references."""
        return (
            stored_note(self.summary) if self.aim.is_default else f"Plans are judged by {self.aim}."
        )

    def lines_of(self, family: str) -> pd.DataFrame:
        return self.summary[self.summary["family"] == family].sort_values("agents", kind="stable")

    def series(self, family: str) -> Iterator[tuple[str, pd.DataFrame, Look]]:
        lines = self.lines_of(family)
        for solver in self.solvers:
            yield solver, lines[lines["solver"] == solver], self.looks[solver]
