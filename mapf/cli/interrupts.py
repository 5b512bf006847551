"""Ctrl-C stops a solver. One that comes too late for that must not cost the plan."""

from __future__ import annotations

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import mapf
from mapf.cli import terminal


class Guard:
    """Lets one Ctrl-C through to a solver, and holds back the first that comes after it ends."""

    def __init__(self) -> None:
        self.pressed = False
        self._solving = False
        self._warned = False

    def best_so_far(self, work: Callable[..., mapf.Result]) -> mapf.Result:
        """Run a solve with its bounds on show, until it ends or Ctrl-C ends it."""
        with terminal.closing_bounds() as on_progress:
            try:
                self._solving = True
                return work(on_progress=on_progress)
            except mapf.Interrupted as interrupted:
                return interrupted.result
            finally:
                self._solving = False

    def on_ctrl_c(self, *_: object) -> None:
        self.pressed = True
        if self._solving or self._warned:
            self._solving = False
            raise KeyboardInterrupt
        self._warned = True
        # From a thread, since the signal may have come in the middle of a write to stderr.
        notice = "Saving the best so far. Ctrl-C again abandons it."
        threading.Thread(target=terminal.tell, args=(notice,)).start()


@contextmanager
def guarded() -> Iterator[Guard]:
    """Guard a solve, and the writing of its result."""
    guard = Guard()
    # A shell's background job ignores Ctrl-C, and must go on doing so.
    is_default = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if not is_default or threading.current_thread() is not threading.main_thread():
        yield guard
        return
    signal.signal(signal.SIGINT, guard.on_ctrl_c)
    try:
        yield guard
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
