"""The values that users hold: instances, moves, results and errors."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    import networkx as nx

Placement = Iterable[Any] | Mapping[Any, Any]


class InvalidInstance(ValueError):
    """The instance, or the file that should hold it, is malformed."""


class InvalidPlan(ValueError):
    """The plan breaks a rule of movement, or leaves an agent off its goal."""


class Move(NamedTuple):
    """One agent crosses one edge."""

    agent: Hashable
    source: Hashable
    target: Hashable


class Status(StrEnum):
    """What a run established. The last three appear in result tables only."""

    OPTIMAL = "optimal"
    SOLVED = "solved"
    UNSOLVABLE = "unsolvable"
    TIMEOUT = "timeout"
    UNSUPPORTED = "unsupported"
    OUT_OF_MEMORY = "out-of-memory"
    ERROR = "error"
    SKIPPED = "skipped"


@dataclass(frozen=True)
class Result:
    """A solver's answer.

    `lower_bound` is always about moves: no plan has fewer. `optimal` is about `objective`, and
    `cost` is the plan's value under it. `steps` is the plan in parallel steps, for the objectives
    that count time and under standard rules. `stats` holds a solver's own figures. Every claim
    and cost is about `rules`.

    If a certificate was written, `certified_bound` is the lower bound that it proves. `certified`
    says that it proves `lower_bound`, or "unsolvable"; if it falls short, `reason` says why.
    """

    status: Status
    plan: Sequence[Move] | None = field(default=None, repr=False)
    lower_bound: int = 0
    seconds: float = 0.0
    reason: str = ""
    objective: str = field(default="moves", kw_only=True)
    rules: str = field(default="pebble", kw_only=True)
    cost: int | None = field(default=None, kw_only=True)
    steps: Sequence[Sequence[Move]] | None = field(default=None, kw_only=True, repr=False)
    stats: Mapping[str, float] = field(default_factory=dict, kw_only=True, repr=False)
    certified: bool = field(default=False, kw_only=True, repr=False)
    certified_bound: int | None = field(default=None, kw_only=True, repr=False)

    @property
    def moves(self) -> int | None:
        """The length of the plan, or None without one."""
        return None if self.plan is None else len(self.plan)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a solve. `result` keeps the best plan and lower bound so far."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result


class Instance:
    """A digraph, and agents with distinct starts and distinct goals (Definition 3).

    `graph` is any networkx graph. An undirected edge counts both ways; parallel edges and
    self-loops change nothing. `starts` and `goals` are two sequences (the agents are 0, 1, ...)
    or two mappings from agent to vertex.

    The instance keeps a frozen copy of the graph, with its vertex and graph attributes.

    >>> import networkx as nx
    >>> Instance(nx.path_graph("abc"), ["a"], ["c"]).goals
    {0: 'c'}
    """

    def __init__(self, graph: nx.Graph[Any], starts: Placement, goals: Placement) -> None:
        self.graph: nx.DiGraph[Any] = _simple_digraph(graph)
        if isinstance(starts, Mapping) != isinstance(goals, Mapping):
            raise InvalidInstance("Starts and goals must be two sequences or two mappings.")
        start_of, goal_of = _by_agent(starts, "start"), _by_agent(goals, "goal")
        _check_same_agents(start_of, goal_of)
        self.agents: tuple[Hashable, ...] = tuple(start_of)
        self.starts: Mapping[Any, Any] = start_of
        self.goals: Mapping[Any, Any] = {agent: goal_of[agent] for agent in self.agents}
        _check_vertices(self.graph, self.starts, "start")
        _check_vertices(self.graph, self.goals, "goal")

    @property
    def blanks(self) -> int:
        """The number of empty vertices."""
        return len(self.graph) - len(self.agents)

    def __repr__(self) -> str:
        return (
            f"<Instance: {len(self.graph)} vertices, {self.graph.number_of_edges()} edges, "
            f"{len(self.agents)} agents>"
        )


def _simple_digraph(graph: nx.Graph[Any]) -> nx.DiGraph[Any]:
    import networkx as nx  # Not at the top, so that `mapf --help` starts without it.

    if not isinstance(graph, nx.Graph):
        raise InvalidInstance(f"The graph must be a networkx graph, not {type(graph).__name__}.")
    digraph: nx.DiGraph[Any] = nx.DiGraph()
    digraph.graph.update(graph.graph)
    digraph.add_nodes_from(graph.nodes(data=True))
    digraph.add_edges_from((u, v) for u, targets in graph.adjacency() for v in targets if u != v)
    nx.freeze(digraph)
    return digraph


def _by_agent(placement: Placement, role: str) -> dict[Any, Any]:
    if isinstance(placement, Mapping):
        return dict(placement)
    if isinstance(placement, Set) or not isinstance(placement, Iterable):
        kind = type(placement).__name__
        raise InvalidInstance(f"The {role}s must be a sequence or a mapping, not {kind}.")
    return dict(enumerate(placement))


def _check_same_agents(starts: Mapping[Any, Any], goals: Mapping[Any, Any]) -> None:
    for agent in starts:
        if agent not in goals:
            raise InvalidInstance(f"Agent {agent} has a start but no goal.")
    for agent in goals:
        if agent not in starts:
            raise InvalidInstance(f"Agent {agent} has a goal but no start.")


def _check_vertices(graph: nx.DiGraph[Any], placement: Mapping[Any, Any], role: str) -> None:
    owner: dict[Hashable, Hashable] = {}
    for agent, vertex in placement.items():
        if vertex not in graph:
            raise InvalidInstance(
                f"Agent {agent} has {role} {vertex!r}, which is not a vertex of the graph."
            )
        if vertex in owner:
            raise InvalidInstance(
                f"Agents {owner[vertex]} and {agent} both have {role} {vertex!r}, "
                f"but {role}s must be distinct."
            )
        owner[vertex] = agent
