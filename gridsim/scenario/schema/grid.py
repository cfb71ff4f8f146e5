"""The keys that describe the power grid."""

from gridsim.readers.grids.tabular.voltages import MOST_KV
from gridsim.scenario.schema.fields import Battery, Id, Number, Positive, Section, Table, key
from gridsim.scenario.schema.geometry import Route
from gridsim.scenario.schema.network import Located, TableFile, TableSettings, WithStatus


class BusRow(WithStatus, Located):
    zero_injection: bool = key("It has no load and no generator.", False)
    kv: Positive | None = key("Its nominal voltage in kV.", None, le=MOST_KV)
    battery: Battery | None = key("As for a site, whose own figure wins.", None)


class BranchRow(WithStatus):
    id: Id | None = key("Its name; else `FROM-TO`, and `FROM-TO#2` for a parallel.", None)
    a: Id = key("A bus.", alias="from")
    b: Id = key("Another bus.", alias="to")
    length_km: Number | None = key("Its length; else the distance between its ends.", None)
    fiber: bool | None = key("Whether `carrier.grid` lays a link along it; else true.", None)
    route: Route = key("Its course, which the fiber of `carrier.grid` follows.", None)


class MeasurementRow(Section):
    site: Id = key("A site. Once listed, it measures only its listed branches.")
    branch: Id | None = key("A branch at that site: its id, or else `FROM-TO`.", None)


class Grid(TableSettings):
    """The power grid, for observability and placement. A site is the bus with its id."""

    file: str | None = key("A MATPOWER, PSS/E, CGMES, UCTE or pandapower file, or tables.", None)
    buses: Table[BusRow] = key("Its buses; else the sites.", [])
    branches: Table[BranchRow] = key("Its lines and transformers.", [])
    coordinates: TableFile | None = key("A table of buses or substations with lon and lat.", None)
    min_kv: Positive | None = key("Leaves out the file's buses of a lower voltage.", None)
    max_kv: Positive | None = key("Leaves out the file's buses of a higher voltage.", None)
    merge_substations: bool = key("Makes one bus of each substation in the file.", False)
