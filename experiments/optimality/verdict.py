"""The answer in words: how far from optimal the solvers are, and whether the paper's 4.5 held.

The paper plots means over ten instances, and has optima for up to ten agents. We read its 4.5 as
a remark on those. Neither a single bad instance nor a crowded graph refutes that, so they are
reported beside it and not against it.
"""

from __future__ import annotations

import pandas as pd

from experiments.harness import Aim
from experiments.optimality.comparison import Comparison, span

PAPER_RATIO = 4.5
PAPER_AGENTS = 10
PAPER_REPEATS = 10


def answer(comparison: Comparison) -> str:
    """The verdict on diBOX. Without a plan from it, the other solvers' ratios come first."""
    solved = comparison.summary[comparison.summary["solved"] > 0]
    others = [
        f"The mean ratio of {solver} to the optimum {_peak(solved[solved['solver'] == solver])}."
        for solver in comparison.solvers
        if solver in comparison.inexact and solver != "dibox"
    ]
    own = verdict(comparison.summary, comparison.aim)
    if solved["solver"].eq("dibox").any():
        return own
    return "\n".join(others or [own])


def verdict(summary: pd.DataFrame, aim: Aim | None = None) -> str:
    lines = summary[(summary["solver"] == "dibox") & (summary["solved"] > 0)]
    if lines.empty:
        return "The paper's 4.5 was not tested, because there is no plan from the solver dibox."
    if aim is not None and not aim.is_default:
        return (
            f"For {aim}, diBOX's mean ratio to the optimum {_peak(lines)}. "
            "The paper's 4.5 is about moves under the pebble rule."
        )
    within, beyond = lines[lines["agents"] <= PAPER_AGENTS], lines[lines["agents"] > PAPER_AGENTS]
    reading = "which we read as a remark on means with up to ten agents"
    if within.empty:
        return (
            f"diBOX's mean ratio to the optimum {_peak(beyond)}. "
            f"The paper's 4.5, {reading}, was not tested."
        )
    worst = span(within["worst_at_least"].max(), within["worst_at_most"].max(), " to ")
    text = (
        f"With up to {within['agents'].max()} agents, diBOX's mean ratio to the optimum "
        f"{_peak(within)}, and the worst single instance {worst}."
    )
    if not beyond.empty:
        text += f" With more agents, the mean ratio {_peak(beyond)}."
    return f"{text} The paper's 4.5, {reading}, {_outcome(within)}."


def _outcome(lines: pd.DataFrame) -> str:
    over = lines[lines["ratio_at_least"] > PAPER_RATIO]
    if not over.empty:
        outcome = "did not hold"
    else:
        outcome = "held" if lines["ratio_at_most"].max() <= PAPER_RATIO else "is undecided"
    if (fewest := (lines if over.empty else over)["solved"].min()) < PAPER_REPEATS:
        outcome += f" on this small sample (as few as {fewest} to a mean, where the paper has ten)"
    return outcome


def _peak(lines: pd.DataFrame) -> str:
    """The largest mean ratio, which is a range if some optimum is unknown."""
    ends = span(lines["ratio_at_least"].max(), lines["ratio_at_most"].max(), " and ")
    if lines["bound"].eq(0).all() and ends.endswith("inf"):
        return "is unknown, as no solver proves a lower bound (add sat to --solvers)"
    if " and " in ends:
        return f"reached between {ends} (some optima are unproved)"
    top = lines.sort_values(["ratio_at_least", "ratio_at_most"]).iloc[-1]
    return f"reached {ends} ({top['agents']} agents on {top['family']})"
