"""Everything that the comparison shows, made from its folder alone."""

from __future__ import annotations

import sys
import textwrap
import warnings
from dataclasses import asdict, replace
from pathlib import Path

import pandas as pd

from experiments.analysis.faulty_rows import report_trouble
from experiments.analysis.latex import file_stems
from experiments.analysis.narrowing import narrowing_note, own_rows, read_narrowed
from experiments.analysis.records import new_records
from experiments.analysis.reference import measure_of
from experiments.analysis.results import settings_of, write_table
from experiments.analysis.summary import summarise
from experiments.analysis.tables import TABLE
from experiments.harness import Aim, HarnessError
from experiments.harness.results.rows import RESULTS
from experiments.optimality import baseline as pairing
from experiments.optimality.comparison import Comparison
from experiments.optimality.design import NAME
from experiments.optimality.figures import draw_family, draw_overview
from experiments.optimality.table import KEY, table_of
from experiments.optimality.verdict import answer
from experiments.optimality.view import View, baseline_in, solvers_in

MOST_SIZES = 4
"""Files that differ in more sizes than this, and are not in subfolders, are shown as one family."""
MOST_IN_OVERVIEW = 8
WIDTH = 80
PAIRED = "comparison.csv"


def report(
    folder: Path, view: View, solvers: str | None = None, baseline: str | None = None
) -> None:
    """`solvers` chooses those to show, as the flag does. summary.csv always has them all."""
    settings = settings_of(folder, NAME)
    known = list(settings["solvers"])
    chosen = solvers_in(solvers, known)
    baseline = baseline_in(baseline, known, chosen)
    table = read_narrowed(folder)
    rows, aim, measures = own_rows(table), Aim.of(settings), (measure_of(table), "ratio")
    if not rows["solver"].isin(chosen).any():
        raise HarnessError(f"{folder} has no rows of {', '.join(chosen)} yet.")
    summary = summarise(rows, measures)
    write_table(
        summary if aim.is_default else summary.assign(**asdict(aim)), folder / "summary.csv"
    )
    whole = Comparison.of(rows, summary, settings)
    shown = as_shown(whole, rows).only(chosen)
    _draw(shown, folder, view)
    means = table_of(shown)
    means.save(folder / TABLE)

    key = f"{KEY.format(noun=aim.noun)}\n{narrowing_note(table)}"
    print(_wrapped(answer(whole.only(chosen))), means, _wrapped(key), sep="\n\n")
    files = f"{NAME}.png and .pdf, {TABLE}, summary.csv, results.csv"
    if baseline is None:
        _warn_if_stale(folder)
    else:
        _report_against(baseline, rows, shown, folder)
        files += f", {PAIRED} and .tex"
    print(f"In {folder}: {files}.")
    if news := new_records(table):
        print(news)
    if report_trouble(table, folder):
        sys.exit(1)


def _report_against(name: str, rows: pd.DataFrame, shown: Comparison, folder: Path) -> None:
    lines = pairing.against(rows, shown, name)
    write_table(lines, folder / PAIRED)
    table = pairing.table_against(lines, shown)
    table.save((folder / PAIRED).with_suffix(".tex"))
    print("", table, "", _wrapped(pairing.KEY), sep="\n")


def _warn_if_stale(folder: Path) -> None:
    path = folder / PAIRED
    if path.exists() and path.stat().st_mtime < (folder / RESULTS).stat().st_mtime:
        warnings.warn(f"{path} is older than the rows. Give --baseline to remake it.", stacklevel=2)


def as_shown(whole: Comparison, rows: pd.DataFrame) -> Comparison:
    if not _are_assorted_files(rows):
        return whole
    pooled = rows.assign(family="All instances")
    return replace(whole, summary=summarise(pooled, (measure_of(rows), "ratio")))


def _are_assorted_files(rows: pd.DataFrame) -> bool:
    by_size = rows["family"] == rows["vertices"].astype(str) + " vertices"
    return bool((by_size & rows["seed"].isna()).all()) and rows["family"].nunique() > MOST_SIZES


def _draw(comparison: Comparison, folder: Path, view: View) -> None:
    first = comparison.only(families=comparison.families[:MOST_IN_OVERVIEW])
    draw_overview(first, folder / NAME, view)
    stems = file_stems(family.lower().replace(" ", "-")[:50] for family in comparison.families)
    for family, stem in zip(comparison.families, stems, strict=True):
        draw_family(comparison, family, folder / f"{NAME}-{stem}", view)


def _wrapped(text: str) -> str:
    lines = (textwrap.fill(line, WIDTH, break_on_hyphens=False) for line in text.splitlines())
    return "\n".join(lines)
