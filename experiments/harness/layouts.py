"""Seeded agents on graphs with cut vertices and dead ends: a user's file, or generated ones."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

import mapf
from experiments.harness import Case, HarnessError
from experiments.harness.instances import PER_GRAPH

LAYOUT_SOLVERS = "strong,sat,mdd-sat"
"""A default for these cases, which diBOX refuses."""

LAYOUT_VERTICES = 30


def graph_file_cases(
    path: Path,
    agent_counts: Sequence[int],
    repeats: int,
    seed: int = 0,
    *,
    layer: str | None = None,
    directed: bool = False,
) -> Iterator[Case]:
    """Starts and goals drawn uniformly on the file's largest strongly connected component.

    `mapf generate --graph FILE` makes the same instance from a case's seed.
    """
    from mapf.formats.instances.files import read_instance
    from mapf.graphs.generate import instance_on

    _check_repeats(repeats)
    graph = read_instance(path, count=0, directed=directed, layer=layer).instance.graph
    family = path.name.partition(".")[0] or path.name
    if layer is not None:
        family += f" {layer}"
    # As it will read back from results.csv.
    family = " ".join(family.encode(errors="backslashreplace").decode().split())
    for agents in agent_counts:
        for number in range(repeats):
            case_seed = seed * PER_GRAPH + number
            instance = instance_on(graph, agents, seed=case_seed)
            yield Case(f"v{len(graph)}_a{agents}_{number}", instance, family, case_seed)


def layout_cases(
    agent_counts: Sequence[int], repeats: int, seed: int = 0, vertices: int = LAYOUT_VERTICES
) -> Iterator[Case]:
    """A family that is strongly connected but not biconnected, with a graph for each repeat.

    Placements are uniform, so with few blanks some are unsolvable.

    >>> [case.name for case in layout_cases([4], repeats=2)]
    ['layout30_a4_0', 'layout30_a4_1']
    """
    _check_repeats(repeats)
    if max(agent_counts) >= vertices:
        raise HarnessError(f"On layouts of {vertices} vertices, agents go up to {vertices - 1}.")
    for agents in agent_counts:
        for number in range(repeats):
            graph_seed = (seed * 1000 + vertices) * 1000 + number
            graph, case_seed = mapf.random_layout(vertices, seed=graph_seed), graph_seed * PER_GRAPH
            instance = mapf.random_instance(graph, agents, seed=case_seed)
            name = f"layout{vertices}_a{agents}_{number}"
            yield Case(name, instance, f"layouts of {vertices} vertices", case_seed)


def _check_repeats(repeats: int) -> None:
    if not 1 <= repeats <= PER_GRAPH:
        raise HarnessError(f"--repeats must be from 1 to {PER_GRAPH}.")
