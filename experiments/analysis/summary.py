"""One line of statistics for each family, agent count and solver. Every run is accounted for."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any

import pandas as pd

from experiments.analysis.intervals import mean_of
from experiments.harness.results.rows import CUT_OFF
from mapf import Status

UNFINISHED = tuple(
    status.value for status in Status if status not in (Status.OPTIMAL, Status.SOLVED)
)


def summarise(table: pd.DataFrame, measures: Sequence[str] = ("moves", "ratio")) -> pd.DataFrame:
    """Counts by status, and each measure's mean with its interval (`_ci_low`, `_ci_high`).

    A measure is averaged over the `solved` runs. `seconds` is averaged over all that were tried,
    so where some timed out it is a lower bound.

    The *mean ratio* is the mean of moves / optimum over the solved instances. It lies from
    `ratio_at_least` to `ratio_at_most`, and the worst single ratio from `worst_at_least` to
    `worst_at_most`. The mean optimum, over all instances, lies from `bound` to `best`. `ratio` and
    `ratio_worst` cover only the `pairs`: the solved instances whose optimum is known.
    """
    lines = []
    for (family, agents, solver), runs in table.groupby(["family", "agents", "solver"], sort=False):
        solved, statuses = runs[runs["solved"]], Counter(runs["status"])
        line: dict[str, Any] = {
            "family": family,
            "vertices": runs["vertices"].max(),
            "agents": agents,
            "solver": solver,
            "runs": len(runs),
            "solved": len(solved),
            **{status: statuses[status] for status in UNFINISHED},
            **_estimate("seconds", runs["seconds"]),
        }
        for measure in measures:
            line |= _estimate(measure, solved[measure])
        if "ratio" in measures:
            line |= {
                "pairs": solved["ratio"].count(),
                "ratio_worst": solved["ratio"].max(),
                **_estimate("ratio_at_least", solved["ratio_at_least"]),
                **_estimate("ratio_at_most", solved["ratio_at_most"]),
                "worst_at_least": solved["ratio_at_least"].max(),
                "worst_at_most": solved["ratio_at_most"].max(),
                "proved": runs["optimum"].count(),
                "bound": runs["bound"].mean(),
                "best": runs["best"].mean(skipna=False),
            }
        line |= _limits(runs)
        if "references" in runs:
            line["references"] = next(iter(runs["references"].dropna()), None)
        lines.append(line)
    summary = pd.DataFrame(lines)
    # The released names, `_low` and `_high`, keep their places. In rows, those are proven limits.
    limits = summary.filter(regex="_ci_(low|high)$")
    return summary.rename(
        columns={name: name.replace("_ci_", "_") for name in limits.columns}
    ).join(limits)


def _limits(runs: pd.DataFrame) -> dict[str, float]:
    """A run that finished would have done so under any longer limit, but a timeout might not."""
    limits = runs.reindex(columns=["limit"])["limit"]
    cut_off = limits.where(runs["status"].isin(CUT_OFF), limits.max())
    return {"limit_shortest": cut_off.min(), "limit_longest": limits.max()}


def shortest_limit(summary: pd.DataFrame, longest: float) -> float:
    """The time that every run which timed out has had, in a folder whose limit is `longest`."""
    limits = summary["limit_shortest"][summary[list(CUT_OFF)].any(axis=1)]
    return float(min([longest, *limits.dropna()]))


def limit_text(summary: pd.DataFrame, longest: float) -> str:
    """`60 s`, or `1.5 to 60 s` if some timeouts had less."""
    shortest = shortest_limit(summary, longest)
    return f"{shortest:g} to {longest:g} s" if shortest < longest else f"{longest:g} s"


def _estimate(name: str, values: pd.Series[float]) -> dict[str, float]:
    mean, low, high = mean_of(values.dropna(), floor=1 if name.startswith("ratio") else 0)
    return {name: mean, f"{name}_ci_low": low, f"{name}_ci_high": high}
