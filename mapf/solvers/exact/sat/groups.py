"""A lower bound from groups of agents, for instances on which one formula for all is too slow.

Take any plan, and delete the moves of all agents outside a group. What is left is a plan for the
group alone, since fewer agents leave more vertices empty. So the group's agents make at least as
many moves as any lower bound for the group alone. No move is counted twice if the groups share no
agent, so their bounds add up.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from mapf.core.deadlines import watched
from mapf.core.problem import Problem
from mapf.core.run import Outcome, Run
from mapf.core.subproblems import attempt
from mapf.graphs.goal_distances import Guide
from mapf.model import Status
from mapf.solvers.exact.sat.solver import prove

FIRST_SIZE, LAST_SIZE = 16, 128
"""Groups are merged in twos, and are solved from the first size to the last."""

SECONDS_PER_AGENT = 0.004

Ties = Counter[tuple[int, int]]
"""How likely two groups are to force each other into a detour."""


class Group(NamedTuple):
    agents: list[int]
    bound: int


def bounding_by_groups(
    guide: Guide, seconds_per_agent: float = SECONDS_PER_AGENT
) -> Iterator[Outcome | None]:
    """Raise the run's bound, one group a turn. Every goal must be reachable from its start."""
    problem, run = guide.problem, guide.run
    groups = [Group([agent], guide.shortest(agent)) for agent in range(len(problem.starts))]
    ties, size = _ties(guide), 1
    while size < LAST_SIZE and len(groups) > 2:
        (groups, ties), size = _merged(groups, ties, run), 2 * size
        yield None
        for index, group in enumerate(groups if size >= FIRST_SIZE else ()):
            trial = Run(min(seconds_per_agent * len(group.agents), run.remaining()))
            trial.raise_bound(group.bound)
            outcome = attempt(prove, _alone(problem, group.agents), trial)
            if outcome is not None and outcome.status is Status.UNSOLVABLE:
                yield outcome
            groups[index] = Group(group.agents, trial.lower_bound)
            run.raise_bound(sum(each.bound for each in groups))
            yield None


def _alone(problem: Problem, agents: list[int]) -> Problem:
    return replace(
        problem,
        starts=tuple(problem.starts[agent] for agent in agents),
        goals=tuple(problem.goals[agent] for agent in agents),
        agent_labels=[problem.agent_labels[agent] for agent in agents],
    )


def _ties(guide: Guide) -> Ties:
    """An order is forced on two agents where one starts or ends on the other's shortest path."""
    problem = guide.problem
    ends = [{v: agent for agent, v in enumerate(each)} for each in (problem.starts, problem.goals)]
    orders = Ties()
    for agent in range(len(problem.starts)):
        guide.run.check()
        for vertex in guide.path(agent):
            for other in (each.get(vertex, agent) for each in ends):
                if other != agent:
                    orders[min(agent, other), max(agent, other)] += 1
    # One forced order is harmless. It takes two to make a conflict.
    return Ties({pair: count**3 for pair, count in orders.items()})


def _merged(groups: list[Group], ties: Ties, run: Run) -> tuple[list[Group], Ties]:
    """Join the groups in twos, the most closely tied first."""
    order = list(dict.fromkeys(_matched(ties, run) + list(range(len(groups)))))
    number = {old: place // 2 for place, old in enumerate(order)}
    twos = [[groups[old] for old in order[place : place + 2]] for place in range(0, len(order), 2)]
    joined = Ties()
    for (one, other), weight in watched(ties.items(), run):
        if number[one] != number[other]:
            joined[min(number[one], number[other]), max(number[one], number[other])] += weight
    return [
        Group([agent for each in two for agent in each.agents], sum(each.bound for each in two))
        for two in twos
    ], joined


def _matched(ties: Ties, run: Run) -> list[int]:
    taken: dict[int, None] = {}
    for (one, other), _ in watched(ties.most_common(), run):
        if one not in taken and other not in taken:
            taken |= {one: None, other: None}
    return list(taken)
