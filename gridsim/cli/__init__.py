"""The command line: its flags in `commands`, the work in `actions`, errors in `exit_status`."""

import io
import logging
import sys

from gridsim.cli.commands import app
from gridsim.process import tune_runtime

__all__ = ["app", "main"]


def main() -> None:
    """Run the `gridsim` command, and exit with its status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # for a name that its code page lacks
    logging.disable(logging.ERROR)  # Dask logs tracebacks for what we report in one line
    tune_runtime()
    app(prog_name="gridsim")
