"""The text that Kei18's mapf-visualizer reads: `t:(x,y),(x,y),` with every agent's cell.

LaCAM's log is this text below a header of `key=value` lines, as its `make_log` writes it.
"""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterator, Sequence

from mapf.formats.instances.draft import AgentRow
from mapf.formats.instances.grids.grid import is_cell
from mapf.formats.plans.timed import TimedPlan, Written, check_agents
from mapf.formats.text.labels import shown
from mapf.formats.text.output import Output
from mapf.formats.text.signs import LOG, STEP
from mapf.formats.text.source import Source
from mapf.model import Instance, Move

_CELL = re.compile(r"\(([0-9]{1,12}),([0-9]{1,12})(?:,[XY]_[A-Z]+)?\),?")


def read(source: Source, instance: Instance) -> TimedPlan:
    plan: list[Move] = []
    times: list[int] = []
    previous: Sequence[Hashable] = list(instance.starts.values())
    for time, (line, cells) in enumerate(_configurations(source)):
        check_agents(source, line, "the step places", len(cells), instance)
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


def agents(source: Source) -> list[AgentRow]:
    (line, starts), *later = _configurations(source)
    goals = later[-1][1] if later else starts
    if len(goals) != len(starts):
        goals = starts  # Reading the plan will name the step.
    return [AgentRow(line, n, *ends) for n, ends in enumerate(zip(starts, goals, strict=True))]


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
    if time == 0:
        solved = LOG.search(source.text)
        cause = "the solver found none" if solved and solved[1] == "0" else "it has only a header"
        raise source.error(source.last_line, f"the log holds no plan: {cause}.")


def write(instance: Instance, plan: Written, output: Output) -> str:
    """The format shows time, so the plan is always in steps."""
    if not instance.agents or not all(is_cell(v) and min(v) >= 0 for v in instance.graph):
        raise output.error("mapf-visualizer shows only agents on a grid. Use .json or .csv.")
    written: dict[Hashable, str] = {(x, y): f"({x},{y})," for x, y in instance.graph}
    cells = {agent: written[start] for agent, start in instance.starts.items()}
    lines = []
    for time, step in enumerate([[], *plan.in_steps()]):
        cells.update((agent, written[target]) for agent, _, target in step)
        lines.append(f"{time}:{''.join(cells.values())}\n")
    return "".join(lines)
