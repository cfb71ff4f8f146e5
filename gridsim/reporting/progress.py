"""Progress on standard error, for work that turns out to be long.

The work only notes where it is. A thread draws that at intervals, so the display keeps ticking
through a stage that has no steps to report, such as reading a file or one call of a solver.
"""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

from rich.console import Console
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table

from gridsim.process import interrupts_held
from gridsim.progress import Progress
from gridsim.reporting.terminal.console import text

SECONDS_BETWEEN_TICKS = 0.1
SECONDS_BEFORE_BAR = 1.0
SECONDS_BEFORE_LINE = 1.5  # in a log, the least silence before a task is named
SECONDS_BETWEEN_LINES = 5.0  # and before it is named again


@contextmanager
def progress_bar(stage: str = "Working", afterwards: str | None = None) -> Iterator[Progress]:
    """Show progress while the block runs, and yield the function that the work reports to.

    `stage` is shown until the work names a task. Once a task has done all its steps, `afterwards`
    is shown, or else `stage` again. The block must print nothing itself.
    """
    tracker = _Tracker(stage, afterwards or stage)
    console = Console(stderr=True)
    display = _Bar(console) if console.is_interactive else _LogLines()
    finished = threading.Event()

    def tick() -> None:
        with suppress(OSError):  # the work goes on if nobody reads standard error
            while not finished.wait(SECONDS_BETWEEN_TICKS):
                display.show(tracker.status)

    ticker = threading.Thread(target=tick, daemon=True)
    try:
        with interrupts_held():
            ticker.start()
        yield tracker.report
    finally:
        finished.set()
        ticker.join()
        display.close()


class _Status(NamedTuple):
    task: str
    began: float
    done: int = 0
    total: int = 0  # 0 for a task without steps
    expected_end: float = 0.0

    def describe(self, now: float) -> str:
        """Return the task with its steps, and the time left or else the time spent."""
        details = [f"{self.done:,} of {self.total:,}"] if self.total else []
        if self.expected_end >= now + 1:
            details.append(f"about {self.expected_end - now:,.0f} s left")
        elif now >= self.began + 1:
            details.append(f"{now - self.began:,.0f} s so far")
        return f"{self.task}: {', '.join(details)}" if details else self.task


class _Tracker:
    """Holds the latest status. Each replaces the last whole, so the two threads need no lock."""

    def __init__(self, stage: str, afterwards: str) -> None:
        self.status = _Status(stage, time.monotonic())
        self._afterwards = afterwards

    def report(self, task: str, done: int, total: int) -> None:
        if 0 < total <= done:
            task, done, total = self._afterwards, 0, 0
        now = time.monotonic()
        goes_on = task == self.status.task and done >= self.status.done
        began = self.status.began if goes_on else now
        expected_end = began + (now - began) * total / done if done else 0.0
        self.status = _Status(task, began, done, total, expected_end)


class _Bar:
    """For a terminal: one line that is drawn over, and wiped at the end."""

    def __init__(self, console: Console) -> None:
        self._live = Live(console=console, auto_refresh=False, transient=True)
        self._opened = time.monotonic()

    def show(self, status: _Status) -> None:
        now = time.monotonic()
        if now - self._opened < SECONDS_BEFORE_BAR:
            return
        line = Table.grid(padding=(0, 1))
        bar = ProgressBar(status.total or None, status.done, width=20)
        line.add_row(bar, text(status.describe(now)))
        self._live.start()
        self._live.update(line, refresh=True)

    def close(self) -> None:
        self._live.stop()


class _LogLines:
    """For a file or a pipe: a line now and then."""

    def __init__(self) -> None:
        self._printed_task = ""
        self._printed_at = time.monotonic()

    def show(self, status: _Status) -> None:
        now = time.monotonic()
        pause = SECONDS_BETWEEN_LINES if status.task == self._printed_task else SECONDS_BEFORE_LINE
        if now - self._printed_at >= pause:
            print(text(status.describe(now)), file=sys.stderr, flush=True)
            self._printed_task, self._printed_at = status.task, now

    def close(self) -> None:
        """Leave the lines where they are."""
