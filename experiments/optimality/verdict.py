"""One sentence on whether the paper's 4.5 held.

The paper observed it on means over ten instances, with up to ten agents. Neither a single bad
instance nor a crowded graph refutes that, so those are reported beside it and not against it.
"""

from __future__ import annotations

import math

import pandas as pd

from experiments.harness import Aim

PAPER_RATIO = 4.5
PAPER_AGENTS = 10
PAPER_REPEATS = 10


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
    if within.empty:
        sentence = "The paper's 4.5 was not tested, as it is about ten agents or fewer"
    else:
        sentence = _within(within)
    if not beyond.empty:
        sentence += f"; beyond the paper's ten agents, the mean ratio {_peak(beyond)}"
    return f"{sentence}."


def _within(lines: pd.DataFrame) -> str:
    over = lines[lines["ratio_at_least"] > PAPER_RATIO]
    if not over.empty:
        outcome = "did not hold"
    else:
        outcome = "held" if lines["ratio_at_most"].max() <= PAPER_RATIO else "is undecided"
    if (fewest := (lines if over.empty else over)["solved"].min()) < PAPER_REPEATS:
        outcome += f" on this small sample (as few as {fewest} to a mean, where the paper has ten)"
    worst = lines["ratio_worst"].max()
    single = "" if math.isnan(worst) else f", and the worst single instance {worst:.2f}"
    return (
        f"The paper's 4.5 {outcome}: with up to {lines['agents'].max()} agents, diBOX's mean "
        f"ratio to the optimum {_peak(lines)}{single}"
    )


def _peak(lines: pd.DataFrame) -> str:
    """The largest mean ratio, which is a range if some optimum is unknown."""
    low, high = lines["ratio_at_least"].max(), lines["ratio_at_most"].max()
    top = lines.sort_values(["ratio_at_least", "ratio_at_most"]).iloc[-1]
    if math.isclose(low, high):
        return f"reached {low:.2f} ({top['agents']} agents on {top['family']})"
    return f"reached between {low:.2f} and {high:.2f} (some optima are unproved)"
