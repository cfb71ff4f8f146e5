"""The German scenario from the command line: one replication, and a hundred on two workers."""

import resource
import subprocess
import sys
import tempfile
import time

from _measure import GERMANY, apart, peak_mb


def command(*words: str) -> tuple[float, float]:
    """Wall-clock seconds, and the peak memory of the largest process."""
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", "gridsim", *words], check=True, capture_output=True)
    return time.perf_counter() - start, peak_mb(resource.RUSAGE_CHILDREN)


if __name__ == "__main__":
    idle, _ = apart(command, "--version")
    print(f"start-up alone: {idle:.1f} s")
    for count in (1, 100):
        with tempfile.TemporaryDirectory() as out:
            options = "--set", f"replications={count}", "--workers", "2", "--out", out
            seconds, memory = apart(command, "run", str(GERMANY), *options)
        print(f"{count} replications: {seconds:.1f} s ({seconds / idle:.0f} x), {memory:.0f} MB")
