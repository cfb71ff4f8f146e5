"""How long work tells whoever is watching how far it has come."""

from collections.abc import Callable

Progress = Callable[[str, int, int], None]  # the task, steps done, steps in all (0 if unknown)


def silent(task: str, done: int, total: int) -> None:
    """Discard a report of progress."""
