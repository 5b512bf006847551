"""Four charts for each family: moves, ratio to the optimum, run time, and timeouts."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from experiments.analysis.curves import Look, add_caption, add_legend, add_note, draw_mean
from experiments.analysis.reference import is_built_in, measure_of
from experiments.analysis.style import BLACK, GREY, figure, log_scale, looks
from experiments.harness import Aim
from experiments.optimality.verdict import PAPER_AGENTS, PAPER_RATIO
from mapf import Status

_TITLES = ("Plan length", "Ratio to the optimum", "Run time", "Timeouts")
_WORST: Look = {"linestyle": ":", "linewidth": 1.2}
_RANGE: Look = {"linewidth": 3, "alpha": 0.5, "solid_capstyle": "butt"}
_BAR_GAP = 0.5


@dataclass(frozen=True)
class Comparison:
    summary: pd.DataFrame
    solvers: Sequence[str]
    inexact: Set[str]
    timeout: float
    aim: Aim

    @classmethod
    def of(cls, table: pd.DataFrame, summary: pd.DataFrame, settings: Mapping[str, Any]) -> Self:
        # An exact solver's ratio is 1 by definition, and would only clutter the chart.
        exact = is_built_in(table) & table["status"].eq(Status.OPTIMAL)
        inexact = set(table.loc[table["solved"] & ~exact, "solver"])
        return cls(
            summary, list(settings["solvers"]), inexact, settings["timeout"], Aim.of(settings)
        )

    def series(self, family: str) -> Iterator[tuple[str, pd.DataFrame, Look]]:
        lines = self.summary[self.summary["family"] == family]
        for solver, look in looks(self.solvers).items():
            yield solver, lines[lines["solver"] == solver].sort_values("agents"), look

    def comparable(self, lines: pd.DataFrame) -> pd.DataFrame:
        """Leave out an exact solver's lines where another exact solver finished more instances.

        Its mean would cover only the easy ones, and so seem to beat the optimum.
        """
        exact = self.summary[~self.summary["solver"].isin(self.inexact)]
        most = exact.groupby(["family", "agents"])["solved"].transform("max")
        return lines.drop(exact.index[exact["solved"] < most], errors="ignore")


def draw_overview(comparison: Comparison, stem: Path) -> None:
    """A row of charts for each family."""
    families = comparison.summary["family"].unique()
    with figure(stem, 11.5, 0.9 + 2.6 * len(families)) as canvas:
        grid = canvas.subplots(len(families), len(_TITLES), squeeze=False, sharex="row")
        for family, row in zip(families, grid, strict=True):
            _draw_charts(comparison, family, list(row))
            row[0].annotate(
                family,
                (0, 0.5),
                xycoords=row[0].yaxis.label,
                xytext=(-12, 0),
                textcoords="offset points",
                rotation=90,
                ha="center",
                va="center",
                size="large",
                weight="bold",
            )
        for axes, title in zip(grid[0], _TITLES, strict=True):
            axes.set_title(title, size="large")
        _explain(canvas, comparison, "", " ")


def draw_family(comparison: Comparison, family: str, stem: Path) -> None:
    """One family, to fit a page's width (the paper's Figures 7 and 8)."""
    with figure(stem, 7, 6.2) as canvas:
        charts = list(canvas.subplots(2, 2, sharex=True).flat)
        _draw_charts(comparison, family, charts)
        for axes, title in zip(charts, _TITLES, strict=True):
            axes.set_title(title)
            axes.tick_params(labelbottom=True)
        _explain(canvas, comparison, f"{family}. ", "\n")


def _draw_charts(comparison: Comparison, family: str, charts: Sequence[Axes]) -> None:
    moves, ratio, seconds, timeouts = charts
    inexact = [solver for solver in comparison.solvers if solver in comparison.inexact]
    for solver, lines, look in comparison.series(family):
        draw_mean(moves, comparison.comparable(lines), "agents", measure_of(lines), look)
        draw_mean(seconds, lines, "agents", "seconds", look)
        if solver in inexact:
            aside = _BAR_GAP * (inexact.index(solver) - (len(inexact) - 1) / 2)
            _draw_ratio(ratio, lines, look, aside)
        _draw_timeouts(timeouts, lines, look)
    agents = comparison.summary.loc[comparison.summary["family"] == family, "agents"]
    if agents.min() <= PAPER_AGENTS and comparison.aim.is_default:
        _draw_paper_ratio(ratio, agents.min(), min(agents.max(), PAPER_AGENTS))
    ratio.axhline(1, color=GREY, linewidth=0.8, zorder=1)
    ratio.update_datalim([(agents.min(), 1), (agents.min(), 2)])
    seconds.axhline(comparison.timeout, color=GREY, linewidth=0.8, linestyle="--", zorder=1)
    seconds.update_datalim([(agents.min(), 1.8 * comparison.timeout)])
    add_note(seconds, f"limit: {comparison.timeout:g} s", agents.min(), comparison.timeout, GREY)
    timeouts.set_ylim(-5, 114)
    if comparison.summary.loc[agents.index, Status.SKIPPED].any():
        add_note(timeouts, "skipped after a curve ends", agents.min(), 101, GREY)
    noun = comparison.aim.noun
    for axes, label in zip(
        charts, (noun, f"{noun} / optimum", "seconds", "% of runs"), strict=True
    ):
        axes.set(xlabel="agents", ylabel=label)
    for axes in (moves, ratio, seconds):
        log_scale(axes)


def _draw_ratio(axes: Axes, lines: pd.DataFrame, look: Look, aside: float) -> None:
    draw_mean(axes, lines, "agents", "ratio", look, counted="pairs")
    axes.plot(lines["agents"], lines["ratio_worst"], color=look["color"], **_WORST)
    open_ = lines[(lines["pairs"] < lines["solved"]) & (lines["ratio_at_most"] < float("inf"))]
    for agents, low, high in open_[["agents", "ratio_at_least", "ratio_at_most"]].to_numpy():
        axes.plot([agents + aside] * 2, [low, high], color=look["color"], **_RANGE)


def _draw_paper_ratio(axes: Axes, first: int, last: int) -> None:
    axes.plot([first - 0.4, last + 0.4], [PAPER_RATIO] * 2, "--", color=BLACK, linewidth=1)
    axes.update_datalim([(first, 1.3 * PAPER_RATIO)])
    add_note(axes, f"paper: {PAPER_RATIO}", first - 0.4, PAPER_RATIO, BLACK)


def _draw_timeouts(axes: Axes, lines: pd.DataFrame, look: Look) -> None:
    tried = lines[lines[Status.SKIPPED] < lines["runs"]]
    share = 100 * tried[Status.TIMEOUT] / (tried["runs"] - tried[Status.SKIPPED])
    axes.plot(tried["agents"], share, **look)


def _explain(canvas: Figure, comparison: Comparison, opening: str, separator: str) -> None:
    add_legend(canvas, looks(comparison.solvers), columns=min(len(comparison.solvers), 5))
    fewest, most = comparison.summary["runs"].min(), comparison.summary["runs"].max()
    costs = "moves" if comparison.aim.is_default else "costs"
    runs = str(most) if fewest == most else f"{fewest} to {most}"
    if not comparison.aim.is_default:
        opening += f"{str(comparison.aim).capitalize()}. "
    add_caption(
        canvas,
        f"{opening}Means of {runs} instances with 95% confidence bands.{separator}"
        f"Hollow marks: some runs or proofs did not finish; {costs} and ratios cover the rest.\n"
        "Dotted: the worst ratio. "
        "Bars: the range of the mean ratio over all instances, where some optima are unproved.",
    )
