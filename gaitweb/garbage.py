"""Python's garbage collector, in a process that runs for long."""

import gc

_NEW_OBJECTS_BETWEEN_RUNS = 20_000  # by default 700, which is several runs for each query


def settle() -> None:
    """Call it once everything is imported, or every full collection walks through all of Django."""
    gc.freeze()
    gc.set_threshold(_NEW_OBJECTS_BETWEEN_RUNS)
