"""Replays plans. Shares no code with any solver, so that it can catch their faults."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from mapf.model import Instance, InvalidPlan


def verify(instance: Instance, plan: Iterable[Sequence[Any]] | None) -> None:
    """Replay `plan`, and raise `InvalidPlan` at its first bad move. Moves count from 1.

    >>> import networkx as nx
    >>> instance = Instance(nx.DiGraph([("a", "b")]), ["b"], ["a"])
    >>> verify(instance, [(0, "b", "a")])
    Traceback (most recent call last):
    mapf.model.InvalidPlan: Move 1 (agent 0, 'b' -> 'a'): the graph has no such edge.
    """
    if not isinstance(instance, Instance):
        raise TypeError(f"Expected a mapf.Instance, not {type(instance).__name__}.")
    if not isinstance(plan, Iterable):
        found = "None" if plan is None else type(plan).__name__
        raise InvalidPlan(f"A plan is a sequence of (agent, source, target), not {found}.")
    successors = dict(instance.graph.adjacency())
    position = dict(instance.starts)
    occupant = {vertex: agent for agent, vertex in position.items()}
    for number, move in enumerate(plan, start=1):
        try:
            agent, source, target = move
            if agent not in position:
                fault = "the instance has no such agent"
            elif position[agent] != source:
                fault = f"the agent is on {position[agent]!r}"
            elif target not in successors[source]:
                fault = "the graph has no such edge"
            elif target in occupant:
                fault = f"agent {occupant[target]} is on {target!r}"
            else:
                del occupant[source]
                occupant[target] = agent
                position[agent] = target
                continue
        except (TypeError, ValueError):
            raise InvalidPlan(
                f"Move {number} is {move!r}, not (agent, source, target) with hashable labels."
            ) from None
        raise InvalidPlan(f"Move {number} (agent {agent}, {source!r} -> {target!r}): {fault}.")
    for agent, goal in instance.goals.items():
        if position[agent] != goal:
            raise InvalidPlan(
                f"Agent {agent} ends on {position[agent]!r}, but its goal is {goal!r}."
            )


def verify_steps(instance: Instance, steps: Sequence[Sequence[Sequence[Any]]]) -> None:
    """Replay parallel steps: an agent moves at most once, onto a vertex empty before the step."""
    verify(instance, (move for step in steps for move in step))
    for number, step in enumerate(steps, start=1):
        touched = [vertex for _, source, target in step for vertex in (source, target)]
        if len(set(touched)) < len(touched):
            raise InvalidPlan(f"Step {number} has two moves that share a vertex.")
