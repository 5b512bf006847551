"""Beyond the paper: diBOX's ratio to the optimum on the large graphs, by the suite's records."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from experiments.analysis.claims import Agreement, Claim
from experiments.analysis.curves import add_caption, add_note
from experiments.analysis.records import stored_note
from experiments.analysis.study import SHORT, Findings, Study
from experiments.analysis.style import BLACK, figure, looks
from experiments.analysis.tables import span
from experiments.harness import Experiment, Limits
from experiments.harness.command import Preset, Scale
from experiments.optimality.charts import draw_ratio
from experiments.optimality.verdict import PAPER_RATIO
from experiments.suites.shipped import Shipped

NAME = "large"


def _experiment(scale: Scale, seed: int, limits: Limits) -> Experiment:
    """The suite is fixed, whatever the scale and the seed."""
    return Shipped.named(NAME).judging(Experiment(NAME, [], [SHORT], limits))


def _families(findings: Findings) -> Iterator[tuple[str, pd.DataFrame]]:
    lines = findings.summary[findings.summary["solved"] > 0]
    for family, own in lines.groupby("family", sort=False):
        yield str(family), own.assign(density=100 * own["agents"] / own["vertices"])


def _draw(findings: Findings, folder: Path) -> None:
    families = dict(_families(findings))
    if not families:
        return
    with figure(folder / NAME, 8.9, 3.7) as canvas:
        charts = canvas.subplots(1, len(families), sharey=True, squeeze=False)[0]
        for axes, (family, lines) in zip(charts, families.items(), strict=True):
            draw_ratio(axes, lines, "density", looks([SHORT])[SHORT])
            axes.axhline(PAPER_RATIO, color=BLACK, linestyle="--", linewidth=1)
            axes.set(xlabel="% of vertices with an agent", xlim=(20, 102))
            axes.set_title(family)
        add_note(charts[0], f"paper: {PAPER_RATIO}", 22, PAPER_RATIO, BLACK)
        charts[0].set(ylabel="diBOX's moves / optimum", ylim=(1, None))
        add_caption(
            canvas,
            f"Means of {findings.summary['runs'].max()} instances. Dark bands: the proven range of "
            "the mean, from the best known plans to the lower bounds; the line runs through its "
            "middle. Light bands: 95% confidence. Hollow marks: some optima are unproved. "
            f"{stored_note(findings.summary)}",
        )


def _claims(findings: Findings) -> list[Claim]:
    return [
        Claim(f"No ratio on {family}.", _measured(lines), Agreement.UNCLAIMED)
        for family, lines in _families(findings)
    ]


def _measured(lines: pd.DataFrame) -> str:
    ratios = ", ".join(
        f"{span(line['ratio_at_least'], line['ratio_at_most'], ' to ')} with {line['agents']}"
        for line in lines.to_dict("records")
    )
    above = lines["agents"][lines["ratio_at_least"] > PAPER_RATIO]
    where = f"with {', '.join(map(str, above))} agents" if len(above) else "nowhere"
    return f"The mean ratio is {ratios} agents. It is provably above {PAPER_RATIO} {where}."


LARGE = Study(
    name=NAME,
    section=NAME,
    title="diBOX against the optimum on large graphs",
    scales=dict.fromkeys(Preset, Scale((), repeats=0, timeout=60)),
    experiment=_experiment,
    measures=("moves", "ratio"),
    draw=_draw,
    claims=_claims,
)
