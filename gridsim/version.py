"""The release, and the format of the files that it reads and writes."""

__version__ = "1.0.0"
FORMAT = 1
