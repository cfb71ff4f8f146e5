"""The results that the API hands to its callers."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from gridsim.reporting.html.notebook import result_view, study_view
from gridsim.reporting.tables.catalog import RESULT_TABLES, STUDY_TABLES, named
from gridsim.results.outcome import Outcome
from gridsim.results.serialization import as_json
from gridsim.studies.study import StudyOutcome

if TYPE_CHECKING:
    import pandas as pd


class Result(Outcome):
    """What `gridsim.run` and `gridsim.verify` return. Its fields are internal."""

    @property
    def survives(self) -> bool:
        """Whether some group was judged, and every one survives, under each condition too."""
        return self.data.verdict == "survives"

    def to_dict(self) -> dict[str, Any]:
        """A fresh copy of what `result.json` holds."""
        return dict(as_json(self.data))

    def table(self, name: str) -> "pd.DataFrame":
        """A flat table: groups, buses, purchases, years, assets, ducts, regions, requests, events,
        periods, conditions, shortfalls, blackout_hours, batteries, downtime, work_orders or
        next_best."""
        return named(name, RESULT_TABLES, self).to_frame()

    def _repr_html_(self) -> str:
        return result_view(self)

    def __repr__(self) -> str:
        return f"<Result of {self.data.name!r}: {self.data.verdict}>"


class StudyResult(StudyOutcome):
    """What `gridsim.study` returns. Its fields are internal."""

    @property
    def finished(self) -> bool:
        """Whether every run finished, whatever it found."""
        return not self.data.failed_runs

    def to_dict(self) -> dict[str, Any]:
        """A fresh copy of what `study.json` holds."""
        return dict(as_json(self.data))

    def runs(self) -> Iterator[dict[str, Any]]:
        """The rows of `runs.csv`."""
        return STUDY_TABLES["runs"](self).records()

    def table(self, name: str) -> "pd.DataFrame":
        """A flat table: runs or summary."""
        return named(name, STUDY_TABLES, self).to_frame()

    def _repr_html_(self) -> str:
        return study_view(self.data)

    def __repr__(self) -> str:
        return f"<StudyResult of {self.data.name!r}: {len(self.variants)} variants>"
