"""What can end a search from outside: a time limit, and Ctrl-C."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from math import inf
from time import monotonic

from gridsim.process import first_interrupt_noted


class Clock:
    """The time that one command's searches may take together. Without `seconds`, only counts of
    work end a search, so that it repeats."""

    def __init__(self, seconds: float | None = None, catches_ctrl_c: bool = False) -> None:
        if seconds is not None and not 0 < seconds < inf:
            raise ValueError(f"expected a time limit of more than 0 seconds, got {seconds:g}")
        self.limited = seconds is not None
        self.interrupted = False
        self.interrupted_late = False  # after the search, so that the plan is the usual one
        self.share = 1.0  # of the time left, the part that one search may take
        self._unspent = inf if seconds is None else seconds
        self._catches_ctrl_c = catches_ctrl_c
        self._deadline = inf

    @property
    def repeatable(self) -> bool:
        return not (self.limited or self.interrupted)

    @property
    def has_time(self) -> bool:
        """Whether another search may begin."""
        return self._unspent > 0 and not self.interrupted

    @property
    def seconds_left(self) -> float:
        """For the search that is running."""
        return 0.0 if self.interrupted else max(0.0, self._deadline - monotonic())

    @contextmanager
    def running(self) -> Iterator[None]:
        """Time one search."""
        began = monotonic()
        self._deadline = began + self.share * self._unspent
        yield
        self._unspent -= monotonic() - began

    @contextmanager
    def until_ctrl_c(self) -> Iterator[None]:
        """Let the first Ctrl-C end only this block, and leave no time. A second ends all."""
        try:
            yield
        except KeyboardInterrupt as error:
            second = self.interrupted or isinstance(error.__context__, KeyboardInterrupt)
            if second or not self._catches_ctrl_c:
                raise
            self.interrupted = True

    def finishing(self) -> AbstractContextManager[None]:
        """Return a block that a first Ctrl-C does not end, so that a plan once found is saved."""
        if self.interrupted or not self._catches_ctrl_c:
            return nullcontext()

        def note() -> None:
            self.interrupted_late = True

        return first_interrupt_noted(note, "Finishing the plan; another Ctrl-C ends at once")
