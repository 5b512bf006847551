"""The answer in words: how far from optimal the solvers are, and whether the paper's 4.5 held.

The paper plots means over ten instances, and has optima for up to ten agents. We read its 4.5 as
a remark on those. Neither a single bad instance nor a crowded graph refutes that, so they are
reported beside it and not against it.
"""

from __future__ import annotations

import pandas as pd

from experiments.analysis.summary import UNFINISHED
from experiments.analysis.tables import span
from experiments.optimality.comparison import Comparison

PAPER_RATIO = 4.5
PAPER_AGENTS = 10
PAPER_REPEATS = 10


def answer(comparison: Comparison) -> str:
    """A line on each solver. diBOX's comes first, and is the verdict on the paper's 4.5."""
    solvers = sorted(comparison.solvers, key=lambda solver: solver != "dibox")
    results = (_result(comparison, solver) for solver in solvers)
    overall = (_overall(comparison, solver) for solver in solvers)
    return "\n".join(filter(None, [comparison.subject, *results, *overall]))


def _overall(comparison: Comparison, solver: str) -> str:
    """On a suite, one figure that others can set beside their own."""
    summary = comparison.summary
    lines = summary[(summary["solver"] == solver) & (summary["solved"] > 0)]
    if "references" not in lines or lines.empty or solver not in comparison.inexact:
        return ""
    count = lines["solved"].sum()
    low, high = (
        lines[["ratio_at_least", "ratio_at_most"]].mul(lines["solved"], axis=0).sum() / count
    )
    mean = span(low, high, " to ")
    return f"Over all {count:,} that it finished, the mean ratio of {solver} is {mean}."


def _result(comparison: Comparison, solver: str) -> str:
    lines = comparison.summary[comparison.summary["solver"] == solver]
    if lines.empty:
        return f"{solver} has no rows yet."
    solved, runs = lines[lines["solved"] > 0], lines["runs"].sum()
    endings = ", ".join(f"{n:,} {status}" for status in UNFINISHED if (n := lines[status].sum()))
    share = f"{lines['solved'].sum():,} of {runs:,} instance{'s' * int(runs > 1)}"
    share += f" ({endings})" if endings else ""
    if solved.empty:
        return f"{solver} finished {share}."
    if solver == "dibox" and comparison.aim.is_default:
        return verdict(lines) + (f" diBOX finished {share}." if endings else "")
    if solver not in comparison.inexact:
        most = solved["agents"].max()
        return f"{solver} proved the optimum of {share}, with up to {_agents(most)}."
    return f"{solver} finished {share}, and its mean ratio to the optimum {_peak(solved)}."


def verdict(summary: pd.DataFrame) -> str:
    """For moves under the pebble rule, which is what the paper's 4.5 is about."""
    lines = summary[(summary["solver"] == "dibox") & (summary["solved"] > 0)]
    if lines.empty:
        return "The paper's 4.5 was not tested, because there is no plan from the solver dibox."
    within, beyond = lines[lines["agents"] <= PAPER_AGENTS], lines[lines["agents"] > PAPER_AGENTS]
    reading = "which we read as a remark on means with up to ten agents"
    if within.empty:
        return (
            f"diBOX's mean ratio to the optimum {_peak(beyond)}. "
            f"The paper's 4.5, {reading}, was not tested."
        )
    worst = span(within["worst_at_least"].max(), within["worst_at_most"].max(), " to ")
    text = (
        f"With up to {_agents(within['agents'].max())}, diBOX's mean ratio to the optimum "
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
        exact = "mdd-sat" if "cost" in lines else "sat"
        return f"is unknown, as no solver proves a lower bound (add {exact} to --solvers)"
    if " and " in ends:
        return f"reached between {ends} (some optima are unproved)"
    top = lines.sort_values(["ratio_at_least", "ratio_at_most"]).iloc[-1]
    return f"reached {ends} ({_agents(top['agents'])} on {top['family']})"


def _agents(count: int) -> str:
    return "1 agent" if count == 1 else f"{count} agents"
