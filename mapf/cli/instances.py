"""The commands that write instances: `generate` and `convert`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

import mapf
from mapf.cli import options, terminal
from mapf.cli.options import argument, option
from mapf.cli.workspace import Workspace, check_output
from mapf.formats.instances.detect import BY_EXTENSION
from mapf.formats.instances.files import render_instance
from mapf.formats.text import limits
from mapf.formats.text.labels import counted
from mapf.formats.text.output import write_files

_OUT_HELP = f"The file to write: {', '.join(BY_EXTENSION)}."


def generate(
    vertices: Annotated[
        int, typer.Option(metavar="N", min=3, max=limits.VERTICES, help="Vertices.")
    ] = 20,
    agents: Annotated[int, typer.Option(metavar="N", min=0, help="Agents.")] = 5,
    ears: Annotated[str, typer.Option(metavar="A-B", help="Inner vertices of each ear.")] = "2-5",
    cycle: Annotated[
        int | None, option("--cycle", "N", "Vertices of the basic cycle. Default: 5.")
    ] = None,
    chords: Annotated[
        int, typer.Option(metavar="N", min=0, max=limits.EDGES, help="Further random edges.")
    ] = 0,
    two_way: Annotated[
        float, typer.Option(metavar="P", min=0, max=1, help="The chance that an edge is two-way.")
    ] = 0.0,
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed, the same instance.")] = 0,
    out: Annotated[
        Path | None, option("--out", "FILE", f"{_OUT_HELP} Default: print JSON.")
    ] = None,
) -> None:
    """Make a random instance on a strongly biconnected digraph.

    The graph is a basic cycle with open ears, as in the paper's Section 10.1.

    \b
    Example:
      mapf generate --vertices 40 --ears 2-8 --agents 12 --seed 1 --out random.json
    """
    sizes = re.fullmatch(r"([0-9]{1,9})(?:[-,]([0-9]{1,9}))?", ears)
    if sizes is None:
        raise ValueError(f"--ears takes a size or a range, such as 3 or 2-5, not {ears!r}.")
    graph = mapf.random_graph(
        vertices,
        ears=(int(sizes[1]), int(sizes[2] or sizes[1])),
        cycle=min(5, vertices) if cycle is None else cycle,
        chords=chords,
        two_way=two_way,
        seed=seed,
    )
    instance = mapf.random_instance(graph, agents, seed=seed)
    # The labels are arbitrary, so a format that renumbers them loses nothing worth a warning.
    contents, _ = render_instance(instance, out or Path("stdout.json"))
    if out is None:
        print(*contents.values(), end="")
    else:
        _write(instance, contents, [], [])


def convert(
    *,
    reading: options.Reading,
    out: Annotated[Path, argument("OUT", _OUT_HELP)],
) -> None:
    """Write an instance in another format.

    Only .json keeps everything; what another format loses is reported. Where a format has no
    agents, they go beside it: x.scen for x.map, otherwise x-agents.csv.

    \b
    Example:
      mapf convert examples/depot.json depot.dat
      mapf convert examples/aisles.scen one-way.json --lanes
    """
    workspace = Workspace.open(reading, need_agents=False)
    _write(workspace.instance, *render_instance(workspace.instance, out), workspace.inputs)


def _write(
    instance: mapf.Instance, contents: dict[Path, str], notes: list[str], inputs: Sequence[Path]
) -> None:
    for path in contents:
        check_output(path, inputs)
    write_files(contents)
    terminal.warn(*notes)
    sizes = (
        counted(len(instance.graph), "vertex", "vertices"),
        counted(instance.graph.number_of_edges(), "edge"),
        counted(len(instance.agents), "agent"),
    )
    terminal.say(f"Wrote {' and '.join(map(str, contents))}: {', '.join(sizes)}.")
