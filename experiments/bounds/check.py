"""The check as a table, a figure and saved refutations, made from the result folder alone."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote

import pandas as pd
from matplotlib.ticker import MaxNLocator

import mapf
from experiments.analysis import style
from experiments.analysis.curves import add_caption
from experiments.analysis.faulty_rows import report_trouble
from experiments.analysis.latex import file_stems
from experiments.analysis.narrowing import narrowing_note, read_narrowed
from experiments.analysis.records import new_records, plan_file, plan_of, stored_note
from experiments.analysis.results import FINISHED, settings_of, write_table
from experiments.analysis.tables import BLANK, TABLE, Group, Section, Table, span
from experiments.bounds.evidence import Evidence, how_to_replay
from experiments.bounds.verdict import Standing, judge, sentence
from experiments.harness import Aim, HarnessError
from experiments.harness.results.folder import file_name, instance_path, read_record
from experiments.optimality import design

NAME = "bounds"
DEFAULT_SOLVER = "dibox"
MOST_DRAWN = 100
"""Vertices. On more, a page cannot show where two plans differ."""

_LOOKS = {
    Standing.HELD: (style.BLUE, "o"),
    Standing.REFUTED: (style.VERMILION, "X"),
    Standing.UNDECIDED: (style.GREY, "^"),
}
_KEY = """\
proved  instances whose optimum is known
mean    the mean of moves / optimum, over the instances that the solver finished
worst   the highest such ratio; either is a range where optima are unproved
"""


@dataclass(frozen=True)
class Check:
    """One claim, judged on a folder's rows. `verdicts` has the worst instance first."""

    folder: Path
    claim: float
    solver: str
    reference: str
    instances: int
    rows: pd.DataFrame
    verdicts: pd.DataFrame
    swapped: bool
    """Whether `solver` was the reference when the folder was first run."""
    borrowed: bool
    """Whether the folder is one of `experiments.optimality`, which need not have kept plans."""

    @classmethod
    def of(
        cls, folder: Path, claim: float, solver: str | None = None, rows: pd.DataFrame | None = None
    ) -> Check:
        """By default, for the solver that the folder was first run for, and on its own rows."""
        borrowed = read_record(folder)["settings"]["experiment"] == design.NAME
        settings = settings_of(folder, design.NAME if borrowed else NAME)
        if not (aim := Aim.of(settings)).is_default:
            raise HarnessError(
                f"A claim is about moves under the pebble rule, but {folder} measures {aim}."
            )
        solvers, instances = list(settings["solvers"]), settings["instances"]["count"]
        solver = solver or (DEFAULT_SOLVER if borrowed else solvers[0])
        if solver not in solvers:
            raise HarnessError(
                f"{folder} has no solver {solver}. Give --solver one of {', '.join(solvers)}."
            )
        reference = next((other for other in solvers if other != solver), solver)
        rows = read_narrowed(folder) if rows is None else rows
        verdicts = judge(rows, solver, claim)
        verdicts = verdicts.sort_values("ratio_at_least", ascending=False, kind="stable")
        return cls(
            folder,
            claim,
            solver,
            reference,
            instances,
            rows,
            verdicts,
            solver != solvers[0],
            borrowed,
        )

    @property
    def out(self) -> Path:
        """Rows serve any claim, so each claim's findings have a folder of their own."""
        solvers = list(read_record(self.folder)["settings"]["solvers"])
        stem = file_stems(name[:50] for name in solvers)[solvers.index(self.solver)]
        whose = f"-{stem}" * (self.borrowed and self.solver != DEFAULT_SOLVER)
        return self.folder / f"ratio-{str(self.claim).removesuffix('.0')}{whose}"

    @property
    def wording(self) -> str:
        return f"Claim: {self.solver} makes at most {self.claim:.15g} times the fewest moves."

    @property
    def finished(self) -> pd.DataFrame:
        return self.verdicts[self.verdicts["status"].isin(FINISHED)]

    def load(self, name: str) -> mapf.Instance:
        return mapf.load(instance_path(self.folder, name))


def report_check(check: Check) -> bool:
    """Write and print the findings. Returns whether a built-in solver was shown to be wrong."""
    check.out.mkdir(exist_ok=True)
    refutations = list(_save_refutations(check))
    write_table(check.verdicts, check.out / "verdicts.csv")
    _draw(check)
    table = _table(check)
    table.save(check.out / TABLE)
    if not check.borrowed:  # That has its own table.
        table.save(check.folder / TABLE)
    print(f"\n{table}\n\n{_KEY}")
    notes = stored_note(check.rows), narrowing_note(check.rows), new_records(check.rows)
    for note in filter(None, notes):
        print(note)
    our_bug = report_trouble(check.rows, check.folder)
    print(f"Check: {sentence(check.verdicts, check.instances)}")
    if refutations:
        print(refutations[0])
    print(f"In {check.out}: verdicts.csv (each instance), ratios.png and .pdf, {TABLE}.")
    return our_bug


