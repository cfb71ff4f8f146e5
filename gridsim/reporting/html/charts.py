"""Charts as lists of SVG marks. The template writes them out, and escapes every text."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from gridsim.errors import some
from gridsim.metrics.statistics import Interval
from gridsim.reporting.html.axes import Axis

WIDTH = 480
ROW_HEIGHT = 33
LINE_LETTERS = 76
LETTER_WIDTH = 7
# Each series has a shape of its own, so that color is never the only difference.
SHAPES = (
    "m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0",
    "m-3.2-3.2h6.4v6.4h-6.4z",
    "m0-4.5l4.2 7.5h-8.4z",
    "m0-4.5l4.5 4.5-4.5 4.5-4.5-4.5z",
    "m0 4.5l4.2-7.5h-8.4z",
)
SWATCHES = {"line": "M0 6h22", "area": "M3 1h16v10h-16z"}

Pair = tuple[float, float]


class Mark(NamedTuple):
    tag: str
    attributes: Mapping[str, object]
    text: str = ""
    tip: str = ""


@dataclass
class Chart:
    """A plot area within its axes. With `rows` in place of a y axis, each row has a label."""

    title: str
    caption: str
    x: Axis
    y: Axis | None = None
    rows: int = 0
    marks: list[Mark] = field(default_factory=list)
    legend: list[tuple[Mark, str]] = field(default_factory=list)
    width = WIDTH

    def __post_init__(self) -> None:
        letters = max(len(label) for _, label in self.y.ticks) if self.y else 0
        self._left, self._right = (
            (12 + LETTER_WIDTH * letters, WIDTH - 20) if self.y else (5, WIDTH - 5)
        )
        self._top = (26 if self.y.title else 10) if self.y else 0
        self._bottom = self._top + (190 if self.y else ROW_HEIGHT * self.rows + 2)
        self.height = self._bottom + (40 if self.x.title else 24)
        self._draw_x()
        if self.y:
            self._draw_y(self.y)

    def key(self, style: str, label: str, shape: int | None = None) -> None:
        """Add to the legend. A style is `line` or `area` or `dot`, then a series' class."""
        outline = SWATCHES[style.split()[0]] if shape is None else f"M11 6{SHAPES[shape]}"
        self.legend.append((Mark("path", {"class": style, "d": outline}), label))

    def line(self, points: Iterable[Pair], style: str) -> None:
        self._path(f"line {style}", self._through(points))

    def area(self, points: Sequence[Pair], style: str) -> None:
        self._path(f"area {style}", self._through([(points[0][0], 0), *points, (points[-1][0], 0)]))

    def dot(self, at: Pair, style: str, tip: str, shape: int = 0) -> None:
        x, y = self._at(at)
        self._path(f"dot {style}", f"M{x} {y}{SHAPES[shape]}", tip)

    def labels(self, named: Iterable[tuple[Pair, str]]) -> None:
        """Label dots. Those too close to tell apart share a label."""
        crowds: dict[Pair, list[str]] = {}
        for at, name in named:
            x, y = self._at(at)
            near = (c for c in crowds if abs(c[0] - x) < 20 and abs(c[1] - y) < 12)
            crowds.setdefault(next(near, (x, y)), []).append(name)
        for (x, y), names in crowds.items():
            self._text(x + 6, y - 6, some(names, 3), "label")

    def row(self, row: int, label: str, value: str) -> None:
        room = max(LINE_LETTERS - len(value) - 2, 12)
        short = label if len(label) <= room else label[: room - 1] + "…"
        self._text(self._left, ROW_HEIGHT * row + 14, short, "label", tip=label)
        self._text(self._right, ROW_HEIGHT * row + 14, value, "end")

    def span(self, row: int, low: float, high: float, style: str) -> None:
        """Draw a stretch of a row, wide enough to be seen."""
        left, right = self._across(low), self._across(high)
        self._path(style, f"M{left} {ROW_HEIGHT * row + 24}H{max(right, left + 2)}")

    def estimate(self, row: int, found: Interval, style: str) -> None:
        """Draw a row's mean, on its interval if it has one."""
        if found.low is not None and found.high is not None:
            self.span(row, found.low, found.high, "line s0")
        if found.mean is not None:
            self._path(
                f"dot {style}", f"M{self._across(found.mean)} {ROW_HEIGHT * row + 24}{SHAPES[0]}"
            )

    def rule(self, value: float, style: str) -> None:
        """Draw an upright line through the rows, clear of their labels."""
        x = self._across(value)
        self._path(style, "".join(f"M{x} {ROW_HEIGHT * row + 18}v12" for row in range(self.rows)))

    def _draw_x(self) -> None:
        self._path("axis", f"M{self._left} {self._bottom}H{self._right}")
        for value, label in self.x.ticks:
            x = self._across(value)
            self._path("axis", f"M{x} {self._bottom}v4")
            half = LETTER_WIDTH * len(label) / 2
            anchor = "" if x < half else "end" if x + half > WIDTH else "middle"
            self._text(x, self._bottom + 17, label, anchor)
            if self.rows:
                self.rule(value, "gridline")
        if self.x.title:
            self._text((self._left + self._right) / 2, self._bottom + 35, self.x.title, "middle")

    def _draw_y(self, axis: Axis) -> None:
        for value, label in axis.ticks:
            y = self._at((self.x.low, value))[1]
            if value != axis.low:
                self._path("gridline", f"M{self._left} {y}H{self._right}")
            self._text(self._left - 6, y + 4, label, "end")
        if axis.title:
            self._text(0, 12, axis.title, "")

    def _across(self, value: float) -> float:
        return round(self._left + (self._right - self._left) * self.x.share(value), 1)

    def _at(self, point: Pair) -> Pair:
        up = self.y.share(point[1]) if self.y else 0
        return self._across(point[0]), round(self._bottom - (self._bottom - self._top) * up, 1)

    def _through(self, points: Iterable[Pair]) -> str:
        return "M" + "L".join(f"{x:g} {y:g}" for (x, y), _ in groupby(map(self._at, points)))

    def _path(self, style: str, outline: str, tip: str = "") -> None:
        self.marks.append(Mark("path", {"class": style, "d": outline}, tip=tip))

    def _text(self, x: float, y: float, text: str, style: str, tip: str = "") -> None:
        self.marks.append(Mark("text", {"class": style, "x": f"{x:g}", "y": f"{y:g}"}, text, tip))


def steps(points: Sequence[Pair], end: float) -> list[Pair]:
    """The corners of a step function, in which each value holds from its time on."""
    untils = [time for time, _ in points[1:]] + [end]
    return [
        corner
        for (time, value), until in zip(points, untils, strict=True)
        for corner in ((time, value), (until, value))
    ]


def ends(found: Interval) -> list[float]:
    """Return those of an estimate's mean, low and high that are known."""
    return [end for end in (found.mean, found.low, found.high) if end is not None]
