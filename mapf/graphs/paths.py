"""Shortest paths by breadth-first search, on integer vertices."""

from __future__ import annotations

from collections.abc import Callable, Sequence

Neighbours = Sequence[Sequence[int]]
VertexTest = Callable[[int], object]


def shortest_path(
    neighbours: Neighbours, source: int, is_end: VertexTest, is_open: VertexTest
) -> list[int]:
    """A shortest path from `source` through open vertices to an end; empty if there is none.

    The source need not be open. Only open vertices count as ends, besides the source.

    >>> shortest_path(((1, 2), (3,), (3,), ()), 0, lambda v: v == 3, lambda v: v != 1)
    [0, 2, 3]
    """
    if is_end(source):
        return [source]
    parent = {source: source}
    queue = [source]
    for vertex in queue:
        for neighbour in neighbours[vertex]:
            if neighbour not in parent and is_open(neighbour):
                parent[neighbour] = vertex
                if is_end(neighbour):
                    return trace_back(parent, neighbour)
                queue.append(neighbour)
    return []


def trace_back(parent: dict[int, int], end: int) -> list[int]:
    """The path to `end` in a search tree whose root is its own parent."""
    path = [end]
    while parent[end] != end:
        end = parent[end]
        path.append(end)
    path.reverse()
    return path
