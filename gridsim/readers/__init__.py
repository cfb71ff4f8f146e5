"""Users' data files in, plain records out: tables, grids and carrier topologies."""
