"""Experiments, run as `python -m experiments.NAME`, or from Python with `run`, `load` and `plot`.

`suite` gives the instances of a standard suite. Only those four, and the commands' flags and files,
are public. `python -m experiments` lists the commands.
"""

import os
from typing import TYPE_CHECKING

__all__ = ["load", "plot", "run", "suite"]

# `python -m experiments.NAME` also finds the commands that live in these folders.
__path__ += [os.path.join(__path__[0], folder) for folder in ("paper", "benchmarks")]

if TYPE_CHECKING:
    from experiments.python_api import load, plot, run, suite
else:

    def __getattr__(name: str) -> object:
        # On first use, since every run's process imports this package, and pandas is heavy.
        if name not in __all__:
            raise AttributeError(f"module 'experiments' has no attribute {name!r}")
        from experiments import python_api as library

        return getattr(library, name)


def __dir__() -> list[str]:
    return __all__
