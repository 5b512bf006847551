"""Drawing means: a line, its confidence band, and hollow marks where runs are missing."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from experiments.analysis.style import GREY

Look = Mapping[str, Any]


def draw_mean(
    axes: Axes, lines: pd.DataFrame, x: str, measure: str, look: Look, counted: str = "solved"
) -> None:
    """Plot one series. A point is hollow where its column `counted` falls short of `runs`."""
    lines = lines[lines[measure].between(0, float("inf"), inclusive="neither")].sort_values(x)
    whole = lines[counted] == lines["runs"]
    xs, means = lines[x], lines[measure]
    colour = look["color"]
    # A t interval can reach below zero, which a logarithmic axis cannot show.
    low = lines[f"{measure}_low"].clip(lower=means / 10).where(whole)
    limits = axes.dataLim.frozen()
    axes.fill_between(xs, low, lines[f"{measure}_high"], color=colour, alpha=0.15, linewidth=0)
    axes.dataLim.set(limits)  # The means set the scale; a wide band may run off the chart.
    axes.plot(xs, means, color=colour, linewidth=1)
    axes.plot(xs, means.where(whole), **look)
    axes.plot(xs[~whole], means[~whole], **{**look, "linestyle": ""}, markerfacecolor="white")
    axes.xaxis.set_major_locator(
        MaxNLocator(6, integer=True, steps=[1, 2, 4, 5, 10], min_n_ticks=1)
    )


def add_legend(canvas: Figure, entries: Mapping[str, Look], columns: int) -> None:
    handles = [Line2D([], [], **look) for look in entries.values()]
    canvas.legend(handles, list(entries), loc="outside upper center", ncols=columns)


def add_caption(canvas: Figure, text: str) -> None:
    canvas.supxlabel(text, fontsize="small", color=GREY)
