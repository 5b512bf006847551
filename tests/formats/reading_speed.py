"""A benchmark of the readers at two sizes: python -m tests.formats.reading_speed MAP"""

import argparse
import tempfile
import time
import timeit
import tracemalloc
from functools import partial
from pathlib import Path

from mapf.formats.instances.files import read_instance


def stacked(path, copies):
    """A MovingAI map with its rows repeated."""
    kind, _, width, _, *rows = path.read_text().splitlines()
    return "\n".join([kind, f"height {len(rows) * copies}", width, "map", *rows * copies, ""])


def measure(path):
    """The best CPU time of three, and the peak of Python's allocations."""
    read = partial(read_instance, path, count=0)
    seconds = min(timeit.repeat(read, "gc.enable()", time.process_time, repeat=3, number=1))
    tracemalloc.start()
    vertices = len(read().instance.graph)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{vertices:9,} vertices {seconds:6.2f} s {peak / 1e6:6.0f} MB"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("map", type=Path)
    original = parser.parse_args().map
    with tempfile.TemporaryDirectory() as folder:
        for copies in (1, 10):
            path = Path(folder, "stacked.map")
            path.write_text(stacked(original, copies))
            print(measure(path))


if __name__ == "__main__":
    main()
