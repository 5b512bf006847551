"""Progress on standard error: a bar in a terminal, and now and then a line in a log."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

LOG_SECONDS = 15


@contextmanager
def show_progress(title: str, total: int, done: Iterable[str]) -> Iterator[Callable[[str], None]]:
    """Yield a function to call with each new row's status."""
    from rich import progress  # Not at the top, because keepers import this package.
    from rich.console import Console

    counts = Counter(done)
    console = Console(stderr=True, markup=False, highlight=False, soft_wrap=True)
    resumed = f", of which {counts.total()} are already done" if counts else ""
    console.print(f"{title}: {total} run{'s' * (total != 1)}{resumed}")
    bar = progress.Progress(
        progress.BarColumn(bar_width=24),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.description}"),
        console=console,
        refresh_per_second=2,
        disable=not console.is_terminal,
    )
    task = bar.add_task("", total=total, completed=counts.total())
    logged = time.monotonic()

    def tick(status: str) -> None:
        nonlocal logged
        counts[status] += 1
        tally = ", ".join(f"{count} {name}" for name, count in counts.most_common())
        bar.update(task, advance=1, description=tally)
        if bar.disable and (counts.total() == total or time.monotonic() > logged + LOG_SECONDS):
            console.print(f"{counts.total()}/{total}: {tally}")
            logged = time.monotonic()

    try:
        with bar:
            yield tick
    except KeyboardInterrupt:
        console.print(f"Stopped with {counts.total()} rows kept. The same command runs the rest.")
        raise
