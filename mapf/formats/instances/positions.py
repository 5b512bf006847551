"""Coordinates, which live in the vertex attribute `pos`."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Any

from mapf.formats.instances.draft import Position
from mapf.formats.text.labels import shown
from mapf.formats.text.output import Output
from mapf.model import Instance

_LARGEST = 1e100


def as_position(value: Any) -> Position | None:
    """Read a pair of finite numbers, or of their spellings.

    >>> as_position(["1.5", 2]), as_position([1, "nan"]), as_position("12")
    ((1.5, 2), None, None)
    """
    if isinstance(value, str | Mapping):
        return None
    try:
        x, y = (part if type(part) is int else float(part) for part in value)
    except (TypeError, ValueError):
        return None
    return (x, y) if abs(x) < _LARGEST and abs(y) < _LARGEST else None


def positions_of(instance: Instance, output: Output) -> dict[Hashable, Position]:
    """The coordinates to write, for the vertices that have them."""
    given = {v: data["pos"] for v, data in instance.graph.nodes(data=True) if "pos" in data}
    positions = {v: position for v, pos in given.items() if (position := as_position(pos))}
    if len(positions) < len(given):
        vertex = next(v for v in given if v not in positions)
        output.warn(f"positions that are not (x, y) are left out, such as that of {shown(vertex)}.")
    return positions
