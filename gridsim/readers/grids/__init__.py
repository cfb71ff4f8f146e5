"""Power grids: the files of power flow programs, and folders or workbooks of tables."""

from gridsim.readers.grids.reading import read_grid
from gridsim.readers.grids.records import Branch, Bus, GridFile

__all__ = ["Branch", "Bus", "GridFile", "read_grid"]
