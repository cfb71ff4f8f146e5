"""Turns YAML, a workbook or a mapping, and the files that it names, into a checked `Scenario`."""
