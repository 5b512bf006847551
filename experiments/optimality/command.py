"""The flags of `python -m experiments.optimality`, and the experiment that they describe."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from experiments import command as flags
from experiments.command import Preset, Scale, names_in
from experiments.harness import Case, Experiment, HarnessError, Limits, run_experiment
from experiments.harness.spec import DEFAULT_MEMORY_MB
from experiments.instances import SMALL_EARS, folder_cases, paper_cases

NAME = "optimality"
DEFAULT_SOLVERS = "dibox,dibox-tuned,sat,mdd-sat"


SCALES = {
    Preset.QUICK: Scale(range(2, 25, 2), repeats=10, timeout=1.5),
    Preset.PAPER: Scale((*range(1, 20), *range(20, 39, 2)), repeats=10, timeout=300),
}
"""Their sizes are agent counts. Each family takes those that leave it two blanks."""

FILE_TIMEOUT = 60


def optimality(
    instances: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Run the files in this folder instead.")
    ] = None,
    solvers: Annotated[
        str, typer.Option(metavar="A,B", help="Built-in solvers, or your own as module:function.")
    ] = DEFAULT_SOLVERS,
    preset: flags.PresetFlag = Preset.QUICK,
    agents: Annotated[
        str | None, typer.Option(metavar="COUNTS", help="Only these agent counts, as in 4,8,10-12.")
    ] = None,
    repeats: flags.RepeatsFlag = None,
    seed: flags.SeedFlag = 0,
    timeout: flags.TimeoutFlag = None,
    memory: flags.MemoryFlag = DEFAULT_MEMORY_MB,
    skip: Annotated[
        bool | None,
        typer.Option(
            "--skip/--no-skip",
            help="Once a solver hits a limit on all of an agent count, skip the larger counts. "
            "Default: yes, except with --instances.",
            show_default=False,
        ),
    ] = None,
    jobs: flags.JobsFlag = None,
    scheduler: flags.SchedulerFlag = None,
    out: flags.OutFlag = None,
    redraw: flags.RedrawFlag = None,
) -> None:
    """Compare diBOX with the proven optimum as agents are added (the paper's Section 10.1).

    Each run has 1.5 s, or 60 s with --instances, or 300 s with --preset paper. The same command
    resumes where it stopped.

    \b
    Example:
      python -m experiments.optimality --agents 4,8,12 --repeats 3 --solvers dibox,sat
    """
    folder = redraw
    if folder is None:
        scale = SCALES[preset].changed(agents, "--agents", repeats, timeout)
        if instances is None:
            cases = both_families(scale, seed)
        elif repeats is not None or seed:
            raise HarnessError("--repeats and --seed are for generated instances, not --instances.")
        else:
            flags.check_apart(instances, out)
            cases = folder_cases(instances, None if agents is None else scale.sizes)
            if timeout is None and preset is Preset.QUICK:
                scale = replace(scale, timeout=FILE_TIMEOUT)
        skip = instances is None if skip is None else skip
        limits = Limits(scale.timeout, memory)
        experiment = Experiment(NAME, cases, names_in(solvers), limits, skip)
        folder = run_experiment(experiment, out, jobs=jobs, scheduler=scheduler)

    from experiments.optimality.report import report  # pandas and seaborn take a second to load.

    report(folder)


def both_families(scale: Scale, seed: int) -> Iterator[Case]:
    most = max(SMALL_EARS) - 2
    if scale.sizes[-1] > most:
        raise HarnessError(f"--agents goes up to {most}, which leaves two vertices empty.")
    for vertices in SMALL_EARS:
        counts = [count for count in scale.sizes if count <= vertices - 2]
        yield from paper_cases(vertices, counts, scale.repeats, seed)
