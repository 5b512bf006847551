"""The flags of `python -m experiments.optimality`, and the experiment that they describe."""

from __future__ import annotations

from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from experiments.harness import Aim, Experiment, HarnessError, Solver
from experiments.harness import command as flags
from experiments.harness.command import Preset, names_in, numbers_in
from experiments.harness.instances import SMALL_EARS, family_name, folder_cases
from experiments.optimality import design
from experiments.optimality.design import DEFAULT_SOLVERS, NAME, SCALES
from experiments.optimality.view import Panel, View, baseline_in, panels_in
from experiments.suites.shipped import Shipped, records_apply

FILE_TIMEOUT = 60


class Family(StrEnum):
    EARS = "ears"
    LAYOUT = "layout"


@flags.with_running
def optimality(
    running: flags.Running,
    instances: flags.InstancesFlag = None,
    suite: flags.SuiteFlag = None,
    solvers: Annotated[
        str | None,
        typer.Option(
            metavar="A,B",
            help=f"{flags.SOLVERS_HELP} With --redraw, those to show. "
            f"Default, for moves under the pebble rule: {DEFAULT_SOLVERS}; with --suite, dibox.",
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
            "Default: yes, except with --instances or --suite.",
            show_default=False,
        ),
    ] = None,
    narrow: flags.NarrowFlag = None,
    vertices: Annotated[
        str | None, typer.Option(metavar="SIZES", help="Sizes of generated graphs. Default: 20,40.")
    ] = None,
    family: Annotated[
        Family, typer.Option(help="The paper's ears, or a layout with cut vertices and dead ends.")
    ] = Family.EARS,
    graph: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Place random agents on this graph instead.")
    ] = None,
    directed: flags.DirectedFlag = False,
    layer: flags.LayerFlag = None,
    certify: flags.CertifyFlag = False,
    baseline: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Test each other solver against this one, pair by pair."),
    ] = None,
    panels: Annotated[
        str | None,
        typer.Option(
            metavar="A,B", help=f"Charts to draw, of {','.join(Panel)}. One fits a paper's column."
        ),
    ] = None,
    plain: Annotated[
        bool, typer.Option("--plain", help="Draw no caption, and no line at the paper's 4.5.")
    ] = False,
    first_agents: flags.CountsFlag = None,
) -> None:
    """Compare solvers with the proven optimum as agents are added (the paper's Section 10.1).

    Each run has 1.5 s, or 60 s with --instances or --suite, or 300 s with --preset paper. Where no
    solver proves the optimum, auto then narrows it down. With --suite, only the given solvers run,
    and stored records stand in for the optima. The same command resumes where it stopped.

    \b
    Example:
      python -m experiments.optimality --agents 4,8,12 --repeats 3 --solvers dibox,sat
      python -m experiments.optimality --suite paper --solvers mine:solve
    """
    # Not at the top, because pandas and seaborn take a second to load.
    from experiments import narrowing
    from experiments.optimality.report import report

    view = View(panels_in(panels), plain)
    if running.redraw is not None:
        report(running.redraw, view, solvers, baseline)
        return
    aim, layout = Aim(objective, rules), family is Family.LAYOUT
    if (instances is not None) + (graph is not None) + (vertices is not None or layout) > 1:
        raise HarnessError(
            "--instances, --graph and generated graphs (--vertices, --family) exclude each other."
        )
    flags.check_reading(instances is not None or graph is not None, directed, layer)
    first = flags.first_counts(first_agents, instances, agents)
    scale = SCALES[preset].changed(agents, "--agents", repeats, timeout)
    counts, dibox_applies = None if agents is None else scale.sizes, not layout
    is_given, shipped = instances is not None or suite is not None, None
    if is_given and timeout is None and preset is Preset.QUICK:
        scale = replace(scale, timeout=FILE_TIMEOUT)
    if suite is not None:
        flags.check_suite(
            instances=instances,
            graph=graph,
            family=layout or None,
            repeats=repeats,
            seed=seed or None,
        )
        shipped = Shipped.named(suite).only(agents, vertices)
        cases, dibox_applies = iter(shipped.cases), shipped.suite.dibox_applies
    elif instances is not None:
        if repeats is not None or seed:
            raise HarnessError("--repeats and --seed are for generated instances, not --instances.")
        running.check_apart(instances)
        cases = folder_cases(instances, counts, directed, layer, first)
    elif graph is not None:
        digraph = design.read_graph(graph, directed, layer)
        dibox_applies = design.dibox_applies_to(digraph)
        name = family_name(f"{graph.name.partition('.')[0] or graph.name} {layer or ''}")
        cases = design.graph_cases(digraph, name, counts, scale.repeats, seed)
    elif vertices is not None or layout:
        sizes = list(SMALL_EARS) if vertices is None else numbers_in(vertices, "--vertices")
        if counts is None and not layout and set(sizes) <= set(SMALL_EARS):
            counts = [count for count in scale.sizes if count <= sizes[-1] - 2]
        cases = design.sized_families(sizes, counts, scale.repeats, seed, layout)
    else:
        counts = counts or design.preset_counts(preset, scale.repeats, running.out)
        cases = design.both_families(replace(scale, sizes=counts), seed)

    by_records = shipped is not None and records_apply(aim, certify)
    default = design.default_solvers(aim, dibox_applies)
    names = names_in(default)[: 1 if by_records else None] if solvers is None else names_in(solvers)
    if baseline is not None:  # A slip in its name should not wait for the end of the runs.
        stored = (design.stored_settings(running.out) or {}).get("solvers", [])
        known = list(dict.fromkeys([*stored, *(Solver.of(name).name for name in names)]))
        baseline_in(baseline, known, known)
    skip = not is_given if skip is None else skip
    limits = running.limits(scale.timeout)
    seconds = narrowing.seconds_to_narrow(narrow, 0 if by_records else limits.timeout)
    experiment = Experiment(
        NAME, cases, names, limits, skip, aim=aim, extensible=True, certify=certify, grows=True
    )
    folder = running.run(shipped.judging(experiment) if shipped else experiment)
    narrowing.narrow(running, folder, seconds)
    report(folder, view, baseline=baseline)
