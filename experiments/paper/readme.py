"""The README beside the paper's figures. It is made from the rows, so it cannot go stale."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from pathlib import Path

from experiments.analysis.claims import Agreement
from experiments.analysis.narrowing import narrowing_note, own_rows
from experiments.analysis.records import stored_note
from experiments.analysis.study import Findings, Study
from experiments.analysis.summary import limit_text
from experiments.harness import HarnessError
from experiments.harness.results.folder import read_record
from mapf.core.files import replacing

COMMAND = "command.txt"

_TITLE = "# The paper's evaluation, repeated"

_OPENING = f"""\
{_TITLE}

Section 10 of Botea, Bonusi and Surynek, "Solving Multi-agent Path Finding on Strongly Biconnected
Digraphs", with each claim beside what we measure. The figures, in PNG and PDF, are numbered as in
the paper. `python -m experiments.paper --redraw FOLDER` remakes them and this page from the rows in
`data/`, where FOLDER is this one. To make a section's rows again in a new FOLDER, run its commands,
and add `--out FOLDER` to the first.

- Brackets hold 95% confidence intervals. A claim *agrees* or *differs* only if the whole interval
  says so. Where one solver takes so many times the moves or time of another, that factor is the
  geometric mean, over graphs, of the quotient of their totals.
- The graphs are ours, from `mapf.random_graph`, and the paper does not state the ear sizes of its
  larger ones. Compare trends and ratios with the paper's, and not absolute moves.
- The paper's code is C++ and it reports CPU time. Ours is Python, and a time is the wall-clock
  time of one run in a fresh process, including the decomposition and the replay of the plan.
"""

_NOTES = {
    "10.1": (
        "The paper uses one graph of each size. Here each repeat has its own. A mean ratio is the "
        "mean of moves / optimum. `mdd-sat-plain` is our version of the paper's optimal solver. We "
        "say that it times out with some number of agents if any of the ten instances does. `sat` "
        "and `dibox-tuned` are not in the paper.",
        ("figure-07", "figure-08"),
    ),
    "10.2": (
        "Three graphs of each size, as in the paper. The bands are over instances on those three, "
        "so the steps between sizes are differences between graphs. Our search for a longest ear "
        "prunes paths that cannot win; the paper describes a plain depth-first search. The verdict "
        "on Table 1 is about fewer and longer ears, not their exact sizes. Ours is "
        "[table-1.csv](table-1.csv).",
        tuple(f"figure-{number:02}" for number in range(9, 15)),
    ),
    "10.3": (
        "The paper uses one graph of each size. Here each repeat has its own.",
        ("figure-15", "figure-16"),
    ),
    "10.4": (
        "The graphs of Section 10.2, and the recursive procedure of Appendix B.1. The basic cycle "
        "is a shortest one through the target, or one that misses it; the paper does not say which "
        "it takes. It counts "
        "1,050 instances, but its 13 sizes, 3 graphs and 50 repeats make 1,950.",
        ("figure-17",),
    ),
    "large": (
        "The paper has no optima on its large graphs, and does not claim that its 4.5 holds there. "
        "A range runs from the mean of moves / best known plan to the mean of moves / lower bound, "
        "so the true mean of these instances lies within it. Its low end falls on the fullest "
        "graphs, where our best plans are far from the bounds. That does not show that diBOX does "
        "better there.",
        ("large",),
    ),
}


def write_readme(results: Sequence[tuple[Study, Findings]], folder: Path) -> None:
    path = folder / "README.md"
    if path.exists() and not path.read_bytes().startswith(_TITLE.encode()):
        raise HarnessError(f"{path} is another page, and was left as it is. Move it, then redraw.")
    text = "\n".join([_OPENING, *(_section(*result, folder) for result in results)])
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8")


def _section(study: Study, findings: Findings, folder: Path) -> str:
    note, figures = _NOTES[study.section]
    rows = []
    for paper, measured, agreement in study.claims(findings):
        verdict = f"**{agreement}**" if agreement is Agreement.DIFFERS else agreement
        rows.append(f"| {paper} | {measured} | {verdict} |")
    width = 400 if len(figures) > 2 else 640
    pictures = [
        f'<a href="{name}.pdf"><img src="{name}.png" width="{width}" alt="{name}"></a>'
        for name in figures
        if (folder / f"{name}.png").exists()
    ]
    command = findings.folder / COMMAND
    paragraphs = [
        f"## {study.section} {study.title}" if study.section[0].isdigit() else f"## {study.title}",
        "\n".join(["| The paper | Measured here | Verdict |", "|---|---|---|", *rows]),
        _wrapped(note),
        _wrapped(_conditions(study, findings)),
        *([f"```\n{command.read_text()}```"] if command.exists() else []),
        "\n".join(pictures),
    ]
    return "\n\n".join(paragraphs) + "\n"


def _conditions(study: Study, findings: Findings) -> str:
    table, settings = own_rows(findings.table), findings.settings
    sittings = read_record(findings.folder)["runs"]
    machines = dict.fromkeys(
        f"{machine['processor']} ({machine['cores']} cores, Python {machine['python']})"
        for sitting in sittings
        for machine in sitting.get("workers") or [sitting]
    )
    versions = dict.fromkeys(
        sitting.get("packages", settings)["dibox-mapf"] for sitting in sittings
    )
    statuses = ", ".join(f"{n:,} {status}" for status, n in table["status"].value_counts().items())
    busy = any(sitting.get("load_average", 0) > sitting["cores"] + 0.5 for sitting in sittings)
    caveat = " The machine was busy with other work, so times are too long." if busy else ""
    data, limit = f"data/{study.name}", limit_text(findings.summary, settings["timeout"])
    notes = " ".join(filter(None, (narrowing_note(findings.table), stored_note(table))))
    return (
        f"{settings['instances']['count']:,} instances, {findings.summary['runs'].max()} to a "
        f"point, with {limit} and {settings['memory_mb']:,} MB a run, on "
        f"{' and '.join(machines)}, by dibox-mapf {' and '.join(versions)}.{caveat} "
        f"The [runs]({data}/results.csv): {statuses}. "
        f"The plotted [means]({data}/summary.csv). {notes}"
    )


def _wrapped(text: str) -> str:
    return textwrap.fill(text, 100, break_long_words=False, break_on_hyphens=False)
