"""Settings for the processes that are gridsim's own. A program that imports it keeps its own."""

import atexit
import gc
import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


def tune_runtime() -> None:
    """Make garbage collection rare, and keep NumPy to one thread.

    A run makes millions of lasting objects and few cycles, so the usual collections find little
    and take a fifth of the time. Its matrices are too small to gain from threads.
    """
    gc.set_threshold(5_000_000, 50, 50)
    atexit.register(gc.freeze)  # skips the collection at exit
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def sweep() -> None:
    """Collect garbage between replications, since each leaves its simulation as a cycle."""
    if gc.get_count()[0] > 100_000:  # happens only after `tune_runtime`
        gc.collect(0)


@contextmanager
def first_interrupt_noted(note: Callable[[], None], message: str) -> Iterator[None]:
    """Let the block go on after a first Ctrl-C, which only calls `note` and prints the message."""

    def handle(*_: object) -> None:
        signal.signal(signal.SIGINT, before)
        note()
        os.write(2, f"\n{message}\n".encode())  # `print` may be the very call that was interrupted

    before = signal.signal(signal.SIGINT, handle)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


@contextmanager
def interrupts_held() -> Iterator[None]:
    """Hold Ctrl-C back until the block ends.

    A thread or a worker started in the block inherits that, so Ctrl-C reaches only the main thread.
    """
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
