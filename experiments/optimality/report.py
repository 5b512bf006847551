"""Everything that the comparison shows, made from its folder alone."""

from __future__ import annotations

import sys
from dataclasses import asdict
from pathlib import Path

from experiments.analysis.reference import measure_of, with_reference
from experiments.analysis.results import read_results, settings_of, write_table
from experiments.analysis.summary import summarise
from experiments.analysis.trouble import report_trouble
from experiments.harness import Aim
from experiments.optimality.design import NAME
from experiments.optimality.figures import Comparison, draw_family, draw_overview
from experiments.optimality.table import table_of
from experiments.optimality.verdict import verdict

MOST_FAMILIES = 4
"""A folder of graphs with more sizes than this is drawn as one family."""


def report(folder: Path) -> None:
    settings = settings_of(folder, NAME)
    table = with_reference(read_results(folder))
    aim, measures = Aim.of(settings), (measure_of(table), "ratio")
    summary = summarise(table, measures)
    write_table(
        summary if aim.is_default else summary.assign(**asdict(aim)), folder / "summary.csv"
    )

    pooled = summary["family"].nunique() > MOST_FAMILIES
    drawn = summarise(table.assign(family="All instances"), measures) if pooled else summary
    comparison = Comparison.of(table, drawn, settings)
    draw_overview(comparison, folder / NAME)
    for family in drawn["family"].unique():
        draw_family(comparison, family, folder / f"{NAME}-{family.lower().replace(' ', '-')}")

    print(table_of(summary, comparison.solvers, comparison.timeout, aim))
    print(f"Figure: {folder / NAME}.png. Rows: {folder / 'results.csv'}.\n")
    our_bug = report_trouble(table, folder)
    print(verdict(summary, aim))
    if our_bug:
        sys.exit(1)
