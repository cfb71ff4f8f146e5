"""Derives the two tables in scenarios/germany from the SimBench data set.

pip install --no-deps --target logs/simbench simbench
python scripts/derive_germany.py logs/simbench/simbench
"""

import csv
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

GRID = "networks/1-complete_data-mixed-all-0-sw"
OUT = Path(__file__).parents[1] / "scenarios" / "germany"


def read(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter=";"))


def write(name: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    with (OUT / name).open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([header, *rows])


def main(folder: Path) -> None:
    points = {row["id"]: (row["x"], row["y"]) for row in read(folder / "Coordinates.csv")}
    nodes = [row for row in read(folder / "Node.csv") if row["voltLvl"] == "1"]
    point_of = {row["id"]: points[row["coordID"]] for row in nodes}
    # Nodes at one point are one substation's busbars and switches.
    names = {p: f"S{n:03}" for n, p in enumerate(dict.fromkeys(point_of.values()), start=1)}
    lines = [
        (names[point_of[row["nodeA"]]], names[point_of[row["nodeB"]]])
        for row in read(folder / "Line.csv")
        if row["voltLvl"] == "1"
    ]
    write("substations.csv", ("id", "lon", "lat"), [(n, *point) for point, n in names.items()])
    write("lines.csv", ("from", "to"), lines)
    print(f"{len(names)} substations, {len(lines)} lines")


if __name__ == "__main__":
    main(Path(sys.argv[1]) / GRID)
