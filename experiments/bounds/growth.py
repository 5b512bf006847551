"""How moves and time grow with the number of vertices, beside Proposition 12's cubic bound."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from experiments.analysis import style
from experiments.analysis.intervals import Estimate, growth_of
from experiments.analysis.results import read_results, settings_of, write_table
from experiments.harness import Case
from experiments.harness.instances import generated_cases

NAME = "growth"
CUBIC = 3
EARS = (2, 8)
GRAPHS = 5
FEWEST_SIZES = 3
MEASURES = {"moves": "Moves", "seconds": "Wall-clock seconds"}


def growth_cases(sizes: Sequence[int], seed: int) -> Iterator[Case]:
    """Two blanks, the most crowded case that diBOX covers."""
    for vertices in sizes:
        # One seed would give nested graphs, and the interval assumes independent ones.
        own_seed = seed * 10**6 + vertices
        yield from generated_cases(
            "two blanks", vertices, EARS, [vertices - 2], graphs=GRAPHS, placements=1, seed=own_seed
        )


def complete_sizes(rows: pd.DataFrame) -> pd.DataFrame:
    """The sizes at which every run finished. Those that finish among failures are the easy ones."""
    return rows[rows.groupby("vertices")["solved"].transform("sum") == GRAPHS]


def report_growth(folder: Path) -> None:
    (solver,) = settings_of(folder, NAME)["solvers"]
    rows = read_results(folder)
    used = complete_sizes(rows)
    sizes = sorted(set(used["vertices"]))
    if len(sizes) < FEWEST_SIZES:
        print(
            f"\nGrowth: no fit, as {solver} finished every run at only {len(sizes)} of the sizes."
        )
    else:
        fits = {measure: growth_of(used["vertices"], used[measure]) for measure in MEASURES}
        table = pd.DataFrame(fits.values(), columns=["exponent", "low", "high"])
        write_table(table.assign(measure=list(fits), runs=len(used)), folder / "fit.csv")
        _draw(used, fits, solver, folder / NAME)
        print(
            f"\nGrowth with two blanks, from {sizes[0]} to {sizes[-1]} vertices ({len(used)} runs):"
        )
        for measure, fit in fits.items():
            print(f"  {measure} ~ vertices ^ {_interval(fit)}, {against_cubic(fit)}")
        print(f"  The paper's bound for diBOX is vertices ^ {CUBIC}. Figure: {folder / NAME}.png.")
    for vertices, left_out in rows.drop(used.index).groupby("vertices"):
        statuses = (f"{n} {status}" for status, n in left_out["status"].value_counts().items())
        print(f"  Left out, {vertices} vertices: {', '.join(statuses)}.")


def against_cubic(fit: Estimate) -> str:
    if fit.high < CUBIC:
        return "below cubic"
    return "above cubic" if fit.low > CUBIC else "not distinguishable from cubic"


def _interval(fit: Estimate) -> str:
    return f"{fit.value:.2f} (95% interval {fit.low:.2f} to {fit.high:.2f})"


def _draw(rows: pd.DataFrame, fits: dict[str, Estimate], solver: str, stem: Path) -> None:
    with style.figure(stem, 8, 3.6) as canvas:
        for axes, (measure, fit) in zip(canvas.subplots(1, 2), fits.items(), strict=True):
            _draw_fit(axes, rows[rows[measure] > 0], measure, fit, solver)
        canvas.suptitle(f"{solver} with two blanks (95% intervals)", fontweight="bold")


def _draw_fit(axes: Axes, rows: pd.DataFrame, measure: str, fit: Estimate, solver: str) -> None:
    look = style.looks([solver])[solver]
    sizes = np.unique(rows["vertices"])
    # A least-squares line passes through the means, which on these axes are geometric.
    x, y = (np.exp(np.log(rows[column]).mean()) for column in ("vertices", measure))
    line = y * (sizes / x) ** fit.value
    axes.plot(rows["vertices"], rows[measure], **look, linestyle="", alpha=0.6)
    axes.plot(sizes, line, color=look["color"], label="fit")
    cubic = line[0] * (sizes / sizes[0]) ** CUBIC
    axes.plot(sizes, cubic, color=style.GREY, linestyle="--", label="cubic")
    axes.set(xscale="log", xlabel="Vertices", ylabel=MEASURES[measure])
    axes.set_xticks(sizes, [str(size) for size in sizes])
    axes.set_xticks([], minor=True)
    style.log_scale(axes)
    axes.legend(loc="upper left")
    axes.set_title("Exponent {:.2f} ({:.2f} to {:.2f})".format(*fit), fontweight="normal")
