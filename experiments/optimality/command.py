"""The flags of `python -m experiments.optimality`, and the experiment that they describe."""

from __future__ import annotations

from dataclasses import replace
from typing import Annotated

import typer

from experiments.harness import Aim, Experiment, HarnessError
from experiments.harness import command as flags
from experiments.harness.command import Preset, names_in
from experiments.harness.instances import folder_cases
from experiments.optimality.design import (
    DEFAULT_SOLVERS,
    NAME,
    SCALES,
    both_families,
    default_solvers,
)

FILE_TIMEOUT = 60


@flags.with_running
def optimality(
    running: flags.Running,
    instances: flags.InstancesFlag = None,
    solvers: Annotated[
        str | None,
        typer.Option(
            metavar="A,B",
            help="Built-in solvers, or your own as module:function. "
            f"Default, for moves under the pebble rule: {DEFAULT_SOLVERS}.",
        ),
    ] = None,
    objective: Annotated[
        str, typer.Option(metavar="NAME", help="moves, sum-of-costs or makespan.")
    ] = "moves",
    rules: Annotated[
        str, typer.Option(metavar="NAME", help="pebble, or standard: agents follow and rotate.")
    ] = "pebble",
    preset: flags.PresetFlag = Preset.QUICK,
    agents: Annotated[
        str | None, typer.Option(metavar="COUNTS", help="Only these agent counts, as in 4,8,10-12.")
    ] = None,
    repeats: flags.RepeatsFlag = None,
    seed: flags.SeedFlag = 0,
    timeout: flags.TimeoutFlag = None,
    skip: Annotated[
        bool | None,
        typer.Option(
            "--skip/--no-skip",
            help="Once a solver hits a limit on all of an agent count, skip the larger counts. "
            "Default: yes, except with --instances.",
            show_default=False,
        ),
    ] = None,
) -> None:
    """Compare diBOX with the proven optimum as agents are added (the paper's Section 10.1).

    Each run has 1.5 s, or 60 s with --instances, or 300 s with --preset paper. The same command
    resumes where it stopped.

    \b
    Example:
      python -m experiments.optimality --agents 4,8,12 --repeats 3 --solvers dibox,sat
    """
    folder = running.redraw
    if folder is None:
        aim = Aim(objective, rules)
        names = names_in(default_solvers(aim) if solvers is None else solvers)
        scale = SCALES[preset].changed(agents, "--agents", repeats, timeout)
        if instances is None:
            cases = both_families(scale, seed)
        elif repeats is not None or seed:
            raise HarnessError("--repeats and --seed are for generated instances, not --instances.")
        else:
            running.check_apart(instances)
            cases = folder_cases(instances, None if agents is None else scale.sizes)
            if timeout is None and preset is Preset.QUICK:
                scale = replace(scale, timeout=FILE_TIMEOUT)
        skip = instances is None if skip is None else skip
        limits = running.limits(scale.timeout)
        experiment = Experiment(NAME, cases, names, limits, skip, aim=aim)
        folder = running.run(experiment)

    from experiments.optimality.report import report  # pandas and seaborn take a second to load.

    report(folder)
