"""The arguments and flags that several commands share."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer


def argument(name: str, text: str) -> Any:
    return typer.Argument(metavar=name, help=text, show_default=False)


def option(flag: str, value: str, text: str, **limits: Any) -> Any:
    return typer.Option(flag, metavar=value, help=text, show_default=False, **limits)


PlanFile = Annotated[Path, argument("PLAN", "A plan: JSON, CSV or mapf-visualizer text.")]
Timeout = Annotated[
    float | None,
    option("--timeout", "S", "Seconds to allow. Default: 10 for auto, no limit for the others."),
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object instead of text.")]
Objective = Annotated[
    str, option("--objective", "NAME", "moves (default), sum-of-costs or makespan.")
]
Undirected = Annotated[bool, typer.Option("--undirected", help="Make every edge two-way.")]
Directed = Annotated[bool, typer.Option("--directed", help="Read the edges of a .cpf as one-way.")]
Lanes = Annotated[bool, typer.Option("--lanes", help="Turn a grid into one-way lanes.")]
Layer = Annotated[
    str | None, option("--layer", "NAME", "Which graph of an Open-RMF or LIF file, such as L1/0.")
]


@dataclass(frozen=True)
class Reading:
    """The block of every command that reads an instance. Its fields go to `read_instance`."""

    path: Annotated[Path, argument("FILE", "The instance or graph, in any format.")]
    agents: Annotated[
        Path | None, option("--agents", "FILE", "The agents: a table agent,start,goal or a .scen.")
    ] = None
    count: Annotated[int | None, option("--count", "N", "Use only the first N agents.")] = None
    undirected: Undirected = False
    directed: Directed = False
    lanes: Lanes = False
    layer: Layer = None


@dataclass(frozen=True)
class Reporting:
    """The block of every command that ends with a plan."""

    out: Annotated[
        Path | None,
        option("--out", "PLAN", "Write the plan: .json, .csv, or .txt for mapf-visualizer."),
    ] = None
    parallel: Annotated[
        bool,
        typer.Option(
            "--parallel", help="Pack the moves into steps, with makespan and sum of costs."
        ),
    ] = False
    as_json: Json = False
