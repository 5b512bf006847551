"""Seeded strongly biconnected digraphs, and instances on them."""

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


def random_instance(graph: nx.Graph[Any], agents: int, *, seed: int = 0) -> Instance:
    """Draw the starts and the goals uniformly and independently.

    >>> random_instance(random_graph(20), 18).blanks
    2
    """
    if not 0 <= agents <= len(graph):
        raise InvalidInstance(f"{agents} agents cannot stand on {len(graph)} vertices.")
    rng = random.Random(seed)
    vertices = list(graph)
    return Instance(graph, rng.sample(vertices, agents), rng.sample(vertices, agents))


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
