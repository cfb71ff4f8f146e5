"""However a command ends, the user gets a plain message and an exit status."""

import os
import sqlite3
import sys
import traceback
from collections.abc import Callable, Iterable
from concurrent.futures import BrokenExecutor

from gridsim.errors import InputError, InternalError

OK, OTHER_VERDICT, BAD_INPUT, UNFINISHED = range(4)


def run_to_exit_status(action: Callable[[], int]) -> int:
    """Run the action and return its exit status. An error is printed, and sets the status."""
    try:
        return action()
    except InputError as error:
        to_stderr("error", error.problems)
        return BAD_INPUT
    except KeyboardInterrupt:
        to_stderr("stopped", ["interrupted before it finished"])
    except BrokenPipeError:  # the reader left, as `head` does; Python's last flush must not fail
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (OSError, sqlite3.DatabaseError, BrokenExecutor, MemoryError) as error:
        to_stderr("could not finish", [str(error) or "out of memory"])
    except Exception as error:
        if not isinstance(error, InternalError):
            traceback.print_exc()
        to_stderr("internal error", [f"{error}; no verdict is given, and this is gridsim's fault"])
    return UNFINISHED


def to_stderr(kind: str, messages: Iterable[object]) -> None:
    """Print each message on standard error, as in "warning: ..."."""
    from gridsim.reporting.terminal.console import text

    for message in messages:
        print(f"{kind}: {text(message)}", file=sys.stderr)
