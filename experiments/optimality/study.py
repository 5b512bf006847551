"""Section 10.1 as a part of `experiments.paper`: Figures 7 and 8, and the claims made of them."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd

from experiments.analysis.claims import Agreement, Claim, agreement
from experiments.analysis.study import Findings, Study
from experiments.analysis.summary import limit_text
from experiments.harness import Experiment, Limits
from experiments.harness.command import Preset, Scale, names_in
from experiments.optimality.comparison import Comparison
from experiments.optimality.design import (
    BASELINE,
    DEFAULT_SOLVERS,
    NAME,
    SCALES,
    both_families,
    preset_counts,
    stored_settings,
)
from experiments.optimality.figures import draw_family, draw_overview
from experiments.optimality.verdict import PAPER_AGENTS, PAPER_RATIO, verdict
from experiments.optimality.view import View

_FIGURES = {"20 vertices": "figure-07", "40 vertices": "figure-08"}
_SOLVERS = f"dibox,dibox-tuned,sat,{BASELINE}"


def _experiment(scale: Scale, seed: int, limits: Limits, solvers: str = _SOLVERS) -> Experiment:
    return Experiment(NAME, both_families(scale, seed), names_in(solvers), limits, skip=True)


def as_begun(study: Study, folder: Path, repeats: int | None) -> Study:
    """The study as the first release had it, with `mdd-sat`, if that began the folder."""
    settings = stored_settings(folder)
    if settings is None or "mdd-sat" not in settings["solvers"]:
        return study
    scales = {
        preset: replace(scale, sizes=preset_counts(preset, repeats or scale.repeats, folder))
        for preset, scale in study.scales.items()
    }
    return replace(study, scales=scales, experiment=partial(_experiment, solvers=DEFAULT_SOLVERS))


def _draw(findings: Findings, folder: Path) -> None:
    comparison = Comparison.of(findings.table, findings.summary, findings.settings)
    draw_overview(comparison, folder / NAME, View())
    for family in findings.summary["family"].unique():
        draw_family(comparison, family, folder / _FIGURES[family], View())


def _claims(findings: Findings) -> list[Claim]:
    return [_ratio(findings.summary), _speed(findings.table), _reach(findings)]


def _ratio(summary: pd.DataFrame) -> Claim:
    paper = (
        "diBOX's plans range from nearly optimal to at most 4.5 times the optimum, where the "
        "optimal solver finishes (Figures 7 and 8)."
    )
    lines = summary[(summary["solver"] == "dibox") & (summary["agents"] <= PAPER_AGENTS)]
    held, broken = (
        lines["ratio_at_most"].max() <= PAPER_RATIO,
        lines["ratio_at_least"] > PAPER_RATIO,
    )
    return Claim(paper, verdict(summary), agreement(held, bool(broken.any())))


def _speed(table: pd.DataFrame) -> Claim:
    paper = "diBOX solves every instance easily, in under 1 s on 20 vertices."
    runs = table[table["solver"] == "dibox"]
    solved, slowest = runs["solved"].sum(), runs["seconds"].max()
    measured = f"`dibox` solved {solved} of {len(runs)}; the slowest run took {slowest:.3f} s."
    easy = solved == len(runs) and slowest < 1
    return Claim(paper, measured, agreement(easy, not easy))


def _reach(findings: Findings) -> Claim:
    paper = (
        "It reports that its optimal solver, MDD-SAT, times out at 300 s with 11 agents or more."
    )
    summary, solvers = findings.summary, findings.settings["solvers"]
    crowded = summary[summary["agents"] > PAPER_AGENTS]
    name = BASELINE if BASELINE in solvers else "mdd-sat"
    plain = crowded[crowded["solver"] == name]
    if plain.empty:
        return Claim(paper, "No such instance has been run.", Agreement.UNDECIDED)
    first = plain["agents"].min()
    edge = summary[(summary["solver"] == name) & summary["agents"].isin([PAPER_AGENTS, first])]
    measured = f"In {_limit(edge)}, `{name}` proved: {_proofs_by_count(edge)}."
    if len(sat := crowded[crowded["solver"] == "sat"]):
        measured += f" With over ten agents, in {_limit(sat)}, `sat` proved {_proofs(sat)}."
    # The paper plots means of ten, so it takes a whole count to refute it, not one easy instance.
    reached = bool(plain["solved"].eq(plain["runs"]).any())
    # A shorter limit than the paper's can refute its claim, but not confirm it.
    stopped = plain[plain["agents"] == first]
    long_enough = stopped["limit_shortest"].min() >= SCALES[Preset.PAPER].timeout
    return Claim(paper, measured, agreement(long_enough and not reached, reached))


def _limit(lines: pd.DataFrame) -> str:
    return limit_text(lines, lines["limit_longest"].max())


def _proofs_by_count(lines: pd.DataFrame) -> str:
    return "; ".join(
        f"on {family}, "
        + " and ".join(
            f"{line['solved']} of {line['runs']} instances with {line['agents']} agents"
            for line in own.to_dict("records")
        )
        for family, own in lines.groupby("family", sort=False)
    )


def _proofs(lines: pd.DataFrame) -> str:
    text = f"{lines['solved'].sum()} of {lines['runs'].sum()}"
    if skipped := lines["skipped"].sum():
        text += f" ({skipped} were skipped)"
    most = lines[lines["solved"] > 0].groupby("family")["agents"].max()
    reach = " and ".join(f"{agents} agents on {family}" for family, agents in most.items())
    return f"{text}, with up to {reach}" if reach else text


OPTIMALITY = Study(
    name=NAME,
    section="10.1",
    title="diBOX against the optimum",
    scales=SCALES,
    experiment=_experiment,
    measures=("moves", "ratio"),
    draw=_draw,
    claims=_claims,
)
