"""The `mapf` command. Solvers, networkx and matplotlib load only in the command that needs them."""

from __future__ import annotations

import sys
from collections.abc import Sequence

INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> None:
    """The entry point. The command loads in here, so that an early Ctrl-C gives no traceback."""
    try:
        from mapf.cli.app import run

        run(arguments)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
