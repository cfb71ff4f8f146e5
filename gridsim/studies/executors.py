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
from contextlib import ExitStack, contextmanager
from functools import lru_cache
from itertools import islice
from typing import Any, Generic, NamedTuple, Self, TypeVar

from gridsim.errors import InputError, Place
from gridsim.model.scenario import Scenario

K = TypeVar("K")
Task = tuple[bytes, int]  # a packed scenario, and a replication's number

ATTEMPTS = 3  # for a task whose local worker was lost


def pack(scenario: Scenario) -> bytes:
    """A scenario holds all its data, so workers need no shared disk."""
    return zlib.compress(pickle.dumps(scenario), 1)


@lru_cache(maxsize=2)
def unpack(packed: bytes) -> Scenario:
    scenario: Scenario = pickle.loads(zlib.decompress(packed))
    return scenario


def cores() -> int:
    usable = getattr(os, "sched_getaffinity", None)
    return len(usable(0)) if usable else os.cpu_count() or 1


class _Attempt(NamedTuple, Generic[K]):
    key: K
    task: Task
    number: int = 1


class Workers:
    """Runs tasks on a standard executor, holding only a few at a time so that memory stays flat."""

    def __init__(self, count: int, scheduler: str | None = None) -> None:
        self._count, self._scheduler = count, scheduler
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
        self, function: Callable[[bytes, int], Any], tasks: Iterable[tuple[K, Task]]
    ) -> Iterator[tuple[K, "Future[Any]"]]:
        """Yields each task's key and finished future, in the order that they finish."""
        fresh = (_Attempt(key, task) for key, task in tasks)
        again: deque[_Attempt[K]] = deque()
        running: dict[Future[Any], _Attempt[K]] = {}
        while True:
            # After a loss tasks run alone, so that one that kills workers takes no other with it.
            retrying = bool(again) or any(attempt.number > 1 for attempt in running.values())
            batch = [again.popleft()] if again and not running else []
            for attempt in (
                batch if retrying else islice(fresh, max(0, self._room() - len(running)))
            ):
                running[self._submit(function, attempt.task)] = attempt
            if not running:
                return
            for future in self._finished(running):
                attempt = running.pop(future)
                if isinstance(future.exception(), BrokenProcessPool) and attempt.number < ATTEMPTS:
                    again.append(attempt._replace(number=attempt.number + 1))
                else:
                    yield attempt.key, future

    def _finished(self, running: Iterable["Future[Any]"]) -> set["Future[Any]"]:
        while True:
            done = wait(running, timeout=1, return_when=FIRST_COMPLETED).done
            lost = self._client is not None and self._client.status != "running"
            if lost or any(future.cancelled() for future in done):
                raise ConnectionError(f"lost the Dask scheduler at {self._scheduler}")
            if done:
                return done

    def _room(self) -> int:
        if self._client is not None:
            return 4 * max(8, self._client.scheduler_info().get("total_threads", 0))
        return 1 if self._count == 1 else 3 * self._count

    def _submit(self, function: Callable[[bytes, int], Any], task: Task) -> "Future[Any]":
        if not isinstance(self._executor, ProcessPoolExecutor):
            return self._executor.submit(function, *task)
        with _interrupts_held():
            try:
                return self._executor.submit(function, *task)
            except BrokenProcessPool:
                self._stack.close()
                self._executor = self._start()
                return self._executor.submit(function, *task)

    def _start(self) -> Executor:
        if self._scheduler:
            self._client = self._stack.enter_context(_connect(self._scheduler))
            cluster: Executor = self._client.get_executor(pure=False)
            return cluster
        if self._count == 1:
            return _Inline()
        # A forked child can hang on a lock that a solver's thread held, so workers are spawned.
        context = multiprocessing.get_context("spawn")
        return self._stack.enter_context(ProcessPoolExecutor(self._count, context, _become_worker))


class _Inline(Executor):
    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> "Future[Any]":
        future: Future[Any] = Future()
        try:
            future.set_result(fn(*args, **kwargs))
        except Exception as error:
            future.set_exception(error)
        return future


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A worker spawned meanwhile inherits this, so Ctrl-C can't catch it while it starts."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _become_worker() -> None:
    """Leaves Ctrl-C to the parent, and ends with it even if it is killed."""

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=follow_parent, daemon=True).start()


def _connect(address: str) -> Any:
    place = Place("--scheduler")
    try:
        from distributed import Client
    except ImportError:
        message = 'this needs Dask; in the checkout, run: pip install ".[cluster]"'
        raise InputError.at(place, message) from None
    try:
        return Client(address, timeout=15, set_as_default=False)  # type: ignore[no-untyped-call]
    except ValueError as error:
        raise InputError.at(place, f"expected tcp://HOST:PORT ({error})") from None
    except OSError:
        raise ConnectionError(f"no Dask scheduler answers at {address}") from None
