"""The flags of `python -m experiments.optimality`, and the experiment that they describe."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated, NamedTuple

import typer

from experiments import command as flags
from experiments.command import Preset, names_in, numbers_in
from experiments.harness import Case, Experiment, HarnessError, Limits, run_experiment
from experiments.harness.spec import DEFAULT_MEMORY_MB
from experiments.instances import SMALL_EARS, folder_cases, paper_cases

NAME = "optimality"
DEFAULT_SOLVERS = "dibox,dibox-tuned,sat,mdd-sat"
REPEATS = 10


class Scale(NamedTuple):
    agents: dict[int, Sequence[int]]
    timeout: float


SCALES = {
    Preset.QUICK: Scale({20: range(2, 19, 2), 40: (2, 4, 6, 8, 10, 12, 16, 20, 24)}, 2),
    Preset.PAPER: Scale({20: range(1, 19), 40: (*range(1, 20), *range(20, 39, 2))}, 300),
}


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

    Each run has 2 s, or 60 s with --instances, or 300 s with --preset paper. The same command
    resumes where it stopped.

    \b
    Example:
      python -m experiments.optimality --agents 4,8,12 --repeats 3 --solvers dibox,sat
    """
    folder = redraw
    if folder is None:
        counts = None if agents is None else numbers_in(agents, "--agents")
        if instances is None:
            cases = _generated(preset, counts, REPEATS if repeats is None else repeats, seed)
        elif repeats is not None or seed:
            raise HarnessError("--repeats and --seed shape generated instances; drop --instances.")
        else:
            cases = folder_cases(instances)
            if counts is not None:
                cases = (case for case in cases if len(case.instance.agents) in counts)
        if timeout is None:
            timeout = SCALES[preset].timeout if instances is None or preset is Preset.PAPER else 60
        skip = instances is None if skip is None else skip
        experiment = Experiment(NAME, cases, names_in(solvers), Limits(timeout, memory), skip)
        folder = run_experiment(experiment, out, jobs=jobs, scheduler=scheduler)

    from experiments.optimality.report import report  # pandas and seaborn take a second to load.

    report(folder)


def _generated(
    preset: Preset, counts: Sequence[int] | None, repeats: int, seed: int
) -> Iterator[Case]:
    most = max(SMALL_EARS) - 2
    if counts is not None and counts[-1] > most:
        raise HarnessError(f"--agents goes up to {most}, which leaves two vertices empty.")
    for vertices, usual in SCALES[preset].agents.items():
        fitting = [count for count in counts or usual if count <= vertices - 2]
        yield from paper_cases(vertices, fitting, repeats, seed)
