"""Where an experiment's instances come from: the seeded generator, or a user's folder."""

from __future__ import annotations

import warnings
from collections import Counter
from collections.abc import Container, Iterable, Iterator
from pathlib import Path

import mapf
from experiments.harness import Case, HarnessError

SMALL_EARS = {20: (2, 5), 40: (2, 8)}
"""The two families of Section 10.1: the inner vertices of an ear, by the size of the graph."""

PER_GRAPH = 1000
"""A case's seed placed its agents, and that seed // PER_GRAPH made its graph."""

_NOT_INSTANCES = (".md", ".rst", ".html", ".pdf", ".png", ".svg", ".py", ".log")


def generated_cases(
    family: str,
    vertices: int,
    ears: tuple[int, int],
    agent_counts: Iterable[int],
    *,
    graphs: int,
    placements: int,
    seed: int,
) -> Iterator[Case]:
    """For each agent count, `placements` instances on each of the same `graphs` graphs."""
    if graphs < 1 or not 1 <= placements <= PER_GRAPH:
        raise HarnessError(f"--repeats must be from 1 to {PER_GRAPH}.")
    for agents in agent_counts:
        for number in range(graphs):
            graph_seed = (seed * 1000 + vertices) * 1000 + number
            graph = mapf.random_graph(vertices, ears=ears, seed=graph_seed)
            for placement in range(placements):
                case_seed = graph_seed * PER_GRAPH + placement
                name = f"v{vertices}_a{agents}_{number * placements + placement}"
                instance = mapf.random_instance(graph, agents, seed=case_seed)
                yield Case(name, instance, family, case_seed)


def paper_cases(
    vertices: int, agent_counts: Iterable[int], repeats: int, seed: int = 0
) -> Iterator[Case]:
    """A family of Section 10.1. Each repeat has its own graph, so that no one graph decides.

    >>> [case.name for case in paper_cases(20, [4, 6], repeats=2)]
    ['v20_a4_0', 'v20_a4_1', 'v20_a6_0', 'v20_a6_1']
    """
    family, ears = f"{vertices} vertices", SMALL_EARS[vertices]
    return generated_cases(
        family, vertices, ears, agent_counts, graphs=repeats, placements=1, seed=seed
    )


def large_ears(vertices: int) -> tuple[int, int]:
    """Ear sizes for Sections 10.2 to 10.4.

    The paper does not state them. These give about as many ears as its Table 1.

    >>> large_ears(80), large_ears(200)
    ((1, 7), (1, 11))
    """
    return 1, 5 + vertices // 30


def large_cases(
    family: str, sizes: Iterable[int], blanks: int, repeats: int, seed: int
) -> Iterator[Case]:
    """The three graphs of each size that Sections 10.2 and 10.4 share, each `repeats` times."""
    for size in sizes:
        yield from generated_cases(
            family, size, large_ears(size), [size - blanks], graphs=3, placements=repeats, seed=seed
        )


def folder_cases(folder: Path, agent_counts: Container[int] | None = None) -> Iterator[Case]:
    """The instance files directly in `folder`, in families by their number of vertices.

    Each is named without its extension, unless two would then share a name. A graph takes its
    agents from NAME-agents.csv, as `mapf.save` writes them. `agent_counts` keeps only those.
    """
    if not folder.is_dir():
        raise HarnessError(f"{folder} is not a folder. --instances takes a folder of files.")
    files = sorted(p for p in folder.iterdir() if not p.name.startswith(".") and not p.is_dir())
    ignored: tuple[str, ...] = _NOT_INSTANCES
    if any(path.suffix.lower() == ".scen" for path in files):
        ignored = (*ignored, ".map")  # A scenario names its map.
    files = [path for path in files if path.suffix.lower() not in ignored]
    by_name = {path.name: path for path in files}
    tables = {path: by_name.get(f"{path.stem}-agents.csv") for path in files}
    files = sorted(set(files).difference(tables.values()))
    if not files:
        raise HarnessError(f"{folder} holds no instance files. Subfolders are not searched.")
    # Case is ignored, as it is by the file systems of macOS and Windows.
    uses = Counter(name.casefold() for path in files for name in {path.stem, path.name})
    for path in files:
        name = path.stem
        if uses[name.casefold()] > 1:
            name = path.name
            warnings.warn(f"{path} keeps its extension, as its name is not unique.", stacklevel=2)
        instance = _load(path, tables[path])
        if agent_counts is None or len(instance.agents) in agent_counts:
            yield Case(name, instance, f"{len(instance.graph)} vertices")


def _load(path: Path, agents: Path | None) -> mapf.Instance:
    try:
        return mapf.load(path, agents)
    except mapf.InvalidInstance as error:
        if "--agents" not in str(error):
            raise
        # The reader's advice is for the `mapf` command. Here that flag means something else.
        raise HarnessError(
            f"{path} is half an instance. Keep NAME-agents.csv beside its graph NAME.*, and a "
            ".scen beside its .map."
        ) from None
