"""The instances of each suite. Papers cite them, so any change needs a new version of the suite."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from experiments.harness import Case, HarnessError
from experiments.harness.instances import generated_cases, large_ears, paper_cases


@dataclass(frozen=True)
class Suite:
    """`agents` has the agent counts for each number of vertices, and each has `graphs` graphs."""

    name: str
    version: int
    agents: Mapping[int, Sequence[int]]
    graphs: int
    generate: Callable[[int, Sequence[int], int], Iterator[Case]]
    dibox_applies: bool = True

    def cases(self) -> Iterator[Case]:
        for vertices, counts in self.agents.items():
            yield from self.generate(vertices, counts, self.graphs)


def _large(vertices: int, counts: Sequence[int], graphs: int) -> Iterator[Case]:
    family, ears = f"{vertices} vertices", large_ears(vertices)
    return generated_cases(family, vertices, ears, counts, graphs=graphs, placements=1, seed=0)


def _layouts(vertices: int, counts: Sequence[int], graphs: int) -> Iterator[Case]:
    return paper_cases(vertices, counts, graphs, layout=True)


_PAPER = {20: range(1, 19), 40: (*range(1, 20), *range(20, 39, 2))}
_LARGE = {
    size: (*(size * percent // 100 for percent in (25, 50, 75, 90, 95)), size - 2)
    for size in (80, 120, 200)
}
_LAYOUTS = {20: (5, 10, 13, 15), 40: (10, 20, 30, 34), 80: (20, 40, 60, 74)}
"""Each last count is the most with which every instance on all five graphs has a plan."""

SUITES = {
    suite.name: suite
    for suite in (
        Suite("paper", 1, _PAPER, 10, paper_cases),
        Suite("large", 1, _LARGE, 5, _large),
        Suite("layouts", 1, _LAYOUTS, 5, _layouts, dibox_applies=False),
    )
}


def suite_named(name: str) -> Suite:
    if not isinstance(name, str) or name not in SUITES:
        raise HarnessError(f"There is no suite {name!r}. Choose from {', '.join(SUITES)}.")
    return SUITES[name]
