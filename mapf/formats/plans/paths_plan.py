"""The paths that EECBS, CBSH2-RTC and MAPF-LNS2 write: `Agent 0: (row,col)->(row,col)->`.

Checked against their writers, `CBS::savePaths` and `LNS::writePathsToFile`.
"""

from __future__ import annotations

import re
from collections.abc import Container

from mapf.formats.instances.draft import AgentRow
from mapf.formats.instances.grids.grid import Cell
from mapf.formats.plans.timed import TimedPlan, Walk, check_agents, from_walks
from mapf.formats.text.labels import shown
from mapf.formats.text.signs import PATH
from mapf.formats.text.source import Source
from mapf.model import Instance

_CELL = re.compile(r"\(([0-9]{1,12}),([0-9]{1,12})\)")

Paths = list[tuple[int, list[Cell]]]
"""Each agent's line and cells."""


def read(source: Source, instance: Instance) -> TimedPlan:
    written = _paths(source)
    check_agents(source, source.last_line, "the file has paths for", len(written), instance)
    turned = _turned(written)
    # One of MAPF-LNS2's two writers can put the column first.
    if _fits(written, instance) and not _fits(turned, instance):
        source.warn(None, "the cells fit the instance only as (col,row), and are read so.")
        turned = written
    return from_walks(source, instance, [Walk(n, list(enumerate(cells))) for n, cells in turned])


def agents(source: Source, vertices: Container[Cell]) -> list[AgentRow]:
    written = _paths(source)
    readings = _turned(written), written
    on_map = (paths for paths in readings if all(c in vertices for _, path in paths for c in path))
    walks = [Walk(line, list(enumerate(cells))) for line, cells in next(on_map, readings[0])]
    return [walk.as_agent(source, number) for number, walk in enumerate(walks)]


def _paths(source: Source) -> Paths:
    paths: dict[int, tuple[int, list[Cell]]] = {}
    for line, text in source.lines():
        path = PATH.match(text)
        if path is None:
            if paths or text.lower().startswith("agent "):
                raise source.error(line, f"expected Agent N: (row,col)->, but found {shown(text)}.")
            continue
        if not paths:
            source.skip_title(line)
        if int(path[1]) in paths:
            raise source.error(line, f"agent {int(path[1])} has a second path.")
        paths[int(path[1])] = line, _cells(source, line, path[2])
    for number, (line, _) in paths.items():
        if number >= len(paths):
            missing = min(set(range(len(paths))) - paths.keys())
            raise source.error(line, f"there is an agent {number}, but no agent {missing}.")
    return [paths[number] for number in range(len(paths))]


def _turned(paths: Paths) -> Paths:
    return [(line, [(x, y) for y, x in cells]) for line, cells in paths]


def _cells(source: Source, line: int, text: str) -> list[Cell]:
    body = "".join(text.split()).rstrip(",;").removesuffix("->")
    cells = []
    for word in body.split("->") if body else []:
        if not (cell := _CELL.fullmatch(word)):
            raise source.error(line, f"expected a cell (row,col), but found {shown(word)}.")
        cells.append((int(cell[1]), int(cell[2])))
    return cells


def _fits(paths: Paths, instance: Instance) -> bool:
    return all(
        cells[:1] + cells[-1:] == [instance.starts[agent], instance.goals[agent]]
        for agent, (_, cells) in zip(instance.agents, paths, strict=True)
    )
