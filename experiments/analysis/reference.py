"""What the rows prove about each instance's optimum, and where they contradict each other.

Every plan was verified, so anyone's plan bounds the optimum from above. A lower bound cannot be
checked, so only those of built-in solvers count, and only while no plan refutes them.
"""

from __future__ import annotations

import numpy as np
import pandas as pd

from mapf import Status


def is_built_in(table: pd.DataFrame) -> pd.Series[bool]:
    """Which rows are from a built-in solver; a user's is named module:function."""
    return ~table["solver"].str.contains(":", regex=False)


def with_reference(table: pd.DataFrame) -> pd.DataFrame:
    """Add to each row what is known of its instance, and the row's ratio to the optimum.

    `best` is the shortest plan, `bound` the highest trusted lower bound, and `optimum` their
    value where they meet. `ratio` is moves / optimum where the row's solver finished and the
    optimum is known. For any row with a plan, the true ratio lies from `ratio_low` (moves / best)
    to `ratio_high` (moves / bound).
    """
    instances = table["instance"]
    best = table["moves"].groupby(instances).transform("min")
    refuted = (table["lower_bound"] > best) | (table["status"].eq(Status.UNSOLVABLE) & best.notna())
    trusted = table["lower_bound"].where(is_built_in(table) & ~refuted)
    bound = trusted.groupby(instances).transform("max").fillna(0)
    optimum = best.where(best == bound)

    def ratio_to(reference: pd.Series[float]) -> pd.Series[float]:
        # Where nothing has to move, the empty plan is optimal and any other infinitely worse.
        with np.errstate(divide="ignore", invalid="ignore"):
            return (table["moves"] / reference).mask(table["moves"] == reference, 1.0)

    return table.assign(
        best=best,
        bound=bound,
        optimum=optimum,
        refuted=refuted,
        ratio=ratio_to(optimum).where(table["solved"]),
        ratio_low=ratio_to(best),
        ratio_high=ratio_to(bound),
    )


def contradictions(table: pd.DataFrame) -> list[str]:
    """One sentence for each claim that a verified plan refutes. Takes `with_reference`'s table."""
    witnesses = table[table["moves"] == table["best"]].drop_duplicates("instance")
    witness = dict(zip(witnesses["instance"], witnesses["solver"], strict=True))
    sentences = []
    for row in table[table["refuted"]].to_dict("records"):
        if row["status"] == Status.UNSOLVABLE:
            claim = "says that no plan exists"
        elif row["status"] == Status.OPTIMAL:
            claim = f"calls {row['moves']:.0f} moves optimal"
        else:
            claim = f"gives the lower bound {row['lower_bound']:.0f}"
        sentences.append(
            f"{row['instance']}: {row['solver']} {claim}, but {witness[row['instance']]} has a "
            f"verified plan of {row['best']:.0f} moves."
        )
    return sentences
