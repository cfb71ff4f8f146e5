"""Which sections each version of RAW has, and where a record keeps the fields that are read."""

import re

VERSIONS = range(29, 36)

# Each section under its RAWX name, with the words by which comments in RAW files name it.
# The order is that of version 35.
_SECTIONS = {
    "system": "system.wide",
    "bus": "bus",
    "load": "load",
    "fixshunt": "fixed (?:bus )?shunt",
    "generator": "generator",
    "acline": "(?:non.?transformer )?branch",
    "sysswd": "system switching",
    "transformer": "transformer(?! imp)",
    "area": "area",
    "twotermdc": "two.terminal",
    "vscdc": "vsc|voltage source",
    "impcor": "(?:transformer )?impedance",
    "ntermdc": "multi.terminal",
    "msline": "multi.section",
    "zone": "zone",
    "iatrans": "inter.?area",
    "owner": "owner",
    "facts": "facts",
    "swshunt": "switched shunt",
    "gne": "gne",
    "indmach": "induction",
    "sub": "substation data",
}
_FIRST_VERSION = {"fixshunt": 31, "system": 34, "sysswd": 34}

# For each line of a record, the position of each field that is read.
Layout = list[dict[str, int]]
_LAYOUTS: dict[str, Layout] = {
    "bus": [{"ibus": 0, "name": 1, "baskv": 2, "ide": 3}],
    "load": [{"ibus": 0, "loadid": 1, "stat": 2}],
    "fixshunt": [{"ibus": 0, "shntid": 1, "stat": 2}],
    "generator": [{"ibus": 0, "machid": 1, "stat": 14}],
    "acline": [{"ibus": 0, "jbus": 1, "ckt": 2, "rpu": 3, "xpu": 4, "stat": 13}],
    "sysswd": [{"ibus": 0, "jbus": 1, "ckt": 2, "stat": 16}],
    "transformer": [{"ibus": 0, "jbus": 1, "kbus": 2, "ckt": 3, "stat": 11}],
    "twotermdc": [{"name": 0}, {"ipr": 0}, {"ipi": 0}],
    "vscdc": [{"name": 0}, {"ibus1": 0}, {"ibus2": 0}],
    "ntermdc": [{"name": 0, "nconv": 1, "ndcbs": 2, "ndcln": 3}],
    "ntermdcconv": [{"ib": 0}],
    "facts": [{"name": 0, "ibus": 1, "jbus": 2}],
    "swshunt": [{"ibus": 0}],
    "gne": [{"name": 0, "nterm": 2}],
    "indmach": [{"ibus": 0, "imid": 1}],
    "sub": [{"isub": 0, "name": 1, "lati": 2, "long": 3}],
    "subnode": [{"inode": 0, "ibus": 2, "stat": 3}],
    "subswd": [{"inode": 0, "jnode": 1, "stat": 5}],
    "subterm": [{"ibus": 0, "inode": 1, "type": 2}],
}


def sections_of(version: int) -> list[str]:
    """Return the sections in the order in which this version writes them."""
    sections = [name for name in _SECTIONS if version >= _FIRST_VERSION.get(name, 0)]
    if version < 31:
        sections.remove("swshunt")
        sections.insert(sections.index("impcor"), "swshunt")
    return sections


def layouts_of(version: int) -> dict[str, Layout]:
    """Return the layout of each table that is read."""
    layouts = dict(_LAYOUTS)
    if version >= 34:  # a name and nine more ratings
        layouts["acline"] = [_LAYOUTS["acline"][0] | {"stat": 23}]
    if version >= 35:
        layouts["generator"] = [_LAYOUTS["generator"][0] | {"stat": 15}]
        layouts["swshunt"] = [{"ibus": 0, "shntid": 1}]
    return layouts


def section_named(comment: str, verb: str) -> str | None:
    """Return the section that follows `verb`, as in "END OF BUS DATA, BEGIN LOAD DATA"."""
    for name, words in _SECTIONS.items():
        if re.search(rf"\b{verb} +(?:{words})\b", comment, re.I):
            return name
    return None
