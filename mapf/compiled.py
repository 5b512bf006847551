"""Private. Compiled inner loops, and getting them ready before any clock starts."""


def warm_up() -> None:
    """Compile every kernel, or load it from the cache. The harness calls this off the clock."""
