"""The flags of `python -m experiments.bounds`, and the order of its three parts."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterator, Sequence
from typing import Annotated

import typer

from experiments.harness import Aim, Case, Experiment, HarnessError, Solver
from experiments.harness import command as flags
from experiments.harness.command import numbers_in
from experiments.harness.instances import FEWEST_VERTICES, SMALL_EARS, family_cases, folder_cases
from experiments.harness.results.folder import read_record
from experiments.harness.running.executors import open_venue
from experiments.suites.shipped import Shipped, records_apply

REFERENCES = ("sat", "auto", "search", "mdd-sat")
AGENTS = (2, 4, 6, 8, 10)
REPEATS = 10
MUTANTS = 200
GROWTH = "20,40,80,160"


@flags.with_running
def bounds(
    running: flags.Running,
    solver: Annotated[
        str, typer.Option(metavar="NAME", help="A built-in solver, module:function or a command.")
    ] = "dibox",
    ratio: Annotated[
        float, typer.Option(metavar="R", help="The claim: at most R times the fewest moves.")
    ] = 4.5,
    instances: flags.InstancesFlag = None,
    suite: flags.SuiteFlag = None,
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
        int | None,
        typer.Option(
            metavar="N",
            min=0,
            help=f"Mutants to try for the worst case. Default: {MUTANTS}, or 0 with --suite.",
        ),
    ] = None,
    growth: Annotated[
        str | None,
        typer.Option(
            metavar="SIZES",
            help=f"Numbers of vertices to fit growth to; 0 for none. Default: {GROWTH}, or 0 with "
            "--suite.",
        ),
    ] = None,
    timeout: flags.TimeoutFlag = None,
    narrow: flags.NarrowFlag = None,
    directed: flags.DirectedFlag = False,
    layer: flags.LayerFlag = None,
    certify: flags.CertifyFlag = False,
    first_agents: flags.CountsFlag = None,
) -> None:
    """Test the claim that a solver makes at most --ratio times the fewest moves.

    It checks a set of instances, hunts for a worse one, and fits how moves and time grow. The
    last line is the verdict: held, refuted or undecided. Each run has 5 s, or 60 s with
    --instances or --suite. The same command resumes where it stopped, and another --ratio reuses
    the rows. --redraw also judges a folder of experiments.optimality.

    \b
    Example:
      python -m experiments.bounds --solver dibox --ratio 4.5 --vertices 20 --agents 2-12
    """
    # Not at the top, because pandas and seaborn take a second to load.
    from experiments import narrowing
    from experiments.bounds import check as checking
    from experiments.bounds import growth as fitting
    from experiments.bounds.conclusion import conclude
    from experiments.bounds.hunt import Scales
    from experiments.bounds.worst_case import run_hunt

    if not 1 <= ratio < math.inf:
        raise HarnessError(
            f"--ratio must be 1 or more, as no plan beats the optimum, not {ratio:g}."
        )
    if running.redraw is not None:
        held = read_record(running.redraw)["settings"]["solvers"]
        name = solver if solver in held else Solver.of(solver).name
        chosen = None if name == checking.DEFAULT_SOLVER else name
        check = checking.Check.of(running.redraw, ratio, chosen)
        our_bug = checking.report_check(check)
        for fit in sorted(running.redraw.glob("growth-*/")):
            fitting.report_growth(fit)
        conclude(check)
        if our_bug:
            sys.exit(1)
        return

    if reference not in REFERENCES:
        raise HarnessError(
            f"--reference must prove lower bounds: use one of {', '.join(REFERENCES)}."
        )
    if hunt is None:
        hunt = MUTANTS if suite is None else 0
    if growth is None:
        growth = GROWTH if suite is None else "0"
    sizes = [] if growth.strip() == "0" else _sizes(growth, "--growth")
    if 0 < len(sizes) < fitting.FEWEST_SIZES:
        raise HarnessError("--growth takes three sizes or more, such as 20,40,80, or 0 for none.")
    flags.check_reading(instances is not None, directed, layer)
    first = flags.first_counts(first_agents, instances, agents)
    shipped = None
    if suite is not None:
        idle_seed = None if hunt or sizes else seed or None
        flags.check_suite(instances=instances, repeats=repeats, seed=idle_seed)
        shipped = Shipped.named(suite).only(agents, vertices)
        cases = iter(shipped.cases)
    elif instances is None:
        cases = _family(vertices, agents, REPEATS if repeats is None else repeats, seed)
    elif (vertices, repeats) != (None, None):
        raise HarnessError("--vertices and --repeats shape a family; drop them, or --instances.")
    else:
        running.check_apart(instances)
        counts = None if agents is None else numbers_in(agents, "--agents")
        cases = folder_cases(instances, counts, directed, layer, first)
    usual = 5 if instances is None and suite is None else 60
    limits = running.limits(usual if timeout is None else timeout)
    by_records = shipped is not None and records_apply(Aim(), certify)
    seconds = narrowing.seconds_to_narrow(narrow, 0 if by_records else limits.timeout)

    experiment = Experiment(
        checking.NAME,
        cases,
        [solver] if by_records else [solver, reference],
        limits,
        keep_plans=True,
        certify=certify,
        grows=True,
    )
    folder = running.run(shipped.judging(experiment) if shipped else experiment)
    narrowing.narrow(running, folder, seconds)
    check = checking.Check.of(folder, ratio, Solver.of(solver).name)
    if checking.report_check(check):
        conclude(check)
        sys.exit(1)
    if hunt:
        with open_venue(running.jobs, running.scheduler) as venue:
            run_hunt(check, Scales(venue, solver, reference, limits), hunt, seed)
    if sizes:
        cases = fitting.growth_cases(sizes, seed)
        experiment = Experiment(fitting.NAME, cases, [solver], limits, skip=True, grows=True)
        place = folder / f"growth-{len(sizes)}-sizes-{sizes[0]}-to-{sizes[-1]}-seed-{seed}"
        fitting.report_growth(running.run(experiment, place))
    conclude(check)


def _sizes(text: str, flag: str) -> Sequence[int]:
    sizes = numbers_in(text, flag)
    if sizes[0] < FEWEST_VERTICES:
        raise HarnessError(f"{flag} takes sizes of {FEWEST_VERTICES} or more, not {sizes[0]}.")
    return sizes


def _family(vertices: str | None, agents: str | None, repeats: int, seed: int) -> Iterator[Case]:
    sizes = list(SMALL_EARS) if vertices is None else _sizes(vertices, "--vertices")
    if agents is not None:
        return family_cases(sizes, numbers_in(agents, "--agents"), repeats, seed)
    return family_cases(sizes, [count for count in AGENTS if count <= sizes[-1] - 2], repeats, seed)
