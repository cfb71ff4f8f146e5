"""Grids that come as bus and branch tables, in a folder, a workbook or pandapower's JSON."""
