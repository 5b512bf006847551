"""What the comparison runs: its solvers, its scales and its two families."""

from __future__ import annotations

from collections.abc import Iterator

from experiments.harness import Aim, Case, HarnessError
from experiments.harness.command import Preset, Scale
from experiments.harness.instances import SMALL_EARS, paper_cases

NAME = "optimality"
DEFAULT_SOLVERS = "dibox,dibox-tuned,sat,mdd-sat"
"""Figures 7 and 8 count moves, for which `mdd-sat` is the plain encoding: the paper's baseline."""

SCALES = {
    Preset.QUICK: Scale(range(2, 25, 2), repeats=10, timeout=1.5),
    Preset.PAPER: Scale((*range(1, 20), *range(20, 39, 2)), repeats=10, timeout=300),
}
"""Their sizes are agent counts. Each family takes those that leave it two blanks."""


def default_solvers(aim: Aim) -> str:
    """`sat` proves only the default aim."""
    if aim.is_default:
        return DEFAULT_SOLVERS
    return "dibox,dibox-tuned,mdd-sat" + ",mdd-sat-plain" * (aim.objective != "moves")


def both_families(scale: Scale, seed: int) -> Iterator[Case]:
    most = max(SMALL_EARS) - 2
    if scale.sizes[-1] > most:
        raise HarnessError(f"--agents goes up to {most}, which leaves two vertices empty.")
    for vertices in SMALL_EARS:
        counts = [count for count in scale.sizes if count <= vertices - 2]
        yield from paper_cases(vertices, counts, scale.repeats, seed)
