"""PSS/E cases. RAW text and RAWX JSON give the same records, and those give the grid."""

from gridsim.readers.grids.psse.network import grid_of
from gridsim.readers.grids.psse.raw import parse_raw
from gridsim.readers.grids.psse.rawx import parse_rawx

__all__ = ["grid_of", "parse_raw", "parse_rawx"]
