"""Seeded digraphs, and instances on any graph."""

from __future__ import annotations

import random
from typing import Any

import networkx as nx

from mapf.model import Instance, InvalidInstance


def random_graph(
    vertices: int,
    *,
    ears: tuple[int, int] = (2, 5),
    cycle: int = 5,
    chords: int = 0,
    two_way: float = 0.0,
    seed: int = 0,
) -> nx.DiGraph[int]:
    """Build a strongly biconnected digraph from a basic cycle and open ears (Section 10.1).

    Each ear joins two distinct earlier vertices and has `ears[0]` to `ears[1]` inner vertices.
    The last is shorter only where no sizes in that range add up to `vertices`. Then `chords`
    further edges are added, and each edge is mirrored with probability `two_way`.

    >>> graph = random_graph(20, seed=1)
    >>> len(graph), nx.is_strongly_connected(graph), nx.is_biconnected(graph.to_undirected())
    (20, True, True)
    """
    fewest, most = ears
    if not 3 <= cycle <= vertices:
        raise ValueError(f"The basic cycle needs 3 to {vertices} vertices, not {cycle}.")
    if not 1 <= fewest <= most:
        raise ValueError(f"Ears cannot have {fewest} to {most} inner vertices; try 2 to 5.")
    if not 0 <= two_way <= 1:
        raise ValueError(f"two_way is a probability from 0 to 1, not {two_way}.")
    rng = random.Random(seed)
    graph: nx.DiGraph[int] = nx.DiGraph()
    nx.add_cycle(graph, range(cycle))
    while (size := len(graph)) < vertices:
        inner = _ear_size(rng, vertices - size, fewest, most)
        entrance, exit_ = rng.sample(range(size), 2)
        nx.add_path(graph, [entrance, *range(size, size + inner), exit_])
    _add_chords(graph, chords, rng)
    graph.add_edges_from([(v, u) for u, v in graph.edges if rng.random() < two_way])
    return graph


