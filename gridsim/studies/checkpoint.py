"""Finished plans and runs, each saved at once, so that a study resumes after any interruption."""

import json
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from gridsim.errors import InputError, Place
from gridsim.metrics.catalog import Metrics, RunMetrics
from gridsim.results.study import WITH_LEASES, Chance
from gridsim.studies.plans import SavedPlan
from gridsim.version import FORMAT, build

_TABLES = """
CREATE TABLE IF NOT EXISTS study (format INTEGER, fingerprint TEXT);
CREATE TABLE IF NOT EXISTS runs (
    variant TEXT, replication INTEGER, version TEXT, metrics TEXT, error TEXT,
    PRIMARY KEY (variant, replication)
) WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS plans (variant TEXT PRIMARY KEY, version TEXT, plan TEXT);
CREATE TABLE IF NOT EXISTS libraries (name TEXT, version TEXT, PRIMARY KEY (name, version));
"""
_BESIDE_METRICS = ("purchases", "chance", "refused")
_UNWRITABLE = "the runs can't be saved in this file; choose another --out"


class SavedRun(NamedTuple):
    replication: int
    metrics: RunMetrics  # all None if it has an error
    error: str | None
    purchases: int = 0
    chance: Chance = "rollout"
    refused: bool = False  # its variant has no plan, and `error` says why

    @property
    def raised(self) -> bool:
        return self.error is not None and not self.refused

    def figure(self, name: str) -> float | None:
        """Return a metric's value, or that of the purchases and leases together."""
        if name != WITH_LEASES:
            return self.metrics[name]
        cost, leases = self.metrics.cost, self.metrics.leases
        return None if cost is None or leases is None else cost + leases


