"""Drawing means: a line, its confidence band, and hollow marks where runs are missing."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from experiments.analysis.style import GREY, log_scale
from experiments.analysis.summary import UNFINISHED

Look = Mapping[str, Any]

SECONDS = "wall-clock seconds"
FEWEST_FOR_A_BAND = 3


def draw_mean(axes: Axes, lines: pd.DataFrame, x: str, measure: str, look: Look) -> None:
    """Plot one series. A point that lacks runs is hollow, and has no band."""
    lines = lines[lines[measure].between(0, float("inf"), inclusive="neither")].sort_values(x)
    whole = lines["solved"] == lines["runs"]
    low, high = band_of(lines, measure)
    draw_band(axes, lines[x], low.where(whole), high, look)
    draw_line(axes, lines[x], lines[measure], whole, look)


def band_of(lines: pd.DataFrame, measure: str) -> tuple[pd.Series[float], pd.Series[float]]:
    """The mean's interval, carried to its logarithm by the delta method.

    Student's own may reach below zero, where a logarithmic axis would have to cut it off.
    """
    means = lines[measure].where(lines["solved"] >= FEWEST_FOR_A_BAND)
    factor = math.e ** (lines[f"{measure}_high"] / means - 1)
    return means / factor, means * factor


def draw_band(
    axes: Axes, xs: pd.Series[int], low: pd.Series[float], high: pd.Series[float], look: Look
) -> None:
    axes.fill_between(xs, low, high, color=look["color"], alpha=0.15, linewidth=0)


def draw_line(
    axes: Axes, xs: pd.Series[int], means: pd.Series[float], filled: pd.Series[bool], look: Look
) -> None:
    axes.plot(xs, means, color=look["color"], linewidth=1)
    axes.plot(xs, means.where(filled), **look)
    axes.plot(xs[~filled], means[~filled], **{**look, "linestyle": ""}, markerfacecolor="white")
    axes.xaxis.set_major_locator(
        MaxNLocator(6, integer=True, steps=[1, 2, 4, 5, 10], min_n_ticks=1)
    )


def add_legend(canvas: Figure, entries: Mapping[str, Look], columns: int) -> None:
    handles = [Line2D([], [], **look) for look in entries.values()]
    canvas.legend(handles, list(entries), loc="outside upper center", ncols=columns)


def add_caption(canvas: Figure, text: str) -> None:
    canvas.supxlabel(text, fontsize="small", color=GREY)


def draw_chart(
    axes: Axes, summary: pd.DataFrame, x: str, measure: str, series: Mapping[str, Look]
) -> None:
    """Each solver's mean on a logarithmic scale, with a count beside any point that lacks runs."""
    for solver, look in series.items():
        lines = summary[summary["solver"] == solver]
        draw_mean(axes, lines, x, measure, look)
        short = lines[(lines["solved"] < lines["runs"]) & (lines[measure] > 0)]
        for at, mean, solved, runs in short[[x, measure, "solved", "runs"]].to_numpy():
            add_note(axes, f"{solved:.0f}/{runs:.0f}", at, mean, look["color"])
    axes.set(xlabel=x, ylabel=SECONDS if measure.endswith("seconds") else "moves")
    log_scale(axes)


def coverage(summary: pd.DataFrame, timeout: float) -> str:
    """A caption that says how many runs each point rests on, and how many are missing."""
    missing = [f"{summary[s].sum()} {s}" for s in UNFINISHED if summary[s].sum()]
    fate = f"Hollow marks lack runs: {', '.join(missing)}" if missing else "Every run finished"
    return (
        f"Means of {summary['runs'].max()} instances with 95% confidence bands.\n"
        f"{fate} (limit: {timeout:g} s)."
    )


def add_note(axes: Axes, text: str, x: float, y: float, colour: str) -> None:
    axes.annotate(
        text, (x, y), (1, 4), textcoords="offset points", color=colour, size="small"
    ).set_in_layout(False)
