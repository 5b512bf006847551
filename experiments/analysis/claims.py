"""A claim of the paper, set beside what the rows say. Every word of a finding is computed."""

from __future__ import annotations

import math
from enum import StrEnum
from typing import NamedTuple

import pandas as pd

from experiments.analysis.intervals import Estimate, geometric_mean_of, growth_of
from experiments.harness.instances import PER_GRAPH


class Agreement(StrEnum):
    AGREES = "agrees"
    DIFFERS = "differs"
    UNDECIDED = "undecided"
    UNCLAIMED = "not claimed"


class Claim(NamedTuple):
    paper: str
    measured: str
    agreement: Agreement


def agreement(agrees: bool, differs: bool) -> Agreement:
    return Agreement.AGREES if agrees else Agreement.DIFFERS if differs else Agreement.UNDECIDED


def takes_more(paper: str, table: pd.DataFrame, measure: str, more: str, less: str) -> Claim:
    """Test that solver `more` takes more than `less`, on the instances that both solved.

    Instances on one graph are not independent, so each graph gives one ratio, of its totals.
    """
    solved = _with_graph(table[table["solved"]])
    wide = solved.pivot(index=["graph", "instance"], columns="solver", values=measure)
    pairs = wide.reindex(columns=[more, less]).dropna()
    totals = pairs.groupby("graph").sum()
    totals = totals[(totals > 0).all(axis="columns")]
    if totals.empty:
        return Claim(
            paper, f"No instance was solved by both {more} and {less}.", Agreement.UNDECIDED
        )
    left_out = (~pairs.index.get_level_values("graph").isin(totals.index)).sum()
    ratio = geometric_mean_of(totals[more] / totals[less])
    unit = "time" if measure.endswith("seconds") else "moves"
    measured = (
        f"`{more}` takes {_with_interval(ratio)} times the {unit} of `{less}`, on the "
        f"{len(pairs):,} of {table['instance'].nunique():,} instances that both solved."
    )
    if left_out:
        measured += f" The factor omits {left_out} of those, on graphs where one of them took none."
    return Claim(paper, measured, agreement(ratio.low > 1, ratio.high < 1))


def grows_below_cubic(paper: str, table: pd.DataFrame, measure: str, solver: str) -> Claim:
    """Fit each graph's mean against its number of vertices."""
    runs = table[table["solver"] == solver]
    solved = _with_graph(runs[runs["solved"]])
    means = solved.groupby("graph")[["vertices", measure]].mean()
    exponent = growth_of(means["vertices"], means[measure])
    if math.isnan(exponent.value):
        return Claim(paper, "Fewer than two sizes were solved.", Agreement.UNDECIDED)
    measured = (
        f"For `{solver}`, {measure} grow as vertices to the power {_with_interval(exponent)}, "
        f"fitted to the {len(solved):,} of {len(runs):,} instances that it solved."
    )
    return Claim(paper, measured, agreement(exponent.high < 3, exponent.low >= 3))


def _with_graph(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(graph=table["seed"] // PER_GRAPH)


def _with_interval(estimate: Estimate) -> str:
    interval = "" if math.isnan(estimate.low) else f" ({estimate.low:.2f} to {estimate.high:.2f})"
    return f"{estimate.value:.2f}{interval}"
