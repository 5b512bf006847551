"""The flags of `python -m experiments.crowded`."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from experiments.benchmarks.crowded.cases import (
    GRAPHS,
    SIZES,
    file_cases,
    ladder_cases,
    sizes_in,
    solvable_cases,
)
from experiments.benchmarks.crowded.commit import resolved, run_commit
from experiments.benchmarks.crowded.report import NAME, report
from experiments.harness import Experiment, HarnessError
from experiments.harness import command as flags

REPEATS = 2


@flags.with_running
def crowded(
    running: flags.Running,
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="Cases as JSON lines, to run instead.")
    ] = None,
    against: Annotated[
        str | None, typer.Option(metavar="COMMIT", help="Run the same cases with this commit too.")
    ] = None,
    sizes: Annotated[
        str | None, typer.Option(metavar="V:A,...", help="Vertices and agents, as in 40:26,80:78.")
    ] = None,
    graph: Annotated[
        str | None, typer.Option(metavar="FAMILY", help=f"Other graphs: {', '.join(GRAPHS)}.")
    ] = None,
    repeats: flags.RepeatsFlag = None,
    seed: flags.SeedFlag = 0,
    timeout: flags.SecondsFlag = 30,
) -> None:
    """Measure the gap between auto's plan and its lower bound, from half full to two blanks.

    There are two cases of each of seventeen sizes. Here --jobs is 1 by default, so that no run
    slows another. The same command resumes; after a change of code, give a new --out.

    \b
    Example:
      python -m experiments.crowded --sizes 40:30,80:78 --timeout 5 --against HEAD~1
    """
    folder = running.redraw
    if folder is None:
        chosen = None if sizes is None else sizes_in(sizes)
        if file is None:
            generated = ladder_cases if graph is None else partial(solvable_cases, graph)
            cases = generated(chosen or SIZES, REPEATS if repeats is None else repeats, seed)
        elif repeats is not None or seed or graph:
            raise HarnessError(
                "--graph, --repeats and --seed are for generated cases, not for a file."
            )
        else:
            cases = (
                case
                for case in file_cases(file)
                if not chosen or (len(case.instance.graph), len(case.instance.agents)) in chosen
            )
        if against is not None and running.scheduler is not None:
            raise HarnessError("--against runs on this machine only. Drop it, or --scheduler.")
        commit = None if against is None else resolved(against)
        if running.jobs is None:
            running = replace(running, jobs=1)
        limits = running.limits(timeout)
        folder = running.run(Experiment(NAME, cases, ["auto"], limits, keep_plans=True))
        if commit is not None:
            run_commit(commit, folder, running.jobs)
    report(folder)
