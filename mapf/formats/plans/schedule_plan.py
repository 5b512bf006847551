"""libMultiRobotPlanning's output: YAML whose `schedule` gives each agent's places in time."""

from __future__ import annotations

from collections.abc import Hashable, Mapping

from mapf.formats.plans.timed import TimedPlan, Walk, check_agents, from_walks
from mapf.formats.text import limits, yaml_tree
from mapf.formats.text.labels import Labels, shown
from mapf.formats.text.source import Source
from mapf.formats.text.yaml_tree import Node, fields, items
from mapf.model import Instance


def read(source: Source, instance: Instance) -> TimedPlan:
    schedule = fields(source, yaml_tree.parse(source), "the file").get("schedule")
    if schedule is None or schedule.value is None:
        cause = "the file holds no plan: its `schedule` is missing or empty. Did the solver fail?"
        raise source.error(source.last_line, cause)
    if not isinstance(schedule.value, dict):
        raise source.error(schedule.line, "`schedule` must map each agent to a list of states.")
    check_agents(source, schedule.line, "the schedule has", len(schedule.value), instance)
    nodes = _by_agent(source, schedule.value, instance)
    lists = [items(source, node, "an agent's states") for node in nodes]
    # Aliases could otherwise have one long list read again for every agent.
    source.check_size(schedule.line, sum(map(len, lists)), limits.EDGES, "states")
    walks = [Walk(n.line, _stops(source, states)) for n, states in zip(nodes, lists, strict=True)]
    return from_walks(source, instance, walks)


def _by_agent(source: Source, schedule: Mapping[str, Node], instance: Instance) -> list[Node]:
    """Its solvers number the agents, whatever their names. Other programs write the names."""
    numbered = [f"agent{number}" for number in range(len(schedule))]
    if schedule.keys() == set(numbered):
        return [schedule[key] for key in numbered]
    if schedule.keys() == {"agent1"}:  # So its planners for one agent call theirs.
        return [schedule["agent1"]]
    labels, named = Labels(instance.agents), {}
    for key, node in schedule.items():
        found = labels.matches(key)
        if len(found) != 1 or found[0] in named:
            cause = f"{shown(key)} names no further agent. Use their names, or agent0, agent1, ..."
            raise source.error(node.line, cause)
        named[found[0]] = node
    return [named[agent] for agent in instance.agents]


def _stops(source: Source, states: list[Node]) -> list[tuple[int, Hashable]]:
    """A planner on safe intervals leaves out the times at which an agent waits."""
    stops: list[tuple[int, Hashable]] = []
    for state in states:
        found = fields(source, state, "a state")
        text = {key: node.value for key, node in found.items() if isinstance(node.value, str)}
        if "t" not in text or not ("v" in text or {"x", "y"} <= text.keys()):
            raise source.error(state.line, "a state needs `t`, and either `x` and `y`, or `v`.")
        time = source.integer(state.line, text["t"], "`t`")
        if time <= stops[-1][0] if stops else time != 0:
            raise source.error(state.line, f"`t` must start at 0 and rise, but here it is {time}.")
        cell = (source.integer(state.line, text[axis], f"`{axis}`") for axis in "xy")
        stops.append((time, text["v"] if "v" in text else tuple(cell)))
    return stops
