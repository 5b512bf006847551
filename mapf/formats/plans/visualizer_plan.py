"""The text that Kei18's mapf-visualizer reads: `t:(x,y),(x,y),` with every agent's cell."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterator, Sequence

from mapf.formats.instances.grid import is_cell
from mapf.formats.plans.timed import TimedPlan
from mapf.formats.text.labels import counted, shown
from mapf.formats.text.output import Output
from mapf.formats.text.signs import STEP
from mapf.formats.text.source import Source
from mapf.model import Instance, Move
from mapf.schedule import pack

_CELL = re.compile(r"\(([0-9]{1,12}),([0-9]{1,12})(?:,[XY]_[A-Z]+)?\),?")


def read(source: Source, instance: Instance) -> TimedPlan:
    plan: list[Move] = []
    times: list[int] = []
    previous: Sequence[Hashable] = list(instance.starts.values())
    for time, (line, cells) in enumerate(_configurations(source)):
        if len(cells) != len(previous):
            cause = (
                f"the step places {counted(len(cells), 'agent')}, but there are {len(previous)}."
            )
            raise source.error(line, cause)
        moves = [
            Move(agent, before, after)
            for agent, before, after in zip(instance.agents, previous, cells, strict=True)
            if before != after
        ]
        if time == 0 and moves:
            agent, start, cell = moves[0]
            raise source.error(line, f"agent {shown(agent)} starts on {shown(start)}, not {cell}.")
        plan += moves
        times += [time] * len(moves)
        previous = cells
    return TimedPlan(plan, times)


def _configurations(source: Source) -> Iterator[tuple[int, list[tuple[int, int]]]]:
    time = 0
    for line, text in source.lines():
        step = STEP.match(text)
        if step is None and time == 0:
            continue  # Solvers write their statistics above the steps.
        body = "".join(step[2].split()).rstrip(",;") if step else text
        if step is None or int(step[1]) != time or _CELL.sub("", body):
            raise source.error(line, f"expected {time}:(x,y),(x,y),... but found {shown(text)}.")
        yield line, [(int(x), int(y)) for x, y in _CELL.findall(body)]
        time += 1


def write(instance: Instance, plan: Sequence[Move], parallel: bool, output: Output) -> str:
    """The format shows time, so the plan is always packed."""
    if not instance.agents or not all(is_cell(v) and min(v) >= 0 for v in instance.graph):
        raise output.error("mapf-visualizer shows only agents on a grid. Use .json or .csv.")
    written: dict[Hashable, str] = {(x, y): f"({x},{y})," for x, y in instance.graph}
    cells = {agent: written[start] for agent, start in instance.starts.items()}
    lines = []
    for time, step in enumerate([[], *pack(plan).steps]):
        cells.update((agent, written[target]) for agent, _, target in step)
        lines.append(f"{time}:{''.join(cells.values())}\n")
    return "".join(lines)
