"""The comparison as text: one compact table for each family. summary.csv has the rest."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Any

import pandas as pd

from experiments.analysis.summary import UNFINISHED
from experiments.optimality.comparison import Comparison, span
from mapf import Status

_Line = Mapping[Hashable, Any]
_GAP = "   "

KEY = (
    "A mean ratio is the mean of {noun} / optimum. Where not every optimum is proved, it lies in "
    "the range shown: from the best known plans to the lower bounds."
)


def table_of(comparison: Comparison, family: str) -> str:
    lines = comparison.lines_of(family)
    counts = lines.groupby("agents")[["proved", "runs"]].max()
    proved = counts["proved"].astype(str) + "/" + counts["runs"].astype(str)
    ratios, timeouts = {}, {}
    for solver, own, _ in comparison.series(family):
        by_count = {line["agents"]: line for line in own.to_dict("records")}
        found = [by_count.get(agents) for agents in counts.index]
        if solver in comparison.inexact:
            ratios[solver] = [_ratio(line) for line in found]
        if solver not in comparison.inexact or own[Status.TIMEOUT].any():
            timeouts[solver] = [_timeouts(line) for line in found]
    blocks = [
        _block("", {"agents": list(map(str, counts.index)), "proved": list(proved)}),
        *([_block("mean ratio", ratios)] if ratios else []),
        *([_block(f"timeouts ({comparison.timeout:g} s)", timeouts)] if timeouts else []),
    ]
    width = len(blocks[0][0])
    text = [family] if len(family) > width else []
    blocks[0][0] = ("" if text else family).ljust(width)
    text += [_GAP.join(row).rstrip() for row in zip(*blocks, strict=True)]
    return "\n".join([*text, *_other_endings(lines)])


def _block(heading: str, columns: Mapping[str, list[str]]) -> list[str]:
    """Columns under one heading, as lines of equal length."""
    cells = [[name, *values] for name, values in columns.items()]
    padded = [[cell.rjust(max(map(len, column))) for cell in column] for column in cells]
    rows = ["  ".join(row) for row in zip(*padded, strict=True)]
    width = max(len(heading), len(rows[0]))
    return [row.rjust(width) for row in (heading, *rows)]


def _ratio(line: _Line | None) -> str:
    if line is None or not line["solved"]:
        return "-"
    part = f" ({line['solved']} solved)" if line["solved"] < line["runs"] else ""
    return span(line["ratio_at_least"], line["ratio_at_most"], "-") + part


def _timeouts(line: _Line | None) -> str:
    if line is None:
        return "-"
    everywhere = (status for status in UNFINISHED if line[status] == line["runs"])
    return next((s for s in everywhere if s != Status.TIMEOUT), str(line[Status.TIMEOUT]))


def _other_endings(lines: pd.DataFrame) -> list[str]:
    others = [status for status in UNFINISHED if status not in (Status.TIMEOUT, Status.SKIPPED)]
    totals = lines.groupby("solver", sort=False)[others].sum()
    return [
        f"{solver}: {', '.join(f'{n} {status}' for status, n in counts.items() if n)}."
        for solver, counts in totals.iterrows()
        if counts.any()
    ]
