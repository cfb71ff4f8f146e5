"""What the benchmarks share. Times are processor seconds unless they say otherwise."""

import multiprocessing
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

import gridsim
from gridsim.scenario.yaml_writing import dump

T = TypeVar("T")
ROOT = Path(__file__).parents[1]
GERMANY = ROOT / "scenarios" / "germany.yaml"
GERMANY_FIXED = ROOT / "benchmarks" / "germany-fixed.yaml"
PAPER = ROOT / "scenarios" / "paper.yaml"

sys.path.append(str(ROOT))  # the baselines and sample scenarios live in tests/support


def timed(work: Callable[[], T], repeats: int = 1) -> tuple[float, T]:
    """The least time of some repeats, and what the work returned."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        value = work()
        times.append(time.process_time() - start)
    return min(times), value


def peak_mb(who: int = resource.RUSAGE_SELF) -> float:
    status = Path("/proc/self/status")
    if who == resource.RUSAGE_SELF and status.exists():  # getrusage counts the parent's too
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1024
    return resource.getrusage(who).ru_maxrss / (1024**2 if sys.platform == "darwin" else 1024)


def apart(function: Callable[..., T], *arguments: Any) -> T:
    """Run in a fresh process, so that its peak memory is its own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def scenario_of(document: dict[str, Any]) -> gridsim.Scenario:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "scenario.yaml")
        path.write_text(dump(document), encoding="utf-8")
        return gridsim.load(path)
