"""The charts laid out as figures, with a legend and a caption for just what they show."""

from __future__ import annotations

import itertools
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from experiments.analysis.curves import Mark, add_caption, add_legend, shows
from experiments.analysis.style import figure
from experiments.optimality.charts import OPTIMUM, draw_panel
from experiments.optimality.comparison import Comparison
from experiments.optimality.view import Panel, View
from mapf import Status

COLUMN, PAGE = 3.25, 7.0
"""Inches: one column of a two-column paper, and both."""
_OVERVIEW_WIDTHS = {1: COLUMN, 2: PAGE, 3: 8.9, 4: 11.5}
_MOST_LEGEND_COLUMNS = 5

_TITLES = {
    Panel.MOVES: "Plan length",
    Panel.RATIO: "Ratio to the optimum",
    Panel.TIME: "Run time",
    Panel.TIMEOUTS: "Timeouts",
}
_MEANINGS = {
    Mark.CONFIDENCE: "Light bands: 95% confidence.",
    Mark.HOLLOW: "Hollow marks: some runs or proofs did not finish.",
    Mark.UNPROVED: "Dark bands: where optima are unproved, the range of the true mean, from the "
    "best known plans to the lower bounds.",
}


def draw_overview(comparison: Comparison, stem: Path, view: View) -> None:
    """A row of charts for each family."""
    families, panels = comparison.families, view.panels or _telling(comparison)
    width, alone = _OVERVIEW_WIDTHS[len(panels)], len(panels) == 1
    with figure(stem, width, (2.35 if alone else 2.65) * len(families), small=alone) as canvas:
        grid = canvas.subplots(len(families), len(panels), squeeze=False, sharex="row")
        for family, row in zip(families, grid, strict=True):
            for axes, panel in zip(row, panels, strict=True):
                draw_panel(axes, panel, comparison, family, view.plain)
            if alone:
                row[0].set_title(textwrap.fill(family, 28))
            else:
                _name_row(row[0], family)
        for axes, panel in [] if alone else zip(grid[0], panels, strict=True):
            axes.set_title(_title(panel, comparison), size="large")
        _explain(canvas, comparison, panels, "", view.plain)


def draw_family(comparison: Comparison, family: str, stem: Path, view: View) -> None:
    """One family, to fit a page's width (the paper's Figures 7 and 8), or one chart a column's."""
    comparison = comparison.only(families=[family])
    panels = view.panels or _telling(comparison)
    rows, columns = (2, 2) if len(panels) == len(Panel) else (1, len(panels))
    small = columns != 2
    width = COLUMN if columns == 1 else PAGE
    with figure(stem, width, 2.35 if small else 2.7 * rows, small=small) as canvas:
        charts = canvas.subplots(rows, columns, squeeze=False, sharex=True).flat
        for axes, panel in zip(charts, panels, strict=True):
            draw_panel(axes, panel, comparison, family, view.plain)
            axes.set_title(_title(panel, comparison) * (columns > 1))
            axes.tick_params(labelbottom=True)
        _explain(canvas, comparison, panels, f"{family}.", view.plain)


def _telling(comparison: Comparison) -> list[Panel]:
    empty = {
        Panel.RATIO: comparison.inexact.isdisjoint(comparison.solvers),
        Panel.TIMEOUTS: not comparison.summary[Status.TIMEOUT].any(),
    }
    return [panel for panel in Panel if not empty.get(panel)]


def _title(panel: Panel, comparison: Comparison) -> str:
    counts_time = panel is Panel.MOVES and comparison.aim.objective != "moves"
    return "Plan cost" if counts_time else _TITLES[panel]


def _name_row(axes: Axes, family: str) -> None:
    axes.annotate(
        textwrap.fill(family, 20),
        (0, 0.5),
        xycoords=axes.yaxis.label,
        xytext=(-5, 0),
        textcoords="offset points",
        rotation=90,
        ha="right",
        va="center",
        multialignment="center",
        size="large",
        weight="bold",
    )


def _explain(
    canvas: Figure, comparison: Comparison, panels: Sequence[Panel], opening: str, plain: bool
) -> None:
    """Add the legend and the caption, and the height that they take."""
    drawn = {
        line.get_label()
        for axes in canvas.axes
        for line in axes.lines
        if np.isfinite(line.get_ydata()).any()
    }
    all_proved = comparison.summary["proved"].eq(comparison.summary["runs"]).all()
    entries = {solver: comparison.looks[solver] for solver in comparison.solvers if solver in drawn}
    # The space keeps it apart from a solver of that name.
    if OPTIMUM["label"] in drawn:
        entries["optimum " if all_proved else "best known plan "] = OPTIMUM
    parts: list[Artist] = [add_legend(canvas, entries, _MOST_LEGEND_COLUMNS)] if entries else []
    if not plain:
        sentences = filter(None, [opening, *_caption(canvas, comparison, panels)])
        parts.append(add_caption(canvas, " ".join(sentences)))
    height = sum(part.get_window_extent().height for part in parts) / canvas.dpi
    canvas.set_figheight(canvas.get_figheight() + height)


def _longest_limit(comparison: Comparison) -> str:
    """Who had it, if only one solver did. Its curve of timeouts would otherwise mislead."""
    summary = comparison.summary
    longest = summary["limit_longest"].eq(comparison.timeout)
    solvers, agents = summary["solver"][longest].unique(), summary["agents"][longest]
    if longest.all() or len(solvers) != 1:
        return ""
    counts = " to ".join(map(str, dict.fromkeys((agents.min(), agents.max()))))
    return (
        f"{solvers[0]} had up to {comparison.timeout:g} s with {counts} agents, and other runs "
        f"{summary['limit_longest'][~longest].max():g} s."
    )


def _caption(canvas: Figure, comparison: Comparison, panels: Sequence[Panel]) -> Iterator[str]:
    yield comparison.subject
    fewest, most = comparison.summary["runs"].min(), comparison.summary["runs"].max()
    runs = str(most) if fewest == most else f"{fewest} to {most}"
    yield f"Means of {runs} instances." if most > 1 else "One instance to a point."
    if {Panel.TIME, Panel.TIMEOUTS} & set(panels):
        yield _longest_limit(comparison)
    yield from (meaning for mark, meaning in _MEANINGS.items() if shows(canvas, mark))
    charts = zip(canvas.axes, itertools.cycle(panels))
    if any(panel is Panel.RATIO and shows(axes, Mark.UNPROVED) for axes, panel in charts):
        yield "A ratio's line runs through its middle."