class Checkpoint:
    """A study's saved runs: an SQLite file, or with no path a temporary database.

    Opening it drops the runs of any other build of gridsim, whose numbers may differ from this
    one's for no reason in the scenario. `notes` then says so.
    """

    def __init__(self, path: Path | None, fingerprint: str) -> None:
        self._path = path
        self._noted: set[tuple[str, str]] = set()
        try:
            self._db = sqlite3.connect(path or "", timeout=1, isolation_level=None)
        except sqlite3.OperationalError:
            raise InputError.at(Place(str(path)), _UNWRITABLE) from None
        try:
            self._lock_and_check(fingerprint)
            self.notes = self._drop_other_builds()
        except BaseException:
            self._db.close()
            raise

    def _lock_and_check(self, fingerprint: str) -> None:
        """Lock the file. Raise InputError if it is in use, damaged, or another study's."""
        place = Place(str(self._path))
        try:
            # A kill can't tear a write. Only a power cut could, and syncing each run costs more
            # than short runs take.
            self._db.executescript("PRAGMA locking_mode = EXCLUSIVE; PRAGMA synchronous = OFF;")
            self._db.executescript(f"BEGIN EXCLUSIVE; {_TABLES} COMMIT;")
            self._check_integrity()
            self._db.executescript("BEGIN; DELETE FROM study; ROLLBACK;")  # fails if read-only
            saved = self._db.execute("SELECT format, fingerprint FROM study").fetchone()
        except (sqlite3.DatabaseError, ValueError, TypeError) as error:
            code = getattr(error, "sqlite_errorname", "SQLITE_CORRUPT")
            if code == "SQLITE_BUSY":
                raise InputError.at(place, self._why_locked()) from None
            if code.startswith(("SQLITE_READONLY", "SQLITE_CANTOPEN")):
                raise InputError.at(place, _UNWRITABLE) from None
            if code.startswith(("SQLITE_NOTADB", "SQLITE_CORRUPT", "SQLITE_ERROR")):
                message = "this is damaged, or no saved study; choose another --out"
                raise InputError.at(place, message) from None
            raise
        if saved is None:
            self._db.execute("INSERT INTO study VALUES (?, ?)", (FORMAT, fingerprint))
        elif saved != (FORMAT, fingerprint):
            message = "these results are of another study, or of inputs that have since changed"
            raise InputError.at(place, f"{message}; choose another --out")

    def _drop_other_builds(self) -> list[str]:
        """Delete the runs and plans that another build made. Return a note on each such build."""
        ours = build()
        query = "SELECT version, COUNT(*) FROM runs WHERE version IS NOT ? GROUP BY 1 ORDER BY 1"
        others = self._db.execute(query, (ours,)).fetchall()
        self._db.execute("DELETE FROM runs WHERE version IS NOT ?", (ours,))
        self._db.execute("DELETE FROM plans WHERE version IS NOT ?", (ours,))
        self._db.execute("DELETE FROM libraries WHERE NOT EXISTS (SELECT 1 FROM runs)")
        return [
            f"gridsim {theirs} made {count:,} of the saved runs, and this is gridsim {ours}; "
            "they are run again, because runs of different builds can't be compared"
            for theirs, count in others
        ]

    def _check_integrity(self) -> None:
        """Raise if the file is damaged, so that this shows before hours of further runs."""
        if self._db.execute("PRAGMA quick_check").fetchone() != ("ok",):
            raise ValueError("damaged pages")
        for metrics, *_ in self._db.execute("SELECT metrics, * FROM runs"):
            json.loads(metrics)
        for (plan,) in self._db.execute("SELECT plan FROM plans WHERE version = ?", (build(),)):
            SavedPlan.from_json(plan)

    def _why_locked(self) -> str:
        """Return a message on who holds the file. Only a study locks out readers too."""
        self._db.close()
        try:
            with closing(sqlite3.connect(self._path or "", timeout=0)) as reader:
                reader.execute("SELECT 1 FROM sqlite_master")
        except sqlite3.OperationalError:
            return "another study is running in this folder"
        return "another program has this file open; close it there, and try again"

    def done(self, variant: str, replication: int) -> bool:
        """Return whether the run is saved. One that raised is not, so resuming tries it again."""
        query = "SELECT 1 FROM runs WHERE variant = ? AND replication = ? AND error IS NULL"
        return self._db.execute(query, (variant, replication)).fetchone() is not None

    def save(self, variant: str, run: SavedRun) -> None:
        figures = vars(run.metrics) | {name: getattr(run, name) for name in _BESIDE_METRICS}
        row = variant, run.replication, build(), json.dumps(figures), run.error
        self._db.execute("INSERT OR REPLACE INTO runs VALUES (?, ?, ?, ?, ?)", row)

    def runs(self, variant: str) -> Iterator[SavedRun]:
        """Yield a variant's saved runs in the order of their replications."""
        query = "SELECT replication, metrics, error FROM runs WHERE variant = ? ORDER BY 1"
        for replication, metrics, error in self._db.execute(query, (variant,)):
            figures = json.loads(metrics)
            rest = {name: figures[name] for name in _BESIDE_METRICS if name in figures}
            yield SavedRun(replication, Metrics.of(figures.get), error, **rest)

    def save_plan(self, variant: str, plan: SavedPlan) -> None:
        row = variant, build(), plan.to_json()
        self._db.execute("INSERT OR REPLACE INTO plans VALUES (?, ?, ?)", row)

    def plan(self, variant: str) -> SavedPlan | None:
        row = self._db.execute("SELECT plan FROM plans WHERE variant = ?", (variant,)).fetchone()
        return SavedPlan.from_json(row[0]) if row else None

    def note_libraries(self, versions: Iterable[tuple[str, str]]) -> None:
        """Record the (name, version) of libraries that a run used."""
        for pair in set(versions) - self._noted:
            self._db.execute("INSERT OR IGNORE INTO libraries VALUES (?, ?)", pair)
            self._noted.add(pair)

    def libraries(self) -> dict[str, list[str]]:
        """Return the versions of each library that the runs used, on any machine."""
        found: dict[str, list[str]] = {}
        for name, version in self._db.execute("SELECT name, version FROM libraries ORDER BY 1, 2"):
            found.setdefault(name, []).append(version)
        return found

    def release(self) -> None:
        """Let go of the file. What it holds stays readable from a temporary copy."""
        copy = sqlite3.connect("", check_same_thread=False)
        try:
            self._db.backup(copy)
        finally:
            self._db.close()
        self._db = copy

    def __getstate__(self) -> str:
        """Return the runs as SQL, so that a pickle does not depend on the file."""
        return "\n".join(self._db.iterdump())

    def __setstate__(self, script: str) -> None:
        self._path, self._noted = None, set()
        self._db = sqlite3.connect("", check_same_thread=False)
        self._db.executescript(script)

    def __del__(self) -> None:
        if hasattr(self, "_db"):
            self._db.close()
