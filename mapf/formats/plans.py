"""Loading and saving plans."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from mapf.formats import json_plan
from mapf.formats.output import Output, write_files
from mapf.formats.source import StrPath, open_source
from mapf.model import Instance, InvalidPlan, Move


def load_plan(path: StrPath, instance: Instance) -> list[Move]:
    """Read a plan."""
    return json_plan.read(open_source(path, InvalidPlan), instance)


def save_plan(instance: Instance, plan: Iterable[Sequence[Any]], path: StrPath) -> None:
    """Write a plan."""
    output = Output(Path(path))
    moves = [Move(*move) for move in plan]
    write_files({output.path: json_plan.write(instance, moves, False, output)})
