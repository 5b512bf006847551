"""Section 10.1 as a part of `experiments.paper`: Figures 7 and 8, and the claims made of them."""

from __future__ import annotations

from pathlib import Path

import pandas as pd

from experiments.analysis.claims import Agreement, Claim, agreement
from experiments.analysis.study import Findings, Study
from experiments.harness import Experiment, Limits
from experiments.harness.command import Preset, Scale, names_in
from experiments.optimality.design import DEFAULT_SOLVERS, NAME, SCALES, both_families
from experiments.optimality.figures import Comparison, draw_family, draw_overview
from experiments.optimality.verdict import PAPER_AGENTS, PAPER_RATIO, verdict

_FIGURES = {"20 vertices": "figure-07", "40 vertices": "figure-08"}


def _experiment(scale: Scale, seed: int, limits: Limits) -> Experiment:
    cases = both_families(scale, seed)
    return Experiment(NAME, cases, names_in(DEFAULT_SOLVERS), limits, skip=True)


def _draw(findings: Findings, folder: Path) -> None:
    comparison = Comparison.of(findings.table, findings.summary, findings.settings)
    draw_overview(comparison, folder / NAME)
    for family in findings.summary["family"].unique():
        draw_family(comparison, family, folder / _FIGURES[family])


def _claims(findings: Findings) -> list[Claim]:
    return [_ratio(findings.summary), _speed(findings.table), _reach(findings)]


def _ratio(summary: pd.DataFrame) -> Claim:
    paper = (
        "diBOX's plans range from nearly optimal to at most 4.5 times the optimum (Figures 7 and "
        "8: means of ten instances, with optima for up to ten agents)."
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
    paper = "The optimal solver, MDD-SAT, passes its limit of 300 s with 11 agents or more."
    table, timeout = findings.table, findings.settings["timeout"]
    crowded = table[table["agents"] > PAPER_AGENTS]
    if crowded.empty:
        return Claim(paper, "No such instance has been run.", Agreement.UNDECIDED)
    parts = []
    for solver in ("mdd-sat", "sat"):
        runs = crowded[crowded["solver"] == solver]
        proved = runs[runs["solved"]]
        part = f"`{solver}` proved {len(proved)} of {len(runs)}"
        if skipped := runs["status"].eq("skipped").sum():
            part += f" ({skipped} were skipped)"
        most = proved.groupby("family")["agents"].max()
        reach = " and ".join(f"{agents} agents on {family}" for family, agents in most.items())
        parts.append(f"{part}, with up to {reach}" if reach else part)
    measured = f"With over ten agents and a limit of {timeout:g} s, {'; '.join(parts)}."
    # The paper plots means of ten, so it takes a whole count to refute it, not one easy instance.
    baseline = crowded[crowded["solver"] == "mdd-sat"]
    reached = bool(baseline.groupby(["family", "agents"])["solved"].all().any())
    # A shorter limit than the paper's can refute its claim, but not confirm it.
    long_enough = timeout >= SCALES[Preset.PAPER].timeout
    return Claim(paper, measured, agreement(long_enough and not reached, reached))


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
