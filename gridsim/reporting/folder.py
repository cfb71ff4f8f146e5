"""An output folder, whose files appear whole or not at all, and never over others."""

import json
import os
import shutil
import tempfile
import time
import uuid
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import TextIO

from gridsim.errors import InputError, Place

Writer = Callable[[TextIO], object]

PAUSES = (0.05, 0.2, 0.5, 1.0)  # seconds, before each further try at a refused rename


def json_writer(data: object, indent: int | None = 1) -> Writer:
    return lambda file: file.write(json.dumps(data, indent=indent, allow_nan=False) + "\n")


def new_folder(name: str) -> Path:
    """Return a path under logs/ that is not yet taken, from the name and the time."""
    stem = f"{name[:80]}-{time.strftime('%Y%m%d-%H%M%S')}"
    folder, number = Path("logs", stem), 1
    while os.path.lexists(folder):
        number += 1
        folder = Path("logs", f"{stem}-{number}")
    return folder


def require_writable(folder: Path) -> None:
    """Raise InputError unless the folder can be made and written to. Leave nothing behind."""
    existing = _nearest_existing(folder)
    trial = _staging_name(existing)
    try:
        _require_folder(existing)
        trial.mkdir()
        for name in folder.absolute().relative_to(existing.absolute()).parts:
            (trial / name).mkdir(exist_ok=True)  # the system may refuse the name itself
        with tempfile.TemporaryFile(dir=trial, buffering=0) as file:
            file.write(b"a full disk refuses this")
    except OSError as error:
        message = f"the results can't be written here ({error.strerror}); choose another --out"
        raise InputError.at(Place(str(folder)), message) from None
    finally:
        shutil.rmtree(trial, ignore_errors=True)


def require_free(folder: Path, names: Iterable[str]) -> None:
    """Raise InputError if the folder holds a file with any of these names."""
    _require_folder(_nearest_existing(folder))
    taken = [name for name in names if os.path.lexists(folder / name)]
    if taken:
        message = f"it already holds {', '.join(taken)}; choose another --out"
        raise InputError.at(Place(str(folder)), message)


def publish(folder: Path, writers: Mapping[str, Writer], replace: bool = False) -> None:
    """Write everything to one side first, and then move it into place."""
    fresh = not folder.exists()
    staging = _staging_name(folder.parent if fresh else folder)
    staging.mkdir(parents=True)
    try:
        for name, write in writers.items():
            with (staging / name).open("w", encoding="utf-8", errors="replace", newline="") as file:
                write(file)
        if not replace:
            require_free(folder, writers)
    except BaseException:
        shutil.rmtree(staging, ignore_errors=True)
        raise
    try:
        _move(staging, folder)
    except OSError as error:
        raise OSError(f"{error}; what could not be moved is kept in {staging}") from error


def _nearest_existing(folder: Path) -> Path:
    return next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))


def _require_folder(path: Path) -> None:
    if not path.is_dir():
        raise InputError.at(Place(str(path)), "expected a folder for the results, found a file")


def _staging_name(parent: Path) -> Path:
    return parent / f".gridsim-{uuid.uuid4().hex}"


def _move(staging: Path, folder: Path) -> None:
    """Move the staged files into the folder: in one rename if the folder is new."""
    if not folder.exists():
        with suppress(PermissionError):  # its files may still move singly
            return _rename(staging, folder)
        folder.mkdir()
    for path in sorted(staging.iterdir()):
        _rename(path, folder / path.name)
    shutil.rmtree(staging, ignore_errors=True)


def _rename(old: Path, new: Path) -> None:
    """Rename, with retries: Windows refuses while another program has either file open."""
    for pause in PAUSES:
        try:
            old.replace(new)
            return
        except PermissionError:
            time.sleep(pause)
    old.replace(new)