def random_layout(
    vertices: int,
    *,
    ears: tuple[int, int] = (2, 5),
    cycle: int = 5,
    chords: int = 0,
    two_way: float = 0.0,
    dead_ends: int = 3,
    seed: int = 0,
) -> nx.DiGraph[int]:
    """Build a strongly connected digraph with cut vertices and dead ends, like a fleet's lanes.

    Half the vertices form a `random_graph` with these arguments. Two-way dead ends of up to
    `dead_ends` edges and smaller blocks then hang on any earlier vertex. Half of those blocks
    are reached by a two-way passage of that length.

    >>> graph = random_layout(30, seed=1)
    >>> len(graph), nx.is_strongly_connected(graph), nx.is_biconnected(graph.to_undirected())
    (30, True, False)
    """
    if not 3 <= cycle < vertices:
        raise ValueError(
            f"A layout needs a basic cycle of 3 or more vertices, and a vertex beside it. "
            f"It cannot have {cycle} of {vertices} in the cycle."
        )
    if dead_ends < 1:
        raise ValueError(f"A dead end has at least 1 edge, not {dead_ends}.")
    main = max(cycle, vertices // 2)
    graph = random_graph(main, ears=ears, cycle=cycle, chords=chords, two_way=two_way, seed=seed)
    rng = random.Random(f"layout {seed}")
    while (size := len(graph)) < vertices:
        with_block = size > main and vertices - size > dead_ends + 1 and rng.random() < 0.4
        length = 0 if with_block and rng.random() < 0.5 else rng.randint(1, dead_ends)
        path = [rng.randrange(size), *range(size, min(size + length, vertices))]
        nx.add_path(graph, path + path[-2::-1])
        if with_block:
            size = len(graph)
            added = min(rng.randint(2, max(4, vertices // 10)), vertices - size)
            ring = rng.randint(3, min(added + 1, cycle + 3))
            block = random_graph(
                added + 1, ears=ears, cycle=ring, two_way=two_way, seed=rng.getrandbits(32)
            )
            name = [path[-1], *range(size, size + added)]
            graph.add_nodes_from(name)
            graph.add_edges_from((name[u], name[v]) for u, v in block.edges)
    return graph


def random_instance(
    graph: nx.Graph[Any], agents: int, *, seed: int = 0, scramble: int | None = None
) -> Instance:
    """Draw the starts and the goals uniformly and independently.

    With `scramble`, the goals are where that many random moves take the agents, so a plan exists.

    >>> random_instance(random_graph(20), 18).blanks
    2
    """
    if not 0 <= agents <= len(graph):
        raise InvalidInstance(f"{agents} agents cannot stand on {len(graph)} vertices.")
    rng = random.Random(seed)
    vertices = list(graph)
    starts = rng.sample(vertices, agents)
    if scramble is None:
        return Instance(graph, starts, rng.sample(vertices, agents))
    if scramble < 0:
        raise ValueError(f"scramble is a number of moves, 0 or more, not {scramble}.")
    return Instance(graph, starts, _scrambled(graph, starts, scramble, rng))


def instance_on(
    graph: nx.DiGraph[Any], agents: int, *, seed: int = 0, scramble: int | None = None
) -> Instance:
    """As `random_instance`, within `main_part`, so that every agent can reach its goal."""
    part = main_part(graph)
    if len(part) < agents <= len(graph):
        raise InvalidInstance(
            f"{agents} agents cannot stand on the {len(part)} vertices of the graph's largest "
            "strongly connected component."
        )
    drawn = random_instance(
        part if agents <= len(part) else graph, agents, seed=seed, scramble=scramble
    )
    return Instance(graph, drawn.starts, drawn.goals)


def main_part(graph: nx.DiGraph[Any]) -> nx.DiGraph[Any]:
    """The largest strongly connected component, in the graph's order: no hash seed affects it."""
    largest: set[Any] = max(nx.strongly_connected_components(graph), key=len, default=set())
    part = graph.copy()
    part.remove_nodes_from([vertex for vertex in graph if vertex not in largest])
    return part


def _scrambled(
    graph: nx.Graph[Any], starts: list[Any], moves: int, rng: random.Random
) -> list[Any]:
    """Make each move by a uniform choice among the legal ones. Stop early if there is none."""
    digraph = graph if isinstance(graph, nx.DiGraph) else graph.to_directed(as_view=True)
    touching = {
        v: [*((v, w) for w in digraph.succ[v]), *((u, v) for u in digraph.pred[v])] for v in graph
    }
    occupant = {vertex: agent for agent, vertex in enumerate(starts)}
    # Every legal move is listed once. Those that have ceased to be legal go when they are drawn.
    drawn_from = [(u, v) for u in starts for v in digraph.succ[u] if v not in occupant]
    listed = set(drawn_from)
    while moves and drawn_from:
        index = rng.randrange(len(drawn_from))
        drawn_from[index], drawn_from[-1] = drawn_from[-1], drawn_from[index]
        listed.remove(move := drawn_from.pop())
        source, target = move
        if source in occupant and target not in occupant:
            occupant[target] = occupant.pop(source)
            moves -= 1
            for edge in touching[source] + touching[target]:
                if edge[0] in occupant and edge[1] not in occupant and edge not in listed:
                    listed.add(edge)
                    drawn_from.append(edge)
    return sorted(occupant, key=occupant.__getitem__)


def _ear_size(rng: random.Random, left: int, fewest: int, most: int) -> int:
    def fits(rest: int) -> bool:
        ears_needed = -(-rest // most)
        return ears_needed * fewest <= rest

    sizes = range(fewest, min(most, left) + 1)
    return rng.choice([size for size in sizes if fits(left - size)] or sizes or [left])


def _add_chords(graph: nx.DiGraph[int], chords: int, rng: random.Random) -> None:
    room = len(graph) * (len(graph) - 1) - graph.number_of_edges()
    if not 0 <= chords <= room:
        raise ValueError(f"This graph has room for 0 to {room} chords, not {chords}.")
    while chords:
        source, target = rng.sample(range(len(graph)), 2)
        if not graph.has_edge(source, target):
            graph.add_edge(source, target)
            chords -= 1
