"""libMultiRobotPlanning's output: YAML whose `schedule` gives each agent's places in time.

Checked against the programs in its `example/`.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping

from mapf.formats.instances.draft import AgentRow
from mapf.formats.plans.timed import TimedPlan, Walk, check_agents, from_walks
from mapf.formats.text import limits, yaml_tree
from mapf.formats.text.labels import Labels, shown
from mapf.formats.text.source import Source
from mapf.formats.text.yaml_tree import Node, fields, items
from mapf.model import Instance


def read(source: Source, instance: Instance) -> TimedPlan:
    line, walks = _walks(source)
    check_agents(source, line, "the schedule has", len(walks), instance)
    return from_walks(source, instance, _by_agent(source, walks, instance))


def agents(source: Source) -> list[AgentRow]:
    return [walk.as_agent(source, name) for name, walk in _walks(source)[1].items()]


def _walks(source: Source) -> tuple[int, dict[str, Walk]]:
    """The line of the schedule, and the walk under each of its keys."""
    schedule = fields(source, yaml_tree.parse(source), "the file").get("schedule")
    if schedule is None or schedule.value is None:
        cause = "the file holds no plan: its `schedule` is missing or empty. Did the solver fail?"
        raise source.error(source.last_line, cause)
    if not isinstance(schedule.value, dict):
        raise source.error(schedule.line, "`schedule` must map each agent to a list of states.")
    nodes = schedule.value
    lists = {key: items(source, node, "an agent's states") for key, node in nodes.items()}
    # Aliases could otherwise have one long list read again for every agent.
    source.check_size(schedule.line, sum(map(len, lists.values())), limits.EDGES, "states")
    return schedule.line, {key: Walk(nodes[key].line, _stops(source, lists[key])) for key in nodes}


def _by_agent(source: Source, walks: Mapping[str, Walk], instance: Instance) -> list[Walk]:
    """Its own solvers number the agents, whatever their names. Other programs write the names.

    Where the names look like those numbers, the starts tell which is meant.
    """
    labels, orders = Labels(instance.agents), []
    named = {found[0]: key for key in walks if len(found := labels.matches(key)) == 1}
    if len(named) == len(walks):
        orders.append([walks[named[agent]] for agent in instance.agents])
    # Its planners for one agent call theirs agent1.
    numbered = ["agent1"] if list(walks) == ["agent1"] else [f"agent{n}" for n in range(len(walks))]
    if walks.keys() == set(numbered):
        orders.append([walks[key] for key in numbered])
    if not orders:
        known = set(named.values())
        key = next(key for key in walks if key not in known)
        cause = f"{shown(key)} names no further agent. Use their names, or agent0, agent1, ..."
        raise source.error(walks[key].line, cause)
    return max(orders, key=lambda order: sum(map(Walk.begins_on, order, instance.starts.values())))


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
