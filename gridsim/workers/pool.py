"""One way to run many tasks: in this process, on local processes, or on a Dask cluster."""

import multiprocessing
import os
import pickle
import signal
import sys
import threading
import zlib
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack, suppress
from functools import lru_cache
from itertools import islice
from math import ceil
from pathlib import Path
from typing import Any, Generic, NamedTuple, Self, TypeVar

from gridsim.errors import InputError, Place
from gridsim.model.scenario import Scenario
from gridsim.process import interrupts_held, tune_runtime
from gridsim.progress import Progress, silent
from gridsim.workers.cluster import connect, on_same_gridsim

K = TypeVar("K")
Task = tuple[bytes, int]  # a packed scenario, and a replication's number

ATTEMPTS = 3  # for a task whose local worker was lost
MOST_ON_WINDOWS = 61  # processes in a pool
CGROUP = Path("/sys/fs/cgroup")


def pack(scenario: Scenario) -> bytes:
    """Return the scenario as bytes. They hold all its data, so workers need no shared disk."""
    if scenario.planner.custom is None:
        return zlib.compress(pickle.dumps(scenario), 1)
    import cloudpickle  # it sends a function that workers can't import, such as a notebook's

    try:
        return zlib.compress(cloudpickle.dumps(scenario), 1)
    except Exception as error:
        message = f"the policy {scenario.planner.policy!r} can't be sent to a worker: {error}"
        raise InputError.at(Place("planner.policy"), message) from error


@lru_cache(maxsize=2)
def unpack(packed: bytes) -> Scenario:
    """Return the scenario that `pack` was given."""
    scenario: Scenario = pickle.loads(zlib.decompress(packed))
    return scenario


def cores() -> int:
    """Return how many cores this process may use."""
    usable = getattr(os, "sched_getaffinity", None)
    count = len(usable(0)) if usable else os.cpu_count() or 1
    return min(count, _container_cores() or count)


def _container_cores() -> int | None:
    """Return a container's quota of cores, by either version of Linux's cgroups, or None."""
    for names in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):
        with suppress(OSError, ValueError):  # no such file, or "max"
            text = " ".join((CGROUP / name).read_text() for name in names)
            quota, period = map(int, text.split())
            return ceil(quota / period) if quota > 0 else None
    return None


class _Attempt(NamedTuple, Generic[K]):
    key: K
    task: Task
    number: int = 1


class Workers:
    """Runs tasks on a standard executor, holding only a few at a time so that memory stays flat."""

    def __init__(self, count: int, scheduler: str | None = None) -> None:
        self._count = min(count, MOST_ON_WINDOWS) if sys.platform == "win32" else count
        self._scheduler = scheduler
        self._stack = ExitStack()
        self._client: Any = None

    def __enter__(self) -> Self:
        self._executor = self._start()
        return self

    def __exit__(self, error: object, *_: object) -> None:
        if error and isinstance(self._executor, ProcessPoolExecutor):
            for process in list((self._executor._processes or {}).values()):
                process.terminate()  # a long run must not hold up Ctrl-C
        self._stack.close()

    def run(
        self,
        function: Callable[[bytes, int], Any],
        tasks: Iterable[tuple[K, Task]],
        progress: Progress = silent,
    ) -> Iterator[tuple[K, "Future[Any]"]]:
        """Yield each task's key and finished future, in the order that they finish."""
        function = on_same_gridsim(function) if self._scheduler else function
        fresh = (_Attempt(key, task) for key, task in tasks)
        again: deque[_Attempt[K]] = deque()
        running: dict[Future[Any], _Attempt[K]] = {}
        while True:
            # After a loss tasks run alone, so that one that kills workers takes no other with it.
            retrying = bool(again) or any(attempt.number > 1 for attempt in running.values())
            batch: Iterable[_Attempt[K]]
            if retrying:
                batch = [] if running else [again.popleft()]
            else:
                batch = islice(fresh, max(0, self._most_tasks_at_once() - len(running)))
            for attempt in batch:
                running[self._submit(function, attempt.task)] = attempt
            if not running:
                return
            for future in self._wait_for_any(running, progress):
                attempt = running.pop(future)
                if isinstance(future.exception(), BrokenProcessPool) and attempt.number < ATTEMPTS:
                    again.append(attempt._replace(number=attempt.number + 1))
                else:
                    yield attempt.key, future

    def _wait_for_any(
        self, running: Iterable["Future[Any]"], progress: Progress
    ) -> set["Future[Any]"]:
        """Wait until at least one task has finished, and return those that have."""
        while True:
            done = wait(running, timeout=1, return_when=FIRST_COMPLETED).done
            if self._client is not None:
                self._check_cluster(done, progress)
            if done:
                return done

    def _check_cluster(self, done: set["Future[Any]"], progress: Progress) -> None:
        """Raise ConnectionError if the cluster is lost or unfit. Say so if it has no worker."""
        if self._client.status != "running" or any(future.cancelled() for future in done):
            raise ConnectionError(f"lost the Dask scheduler at {self._scheduler}")
        for future in done:
            if isinstance(error := future.exception(), ImportError):
                raise ConnectionError(f"install the same gridsim on every Dask worker: {error}")
        if not done and not self._client.scheduler_info().get("workers"):
            progress(f"Waiting for a Dask worker to join {self._scheduler}", 0, 0)

    def _most_tasks_at_once(self) -> int:
        if self._client is not None:
            return 4 * max(8, self._client.scheduler_info().get("total_threads", 0))
        return 1 if self._count == 1 else 3 * self._count

    def _submit(self, function: Callable[[bytes, int], Any], task: Task) -> "Future[Any]":
        """Hand a task to the executor, and start new processes first if one has died."""
        if not isinstance(self._executor, ProcessPoolExecutor):
            return self._executor.submit(function, *task)
        with interrupts_held():
            try:
                return self._executor.submit(function, *task)
            except BrokenProcessPool:
                self._stack.close()
                self._executor = self._start()
                return self._executor.submit(function, *task)

    def _start(self) -> Executor:
        if self._scheduler:
            self._client = self._stack.enter_context(connect(self._scheduler))
            cluster: Executor = self._client.get_executor(pure=False)
            return cluster
        if self._count == 1:
            return _InlineExecutor()
        # A forked child can hang on a lock that a solver's thread held, so workers are spawned.
        context = multiprocessing.get_context("spawn")
        return self._stack.enter_context(ProcessPoolExecutor(self._count, context, _start_worker))


class _InlineExecutor(Executor):
    """Runs each task at once, in this process."""

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> "Future[Any]":
        future: Future[Any] = Future()
        try:
            future.set_result(fn(*args, **kwargs))
        except Exception as error:
            future.set_exception(error)
        return future


def _start_worker() -> None:
    """Set up a worker process: it ignores Ctrl-C, and ends when its parent does."""

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    tune_runtime()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=follow_parent, daemon=True).start()
