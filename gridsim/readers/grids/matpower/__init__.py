"""MATPOWER cases, which are read and never executed."""

from gridsim.readers.grids.matpower.network import read_matpower

__all__ = ["read_matpower"]
