"""The flags of `python -m experiments.paper`, which runs each section and then draws them all."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from experiments import narrowing
from experiments.analysis.faulty_rows import report_trouble
from experiments.analysis.study import Study
from experiments.harness import HarnessError
from experiments.harness import command as flags
from experiments.harness.command import Preset
from experiments.harness.results.folder import DEFAULT_PARENT, RECORD, read_record
from experiments.harness.spec import DEFAULT_MEMORY_MB
from experiments.optimality.study import OPTIMALITY, as_begun
from experiments.paper.crowding import CROWDING
from experiments.paper.dense import DENSE
from experiments.paper.large import LARGE
from experiments.paper.one_agent.study import ONE_AGENT
from experiments.paper.readme import COMMAND, write_readme

STUDIES = {study.section: study for study in (OPTIMALITY, DENSE, CROWDING, ONE_AGENT)}


@flags.with_running
def paper(
    running: flags.Running,
    preset: flags.PresetFlag = Preset.QUICK,
    sections: Annotated[
        str,
        typer.Option(
            metavar="A,B",
            help="Run these; others in the folder are only redrawn. The section large, which the "
            "paper lacks, has diBOX's ratio on the suite of that name.",
        ),
    ] = ",".join(STUDIES),
    repeats: flags.RepeatsFlag = None,
    seed: flags.SeedFlag = 0,
    timeout: flags.TimeoutFlag = None,
    narrow: flags.NarrowFlag = None,
) -> None:
    """Make the paper's Figures 7 to 17 and Table 1, and set its claims beside the results.

    \b
    Example:
      python -m experiments.paper --sections 10.2,10.3 --preset paper
    """
    folder = running.redraw or running.out or DEFAULT_PARENT / f"paper-{preset}"
    for study in [] if running.redraw else _chosen(flags.names_in(sections)):
        has_optima = study.section == OPTIMALITY.section
        if has_optima:
            study = as_begun(study, _data(folder, study), repeats)
        scale = study.scales[preset].changed(None, "", repeats, timeout)
        experiment = study.experiment(scale, seed, running.limits(scale.timeout))
        seconds = narrowing.seconds_to_narrow(narrow, scale.timeout)
        cases = list(experiment.cases)
        data = running.run(replace(experiment, cases=cases, grows=True), _data(folder, study))
        limit = "" if running.memory == DEFAULT_MEMORY_MB else f" --memory {running.memory}"
        if has_optima:
            narrowing.narrow(running, data, seconds)
            limit += f" --narrow {seconds:g}"
        if len(cases) == read_record(data)["settings"]["instances"]["count"]:
            timed = f"--timeout {scale.timeout:g}"
            scaled = f"--preset {preset} --repeats {scale.repeats} {timed} --seed {seed}"
            chosen = f"--sections {study.section} {timed if study is LARGE else scaled}{limit}"
            (data / COMMAND).write_text(f"python -m experiments.paper {chosen}\n")
        else:  # The folder has grown past what this command would make.
            (data / COMMAND).unlink(missing_ok=True)
    present = [study for study in _every().values() if (_data(folder, study) / RECORD).exists()]
    if not present:
        raise HarnessError(f"{folder} holds no results of python -m experiments.paper.")
    results = [(study, study.read(_data(folder, study))) for study in present]
    for study, findings in results:
        study.draw(findings, folder)
    write_readme(results, folder)
    print(f"Figures: {folder}. Claims and findings: {folder / 'README.md'}.")
    our_bugs = [report_trouble(findings.table, findings.folder) for _, findings in results]
    if any(our_bugs):
        sys.exit(1)


def _every() -> dict[str, Study]:
    return STUDIES | {LARGE.section: LARGE}


def _chosen(sections: Sequence[str]) -> list[Study]:
    studies = _every()
    for section in sections:
        if section not in studies:
            raise HarnessError(f"There is no section {section}. Choose from {', '.join(studies)}.")
    return [studies[section] for section in sections]


def _data(folder: Path, study: Study) -> Path:
    return folder / "data" / study.name
