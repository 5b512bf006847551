"""Runs a hunt from the instances that a check found worst, and saves what it finds."""

from __future__ import annotations

import sys

import mapf
from experiments.analysis.results import FINISHED
from experiments.bounds.check import Check
from experiments.bounds.evidence import Evidence
from experiments.bounds.hunt import PARENTS, Scales, climb, shrink
from experiments.bounds.mutations import Sketch
from experiments.harness.progress import show_progress

MOST_VERTICES = 50
"""Larger instances are too slow to solve hundreds of times, and are not taken as starts."""
FRESH_VERTICES = 12


def report_hunt(check: Check, scales: Scales, candidates: int, seed: int) -> None:
    """Ctrl-C ends the hunt, but what it has by then is saved."""
    folder = check.out / f"hunt-{candidates}-seed-{seed}"
    found: dict[str, Evidence] = {}
    try:
        with show_progress("hunt", candidates, []) as tick:
            for worst in climb(scales, _starts(check, seed), candidates, seed):
                found["worst"] = worst
                tick("tried")
        if found and found["worst"].ratio > 1:
            print(f"shrinking from {found['worst']}", file=sys.stderr)
            found["small"] = found["worst"]
            for smaller in shrink(scales, found["worst"], check.claim):
                found["small"] = smaller
    finally:
        for name, evidence in found.items():
            evidence.save(folder / name)
    print()
    if not found:
        print(f"Hunt: {check.solver} finished none of the starts, so there was nothing to mutate.")
    elif "small" not in found:
        print(f"Hunt: found no plan shorter than that of {check.solver}.")
    else:
        for name, evidence in found.items():
            evidence.illustrate(folder / name, check.solver)
        side = "breaks the claim" if found["worst"].refutes(check.claim) else "is within the claim"
        print(f"Hunt: the worst case found {side}.")
        print(f"  worst: {found['worst']}\n  small: {found['small']}")
        print(f"  Each is in {folder}, with both plans, a picture and an animation.")
    if others := [
        f"{n} {status}" for status, n in scales.statuses.items() if status not in FINISHED
    ]:
        print(f"  Without a plan, of {scales.statuses.total()} runs: {', '.join(others)}.")


def _starts(check: Check, seed: int) -> list[Sketch]:
    rows = check.finished
    names = rows["instance"][(rows["vertices"] <= MOST_VERTICES) & (rows["best"] > 0)]
    graph = mapf.random_graph(FRESH_VERTICES, ears=(1, 3), seed=seed)
    fresh = (mapf.random_instance(graph, n, seed=seed) for n in range(2, FRESH_VERTICES - 1, 2))
    return [Sketch.of(instance) for instance in (*map(check.load, names[:PARENTS]), *fresh)]
