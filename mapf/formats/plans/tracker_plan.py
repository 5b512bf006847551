"""MAPF Tracker's tables. A row holds a plan, with a line such as `rr2du` for each agent.

A download has a row for each scenario of a map and each number of agents. Tracker's docs mean
y-1 by `u`. Its older downloads mean y+1, and so does a row with `flip_up_down`.
Checked against Tracker's validator, and the downloads in PlanViz's examples.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from mapf.core.rules import Rules
from mapf.formats.instances.grids.grid import Cell, is_cell
from mapf.formats.plans.timed import TimedPlan, Walk, check_agents, from_walks
from mapf.formats.text import limits, table
from mapf.formats.text.labels import counted, shown
from mapf.formats.text.signs import tracker_header
from mapf.formats.text.source import Source
from mapf.model import Instance, InvalidPlan

_RUN = re.compile(r"([1-9][0-9]{0,8})?([udlrw])")
_OFFSETS = {"u": (0, -1), "d": (0, 1), "l": (-1, 0), "r": (1, 0), "w": (0, 0)}

Runs = list[tuple[int, str]]
"""One agent's path: how many times in a row it does each action."""


class _Reading(NamedTuple):
    """A row's plan, with one of the two meanings of `u`."""

    line: int
    paths: list[Runs]
    is_flipped: bool
    is_as_stated: bool

    def offset(self, action: str) -> Cell:
        x, y = _OFFSETS[action]
        return x, -y if self.is_flipped else y


def read(source: Source, instance: Instance) -> TimedPlan:
    if not all(map(is_cell, instance.graph)):
        raise source.error(None, "MAPF Tracker's plans are for grids, but the graph is not one.")
    readings = list(_readings(source, instance))
    arrivals = [_arrivals(reading, instance) for reading in readings]
    most = max(arrivals)
    if most == 0 and len(readings) > 2:
        cause = f"none of the plans for {counted(len(instance.agents), 'agent')} reaches a goal."
        raise source.error(readings[0].line, f"{cause} Are they for other scenarios?")
    best = [reading for reading, count in zip(readings, arrivals, strict=True) if count == most]
    if most < len(instance.agents) and len(readings) > 2:
        source.warn(best[0].line, "no row's plan reaches every goal. This one comes closest.")
    elif others := [reading.line for reading in best if reading.line != best[0].line]:
        source.warn(best[0].line, f"this plan is read, but line {others[0]} fits as well.")
    reading, *rival = (reading for reading in best if reading.line == best[0].line)
    plan = _plan(source, instance, reading)
    # If every agent ends in the row where it began, only walls and collisions tell the two apart.
    if rival and not _is_valid(plan, instance):
        mirrored = _plan(source, instance, rival[0])
        if _is_valid(mirrored, instance):
            reading, plan = rival[0], mirrored
    if not reading.is_as_stated:
        meaning = "y+1, as in Tracker's older downloads" if reading.is_flipped else "y-1"
        source.warn(reading.line, f"`u` is read as {meaning}, since that fits the instance.")
    return plan


def _readings(source: Source, instance: Instance) -> Iterator[_Reading]:
    """Both readings of each row for as many agents as the instance has; the stated one first."""
    header = tracker_header(source)
    assert header is not None, "detection has found it"
    source.skip_title(header.line)
    wanted, counts = len(instance.agents), set()
    for line, cells in table.raw_rows(source, header):
        row = {column: "".join(cells[i : i + 1]) for column, i in header.columns.items()}
        if [cell.strip() for cell in cells] == header.cells:
            continue
        count, text = source.integer(line, row["agents"], "`agents`"), row["solution plan"]
        if not text and instance.starts != instance.goals:
            continue  # Tracker knows no plan.
        counts.add(count)
        if count == wanted:
            paths = _paths(source, line, text, count)
            stated = row.get("flip up down", "").strip().lower() in ("true", "1")
            yield _Reading(line, paths, stated, True)
            yield _Reading(line, paths, not stated, False)
    if not counts:
        raise source.error(header.line, "no row holds a plan.")
    if wanted not in counts:
        nearest = max((count for count in counts if count < wanted), default=min(counts))
        what = "the nearest plan is for" if len(counts) > 1 else "the plan is for"
        check_agents(source, header.line, what, nearest, instance)


def _paths(source: Source, line: int, text: str, count: int) -> list[Runs]:
    """An agent that never moves has an empty line."""
    paths = ["".join(path.split()).lower() for path in re.split(r"\n|\\n", text)]
    if len(paths) < count or any(paths[count:]):
        cause = f"the row is for {counted(count, 'agent')}, but has {counted(len(paths), 'path')}."
        raise source.error(line, cause)
    for index, path in enumerate(paths):
        if stray := _RUN.sub("", path):
            cause = f"a path has the letters u, d, l, r and w, as in rr2du, but not {shown(stray)}."
            raise source.error(min(line + index, source.last_line), cause)
    return [[(int(n or 1), action) for n, action in _RUN.findall(path)] for path in paths[:count]]


def _arrivals(reading: _Reading, instance: Instance) -> int:
    """The number of agents that end on their goals."""
    arrived = 0
    for (agent, (x, y)), runs in zip(instance.starts.items(), reading.paths, strict=True):
        for count, action in runs:
            dx, dy = reading.offset(action)
            x, y = x + count * dx, y + count * dy
        arrived += (x, y) == instance.goals[agent]
    return arrived


def _plan(source: Source, instance: Instance, reading: _Reading) -> TimedPlan:
    moves = sum(count for runs in reading.paths for count, action in runs if action != "w")
    source.check_size(reading.line, moves, limits.EDGES, "moves")
    walks = [
        Walk(reading.line, list(_stops(instance, reading, start, runs)))
        for start, runs in zip(instance.starts.values(), reading.paths, strict=True)
    ]
    return from_walks(source, instance, walks)


def _stops(
    instance: Instance, reading: _Reading, cell: Cell, runs: Runs
) -> Iterator[tuple[int, Cell]]:
    time = 0
    yield time, cell
    for count, action in runs:
        dx, dy = reading.offset(action)
        for step in range(count if action != "w" else 0):
            cell = cell[0] + dx, cell[1] + dy
            yield time + step + 1, cell
            if cell not in instance.graph:
                return  # The verifier stops here, however long the run.
        time += count


def _is_valid(plan: TimedPlan, instance: Instance) -> bool:
    with suppress(InvalidPlan):
        plan.check(instance, Rules.STANDARD)
        return True
    return False
