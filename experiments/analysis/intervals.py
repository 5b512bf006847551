"""Means and growth rates, each with its 95% confidence interval."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

CONFIDENCE = 0.95


class Estimate(NamedTuple):
    """The interval is NaN where the sample is too small to give one."""

    value: float
    low: float = math.nan
    high: float = math.nan


def mean_of(values: ArrayLike) -> Estimate:
    """The mean, with Student's t interval. The caller leaves out, and counts, missing values.

    >>> [round(x, 2) for x in mean_of([1, 2, 3])]
    [2.0, -0.48, 4.48]
    """
    sample = np.asarray(values, dtype=float)
    if len(sample) == 0:
        return Estimate(math.nan)
    mean = float(sample.mean())
    if len(sample) == 1 or not math.isfinite(mean):
        return Estimate(mean)
    return _around(mean, float(sample.std(ddof=1)) / math.sqrt(len(sample)), len(sample) - 1)


def growth_of(sizes: ArrayLike, values: ArrayLike) -> Estimate:
    """The exponent k of values ~ sizes ** k, by least squares on the logarithms.

    >>> round(growth_of([1, 2, 4], [3, 12, 48]).value, 2)
    2.0
    """
    x, y = np.asarray(sizes, dtype=float), np.asarray(values, dtype=float)
    x, y = x[y > 0], y[y > 0]
    if len(set(x)) < 2:
        return Estimate(math.nan)
    fit = stats.linregress(np.log(x), np.log(y))
    if len(x) == 2:
        return Estimate(float(fit.slope))
    return _around(float(fit.slope), float(fit.stderr), len(x) - 2)


def _around(value: float, error: float, freedom: int) -> Estimate:
    margin = error * float(stats.t.ppf((1 + CONFIDENCE) / 2, freedom))
    return Estimate(value, value - margin, value + margin)
