"""The flags of `python -m experiments.bounds`, and the order of its three parts."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated

import typer

from experiments.harness import Case, Experiment, HarnessError, Limits, run_experiment
from experiments.harness import command as flags
from experiments.harness.command import numbers_in
from experiments.harness.instances import SMALL_EARS, folder_cases, generated_cases
from experiments.harness.spec import DEFAULT_MEMORY_MB
from experiments.harness.venues import open_venue

REFERENCES = ("sat", "auto", "search", "mdd-sat")
AGENTS = (2, 4, 6, 8, 10)
REPEATS = 10
FEWEST_VERTICES = 6


def bounds(
    solver: Annotated[
        str, typer.Option(metavar="NAME", help="A built-in solver, or your own as module:function.")
    ] = "dibox",
    ratio: Annotated[
        float, typer.Option(metavar="R", help="The claim: at most R times the fewest moves.")
    ] = 4.5,
    instances: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Check the files in this folder instead.")
    ] = None,
    vertices: Annotated[
        str | None, typer.Option(metavar="SIZES", help="Sizes of the family. Default: 20,40.")
    ] = None,
    agents: Annotated[
        str | None, typer.Option(metavar="COUNTS", help="Default: 2,4,6,8,10, or all files.")
    ] = None,
    repeats: flags.RepeatsFlag = None,
    seed: flags.SeedFlag = 0,
    reference: Annotated[
        str, typer.Option(metavar="NAME", help=f"Bounds the optimum: {', '.join(REFERENCES)}.")
    ] = REFERENCES[0],
    hunt: Annotated[
        int, typer.Option(metavar="N", min=0, help="Mutants to try for the worst case; 0 for none.")
    ] = 200,
    growth: Annotated[
        str, typer.Option(metavar="SIZES", help="Numbers of vertices to fit growth to; 0 for none.")
    ] = "20,40,80,160",
    timeout: flags.TimeoutFlag = None,
    memory: flags.MemoryFlag = DEFAULT_MEMORY_MB,
    jobs: flags.JobsFlag = None,
    scheduler: flags.SchedulerFlag = None,
    out: flags.OutFlag = None,
    redraw: flags.RedrawFlag = None,
) -> None:
    """Test the claim that a solver makes at most --ratio times the fewest moves.

    The answer is held on all, refuted, or undecided on some. Then it hunts for the worst case,
    and fits how moves and time grow. Each run has 5 s, or 60 s with --instances. The same
    command resumes where it stopped, and another --ratio reuses the rows.

    \b
    Example:
      python -m experiments.bounds --solver dibox --ratio 4.5 --vertices 20 --agents 2-12
    """
    # Not at the top, because pandas and seaborn take a second to load.
    from experiments.bounds import check as checking
    from experiments.bounds import growth as fitting
    from experiments.bounds.hunt import Scales
    from experiments.bounds.worst_case import report_hunt

    if not 1 <= ratio < math.inf:
        raise HarnessError(
            f"--ratio must be 1 or more, as no plan beats the optimum, not {ratio:g}."
        )
    if redraw is not None:
        our_bug = checking.report_check(checking.Check.of(redraw, ratio))
        for fit in sorted(redraw.glob("growth-*/")):
            fitting.report_growth(fit)
        sys.exit(int(our_bug))

    if reference not in REFERENCES:
        raise HarnessError(
            f"--reference must prove lower bounds: use one of {', '.join(REFERENCES)}."
        )
    sizes = [] if growth.strip() == "0" else _sizes(growth, "--growth")
    if 0 < len(sizes) < fitting.FEWEST_SIZES:
        raise HarnessError("--growth takes three sizes or more, such as 20,40,80, or 0 for none.")
    if instances is None:
        cases = _family(vertices, agents, REPEATS if repeats is None else repeats, seed)
    elif (vertices, repeats) != (None, None):
        raise HarnessError("--vertices and --repeats shape a family; drop them, or --instances.")
    else:
        flags.check_apart(instances, out)
        cases = folder_cases(instances, None if agents is None else numbers_in(agents, "--agents"))
    limits = Limits((5 if instances is None else 60) if timeout is None else timeout, memory)

    experiment = Experiment(checking.NAME, cases, [solver, reference], limits, keep_plans=True)
    folder = run_experiment(experiment, out, jobs=jobs, scheduler=scheduler)
    check = checking.Check.of(folder, ratio, solver)
    if checking.report_check(check):
        sys.exit(1)
    if hunt:
        with open_venue(jobs, scheduler) as venue:
            report_hunt(check, Scales(venue, solver, reference, limits), hunt, seed)
    if sizes:
        cases = fitting.growth_cases(sizes, seed)
        experiment = Experiment(fitting.NAME, cases, [solver], limits, skip=True)
        place = folder / f"growth-{len(sizes)}-sizes-{sizes[0]}-to-{sizes[-1]}-seed-{seed}"
        fitting.report_growth(run_experiment(experiment, place, jobs=jobs, scheduler=scheduler))


def _sizes(text: str, flag: str) -> Sequence[int]:
    sizes = numbers_in(text, flag)
    if sizes[0] < FEWEST_VERTICES:
        raise HarnessError(f"{flag} takes sizes of {FEWEST_VERTICES} or more, not {sizes[0]}.")
    return sizes


def _family(vertices: str | None, agents: str | None, repeats: int, seed: int) -> Iterator[Case]:
    """Section 10.1's families. Another size has the ears of the nearer one."""
    sizes = list(SMALL_EARS) if vertices is None else _sizes(vertices, "--vertices")
    counts = AGENTS if agents is None else numbers_in(agents, "--agents")
    if agents is not None and counts[-1] > sizes[-1] - 2:
        raise HarnessError(f"--agents goes up to {sizes[-1] - 2}, which leaves two vertices empty.")
    for size in sizes:
        ears = SMALL_EARS[20 if size <= 30 else 40]
        fitting = [count for count in counts if count <= size - 2]
        yield from generated_cases(
            f"{size} vertices", size, ears, fitting, graphs=repeats, placements=1, seed=seed
        )
