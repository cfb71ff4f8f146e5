"""Reaching a Dask cluster, and making sure that it computes what this machine would."""

from collections.abc import Callable
from typing import Any

from gridsim.errors import InputError, Place
from gridsim.version import build


def connect(address: str) -> Any:
    """Return a Dask client for the scheduler at this address."""
    place = Place("--scheduler")
    try:
        from distributed import Client
    except ImportError:
        message = 'this needs Dask; in the checkout, run: pip install ".[cluster]"'
        raise InputError.at(place, f"{message}, or anywhere: pip install distributed") from None
    try:
        return Client(address, timeout=15, set_as_default=False)  # type: ignore[no-untyped-call]
    except ValueError as error:
        raise InputError.at(place, f"expected tcp://HOST:PORT ({error})") from None
    except OSError:
        raise ConnectionError(f"no Dask scheduler answers at {address}") from None


def on_same_gridsim(function: Callable[..., Any]) -> Callable[..., Any]:
    """Wrap a task so that it raises ImportError on a worker with another build of gridsim.

    Every task checks, because workers may join at any time.
    """
    ours = build()

    def task(*arguments: Any) -> Any:  # Dask sends a nested function whole, so any worker has it
        from gridsim import version

        theirs = version.build() if hasattr(version, "build") else version.__version__
        if theirs != ours:
            raise ImportError(f"one has {theirs}, and this is {ours}")
        return function(*arguments)

    return task
