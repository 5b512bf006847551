"""Experiments, run as `python -m experiments.NAME`, or from Python with `run`, `load` and `plot`.

Only those three, and the commands' flags and files, are public.
"""

from typing import TYPE_CHECKING

__all__ = ["load", "plot", "run"]

if TYPE_CHECKING:
    from experiments.library import load, plot, run
else:

    def __getattr__(name: str) -> object:
        # On first use, since every run's process imports this package, and pandas is heavy.
        if name not in __all__:
            raise AttributeError(f"module 'experiments' has no attribute {name!r}")
        from experiments import library

        return getattr(library, name)


def __dir__() -> list[str]:
    return __all__
