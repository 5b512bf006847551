"""The four charts of one family: cost, ratio to the optimum, run time, and timeouts."""

from __future__ import annotations

import math

import pandas as pd
from matplotlib.axes import Axes

from experiments.analysis import curves
from experiments.analysis.curves import Look, Mark, add_note, draw_band, draw_line, draw_mean
from experiments.analysis.reference import measure_of
from experiments.analysis.style import BLACK, GREY, log_scale
from experiments.analysis.summary import shortest_limit
from experiments.optimality.comparison import Comparison
from experiments.optimality.verdict import PAPER_AGENTS, PAPER_RATIO
from experiments.optimality.view import Panel
from mapf import Status

OPTIMUM: Look = {"color": BLACK, "marker": ".", "label": " optimum"}
"""No solver's name starts with a space."""
_HEADROOM = 3
"""Times the highest mean ratio. The band of three instances may reach far higher, and is cut."""


def draw_panel(axes: Axes, panel: Panel, comparison: Comparison, family: str, plain: bool) -> None:
    _CHARTS[panel](axes, comparison, family)
    axes.set_xlabel("agents")
    curves.whole_ticks(axes)
    if panel is Panel.RATIO and not plain:
        _draw_paper_ratio(axes, comparison, family)
    if panel is Panel.RATIO:
        ends = comparison.lines_of(family)[["ratio_at_least", "ratio_at_most"]].to_numpy()
        log_scale(axes, _HEADROOM * ends[ends < math.inf].max(initial=2))
    elif panel is not Panel.TIMEOUTS:
        log_scale(axes)


def _draw_costs(axes: Axes, comparison: Comparison, family: str) -> None:
    for solver, lines, look in comparison.series(family):
        if solver in comparison.inexact:
            draw_mean(axes, _representative(lines), "agents", measure_of(lines), look)
    _draw_optimum(axes, comparison.lines_of(family))
    axes.set_ylabel(comparison.aim.noun)


def _draw_ratios(axes: Axes, comparison: Comparison, family: str) -> None:
    for solver, lines, look in comparison.series(family):
        if solver in comparison.inexact:
            draw_ratio(axes, _representative(lines), "agents", look)
    fewest = comparison.lines_of(family)["agents"].min()
    axes.axhline(1, color=GREY, linewidth=0.8, zorder=1)
    axes.update_datalim([(fewest, 1), (fewest, 2)])
    axes.set_ylabel(f"{comparison.aim.noun} / optimum")


def _draw_times(axes: Axes, comparison: Comparison, family: str) -> None:
    for _, lines, look in comparison.series(family):
        draw_mean(axes, lines, "agents", "seconds", look)
    fewest = comparison.lines_of(family)["agents"].min()
    axes.axhline(comparison.timeout, color=GREY, linewidth=0.8, linestyle="--", zorder=1)
    axes.update_datalim([(fewest, 1.8 * comparison.timeout)])
    add_note(axes, f"limit: {comparison.limit}", fewest, comparison.timeout, GREY)
    axes.set_ylabel(curves.SECONDS)


def _draw_timeouts(axes: Axes, comparison: Comparison, family: str) -> None:
    for _, lines, look in comparison.series(family):
        tried = lines[lines[Status.SKIPPED] < lines["runs"]]
        share = 100 * tried[Status.TIMEOUT] / (tried["runs"] - tried[Status.SKIPPED])
        axes.plot(tried["agents"], share, **look)
    lines = comparison.lines_of(family)
    if lines[Status.SKIPPED].any():
        add_note(axes, "skipped after a curve ends", lines["agents"].min(), 101, GREY)
    mixed = shortest_limit(comparison.summary, comparison.timeout) < comparison.timeout
    limits = f"\nat {comparison.limit}" if mixed else ""
    axes.set(ylim=(-5, 114), ylabel=f"% of runs timed out{limits}")


_CHARTS = {
    Panel.MOVES: _draw_costs,
    Panel.RATIO: _draw_ratios,
    Panel.TIME: _draw_times,
    Panel.TIMEOUTS: _draw_timeouts,
}


def _representative(lines: pd.DataFrame) -> pd.DataFrame:
    """Leave out a mean that would rest on the one instance that a solver finished of several."""
    return lines[lines["solved"] >= lines["runs"].clip(upper=2)]


def _draw_optimum(axes: Axes, lines: pd.DataFrame) -> None:
    """Over all instances. An exact solver's own mean would cover only the easy ones."""
    lines = lines.sort_values(["agents", "runs"]).drop_duplicates("agents", keep="last")
    lines = lines[lines["best"] > 0]
    agents, best = lines["agents"], lines["best"]
    draw_band(
        axes, agents, lines["bound"].clip(lower=best.clip(upper=1)), best, OPTIMUM, Mark.UNPROVED
    )
    draw_line(axes, agents, best, lines["proved"] == lines["runs"], OPTIMUM)


def draw_ratio(axes: Axes, lines: pd.DataFrame, x: str, look: Look) -> None:
    lines = lines[lines["ratio_at_least"] < math.inf]
    xs, least, most = lines[x], lines["ratio_at_least"], lines["ratio_at_most"]
    low, _ = curves.band_of(lines, "ratio_at_least")
    _, high = curves.band_of(lines, "ratio_at_most")
    draw_band(axes, xs, low, high, look)
    draw_band(axes, xs, least, most, look, Mark.UNPROVED)
    # A line along either edge would pass for the ratio itself, too low or too high.
    middle = (least * most) ** 0.5
    middle = middle.where(middle < math.inf, least)
    draw_line(axes, xs, middle, lines["pairs"] == lines["runs"], look)


def _draw_paper_ratio(axes: Axes, comparison: Comparison, family: str) -> None:
    lines = comparison.lines_of(family)
    agents = lines["agents"][(lines["solver"] == "dibox") & (lines["solved"] > 0)]
    if not comparison.aim.is_default or not agents.le(PAPER_AGENTS).any():
        return
    first, last = agents.min() - 0.4, min(agents.max(), PAPER_AGENTS) + 0.4
    axes.plot([first, last], [PAPER_RATIO] * 2, "--", color=BLACK, linewidth=1)
    axes.update_datalim([(first, 1.3 * PAPER_RATIO)])
    add_note(axes, f"paper: {PAPER_RATIO}", first, PAPER_RATIO, BLACK)
