"""The comparison as text, 80 columns wide."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import pandas as pd

from experiments.analysis.summary import UNFINISHED
from experiments.harness import Aim
from mapf import Status

_WIDTHS = {
    **{"agents": 8, "solved": 8, "timeouts": 10, "moves": 8, "seconds": 9},
    **{"ratio": 13, "worst": 7, "pairs": 6, "range": 11},
}

_KEY = """\
{measure:8} mean{what} over the solved instances
seconds  mean over all that were tried; > where some hit the limit of {timeout:g} s
ratio    {measure} / optimum: mean, 95% interval and worst, over the instances that
         were solved and have a proven optimum; pairs is how many those are
range    where some optimum is unknown, the mean ratio over all solved instances
         lies in this range ({measure} / best plan, to {measure} / lower bound)
"""


def table_of(summary: pd.DataFrame, solvers: Sequence[str], timeout: float, aim: Aim) -> str:
    measure, what = ("moves", "") if aim.is_default else ("cost", f" {aim}")
    headings = [measure if name == "moves" else name for name in _WIDTHS]
    summary = summary.rename(columns={measure: "moves"})
    text = []
    for family, lines in summary.groupby("family", sort=False):
        text += ["", str(family), _columns(headings), "-" * sum(_WIDTHS.values())]
        for solver in solvers:
            own = lines[lines["solver"] == solver]
            skipped = own[Status.SKIPPED] == own["runs"]
            text += [solver, *map(_line, own[~skipped].to_dict("records"))]
            if skipped.any():
                text.append(f"  skipped from {own['agents'][skipped].min()} agents on")
    return "\n".join([*text, "", _KEY.format(timeout=timeout, measure=measure, what=what)])


def _line(line: Mapping[Hashable, Any]) -> str:
    margin = line["ratio_high"] - line["ratio"]
    span = f"{_short(line['ratio_at_least'])}-{_short(line['ratio_at_most'])}"
    cells = [
        str(line["agents"]),
        f"{line['solved']}/{line['runs']}",
        str(line[Status.TIMEOUT]),
        _number(line["moves"], 1 if line["moves"] < 10_000 else 0),
        (">" if line[Status.TIMEOUT] else "") + _number(line["seconds"], 3),
        _number(line["ratio"], 2) + (f" +-{_short(margin)}" if margin > 0 else ""),
        _number(line["ratio_worst"], 2),
        str(line["pairs"]),
        span if line["pairs"] < line["solved"] else "",
    ]
    others = [f"{line[s]} {s}" for s in UNFINISHED if line[s] and s != Status.TIMEOUT]
    return "  ".join([_columns(cells), *others])


def _columns(cells: Sequence[str]) -> str:
    padded = (f" {cell}".rjust(width) for cell, width in zip(cells, _WIDTHS.values(), strict=True))
    return "".join(padded).rstrip()


def _number(value: float, decimals: int) -> str:
    return "-" if math.isnan(value) else f"{value:.{decimals}f}"


def _short(value: float) -> str:
    return _number(value, 2 if value < 10 else 1)