def _save_refutations(check: Check) -> Iterator[str]:
    """Yields what to say of each, if it is the worst."""
    names = check.verdicts["instance"][check.verdicts["verdict"] == Standing.REFUTED]
    stems = file_stems(unquote(file_name(name)) for name in names)  # That shortens a long name.
    for name, stem in zip(names, stems, strict=True):
        rows = check.rows[check.rows["instance"] == name]
        shortest = rows[rows["moves"] == rows["best"]].iloc[0]
        own = rows[rows["solver"] == check.solver].iloc[0]
        if check.borrowed and not (plan_file(own).exists() and plan_file(shortest).exists()):
            yield (
                f"The worst has {own['moves']:.0f} moves where {shortest['moves']:.0f} suffice. "
                "Its plans were not kept. To save and draw them, copy "
                f"{instance_path(check.folder, name)} to a new folder, and give that as "
                "--instances."
            )
            continue
        instance = check.load(name)
        try:
            evidence = Evidence(instance, plan_of(own, instance), plan_of(shortest, instance))
            if not evidence.refutes(check.claim):
                raise mapf.InvalidPlan("Their lengths are not those in results.csv.")
            place = check.out / "refutations" / stem
            evidence.save(place)
        except mapf.InvalidPlan as error:
            raise HarnessError(
                f"The plans of {name} in {check.folder} are damaged. {error}"
            ) from None
        if name == names.iloc[0] and len(instance.graph) <= MOST_DRAWN:
            evidence.illustrate(place, check.solver)
        yield f"The worst has {evidence}. {how_to_replay(place)}"


def _table(check: Check) -> Table:
    by_family = check.verdicts.sort_values("vertices", kind="stable").groupby("family", sort=False)
    sections = [
        Section(str(family), [_row(rows) for _, rows in own.groupby("agents")])
        for family, own in by_family
    ]
    groups = [
        Group("", ["agents"]),
        Group("instances", [*_LOOKS, "proved"]),
        Group("ratio", ["mean", "worst"]),
    ]
    return Table(groups, sections, f"{check.wording} {stored_note(check.rows)}".rstrip())


def _row(rows: pd.DataFrame) -> list[str]:
    ends = rows.loc[rows["status"].isin(FINISHED), ["ratio_at_least", "ratio_at_most"]]
    counts = [(rows["verdict"] == verdict).sum() for verdict in _LOOKS]
    proved = (rows["bound"] == rows["best"]).sum()
    ratios = [BLANK if ends.empty else span(*pair) for pair in (ends.mean(), ends.max())]
    return [*map(str, (rows["agents"].iloc[0], *counts, proved)), *ratios]


def _draw(check: Check) -> None:
    shown = check.finished[check.finished["ratio_at_least"] < math.inf]
    with style.figure(check.out / "ratios", 6.4, 3.8) as canvas:
        axes = canvas.subplots()
        axes.axhline(
            check.claim, color=style.BLACK, linestyle="--", label=f"claim: {check.claim:g}"
        )
        for verdict, (colour, marker) in _LOOKS.items():
            rows = shown[shown["verdict"] == verdict]
            if len(rows):
                x, low = rows["agents"], rows["ratio_at_least"]
                axes.scatter(x, low, color=colour, marker=marker, alpha=0.6, label=verdict.value)
                axes.vlines(x, low, rows["ratio_at_most"], color=colour, alpha=0.4, linewidth=1)
        style.log_scale(axes)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        axes.set(xlabel="Agents", ylabel="Moves / optimum")
        axes.set_title(f"{check.solver}: one mark for each instance")
        canvas.legend(loc="outside right center")
        notes = []
        if stored := stored_note(check.rows):
            notes.append(stored)
        if shown["ratio_at_most"].between(shown["ratio_at_least"], math.inf, "neither").any():
            notes.append("A bar spans the possible ratios where the optimum is unknown.")
        if hidden := check.instances - len(shown):
            notes.append(f"Instances without a finite ratio, and not shown: {hidden}.")
        if notes:
            add_caption(canvas, " ".join(notes))
