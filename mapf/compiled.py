"""Private. Inner loops that numba compiles, called kernels, and the wait for that.

A module of kernels imports numba, which takes a quarter of a second. It also has a function
`rehearse`, which calls each kernel once so that it is compiled or loaded from numba's cache.
"""

from __future__ import annotations

import logging
import pkgutil
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])

_REHEARSALS = ("mapf.encodings.order.kernels:rehearse", "mapf.planners.annealing.draft:rehearse")

_log = logging.getLogger("mapf")
_uncached: list[str] = []


def kernel(function: Function) -> Function:
    """Compile `function` at its first call, and keep the result on disk if there is a place."""
    from numba import njit

    try:
        return cast(Function, njit(function, cache=True, nogil=True, error_model="numpy"))
    except RuntimeError:  # Neither the package's folder nor the user's cache can be written.
        _uncached.append(function.__name__)
        return cast(Function, njit(function, nogil=True, error_model="numpy"))


def inner(function: Function) -> Function:
    """A function that only kernels call. With no entry from Python, it compiles twice as fast."""
    from numba.extending import register_jitable

    options = {"error_model": "numpy", "no_cfunc_wrapper": True}
    return register_jitable(**options)(function)


@cache
def warm_up() -> None:
    """Compile every kernel, or load it from the cache. Call this before a solver's clock starts."""
    from numba.core import event

    class Notice(event.Listener):
        def on_start(self, event: object) -> None:
            _say_why()

        def on_end(self, event: object) -> None:
            pass

    with event.install_listener("numba:compile", Notice()):
        for name in _REHEARSALS:
            pkgutil.resolve_name(name)()


@cache
def _say_why() -> None:
    later = (
        "Set NUMBA_CACHE_DIR to a folder that you can write, and later runs will not wait."
        if _uncached
        else "Later runs will not wait."
    )
    _log.warning("Compiling the solvers' inner loops, which takes about 15 s. %s", later)
