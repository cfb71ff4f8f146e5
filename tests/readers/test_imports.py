import subprocess
import sys

from tests.readers.test_status import PAIR

OF_OTHER_FORMATS = (
    *(f"readers.grids.{name}" for name in ("cgmes", "matpower", "pandapower", "powsybl", "psse")),
    "readers.grids.ucte",
    *("readers.carriers.gml", "readers.carriers.graphml"),
    *("readers.maps.layers", "readers.maps.kml"),
    "scenario.workbook.writing",
)


def test_tables_load_no_reader_of_another_format(write):
    write("id\ns\nt\n", "bus.csv")
    write("from,to\ns,t\n", "branch.csv")
    path = write(PAIR | {"grid": {"file": "."}, "sites": {"file": "bus.csv"}})
    code = "import sys, gridsim.cli.actions; gridsim.load(sys.argv[1]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code, path], text=True).split()
    assert [name for name in OF_OTHER_FORMATS if f"gridsim.{name}" in loaded] == []
