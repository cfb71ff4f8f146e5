"""The words, headers and folder names by which files say whether equipment is there."""

import re
from enum import Enum, auto

from gridsim.readers.text import key_of


class State(Enum):
    THERE = auto()
    OFF = auto()
    COMING = auto()
    GONE = auto()
    FOREIGN = auto()  # someone else's


def _each(state: State, words: str) -> dict[str, State]:
    return dict.fromkeys(map(key_of, words.split(",")), state)


YES = _each(State.THERE, "1, true, t, yes, y, on, wahr, vrai, ja, oui, si, sí")
NO = _each(State.OFF, "0, false, f, no, n, off, falsch, faux, nein, non")
THERE = _each(
    State.THERE,
    "in, in service, active, operational, operating, in operation, in use, existing, current, "
    "built, installed, commissioned, energized, energised, live, lit, online, up, enabled, ok, "
    "connected, complete, completed, in Betrieb, en service",
)
OFF = _each(
    State.OFF,
    "out of service, not in service, inactive, offline, disabled, disconnected, switched off, "
    "de-energized, de-energised, mothballed, not built, not installed, außer Betrieb, hors service",
)
COMING = _each(
    State.COMING,
    "planned, planning, proposed, future, projected, under construction, in construction, "
    "construction, in permitting, ordered, on order, geplant, in Planung, im Bau",
)
GONE = _each(
    State.GONE,
    "retired, decommissioned, dismantled, removed, abandoned, disused, cancelled, canceled, "
    "withdrawn, stillgelegt",
)
FOREIGN = _each(State.FOREIGN, "third party, external, foreign")
ABSENT = OFF | COMING | GONE | FOREIGN  # unmistakable, also as the header of a flag
WORDS = YES | NO | THERE | ABSENT | _each(State.OFF, "out, down")
SWITCH = {"closed": State.THERE, "open": State.OFF}
OF_OFFERS = _each(State.THERE, "available, offered, quoted, for sale")
OF_OFFERS |= _each(State.GONE, "unavailable, not available, expired, rejected, out")

STATUS_OF = (
    "br|branch|bus|line|link|node|cable|circuit|switch|pmu|gateway|asset|equipment|service"
    "|operational|operating|operation|op|construction|build|lifecycle"
)
STATUS = re.compile(f"(?:{STATUS_OF})?status|lifecycle")
MAYBE_STATUS = re.compile(
    r".*(?:status|state)|(?:status|lifecycle).*|stage|phase|stat|st|u|zustand|[eé]tat|statut|estado"
)
OTHER_STATUS = re.compile(
    "upgrade|survey|maintenance|inspection|payment|invoice|review|data|alarm|calibration|firmware"
)
FLAGS = _each(
    State.OFF, "in service, active, enabled, operational, in operation, online, energized"
)
FLAGS |= _each(State.COMING, "built, installed, commissioned, existing, exists")
FLAGS |= _each(State.FOREIGN, "internal, owned")
SAME_AS = {  # headers of PowerFactory, CIM and PowSyBl
    "outserv": "outofservice",
    **dict.fromkeys(["normalopen", "normallyopen"], "open"),
    **dict.fromkeys(["connected", "connected1", "connected2"], "closed"),
}
SHAPEFILE_HEADER = 10  # characters, after which a shapefile cuts a header off
LIFECYCLE_TAG = re.compile(  # as in OpenStreetMap's `disused:power`
    "(?:disused|abandoned|proposed|planned|construction|razed|demolished|removed):"
)
TELLING = re.compile(
    r"\b(?:(planned|proposed|future|under[ _]construction)|retired|decommissioned|dismantled"
    r"|abandoned|disused|cancell?ed|inactive|mothballed|(?:out[ _]of|not[ _]in)[ _]service)\b",
    re.I,
)
TELLING_STEMS = (
    *("planned", "proposed", "future", "construction", "retired", "decommissioned", "dismantled"),
    *("abandoned", "disused", "cancel", "service", "inactive", "mothballed"),
)
FOLDER_FILLER = re.compile(
    r"\b(?:routes?|lines?|links?|cables?|spans?|fib(?:er|re)s?|networks?|nodes?|sites?|pops?"
    r"|status|km[lz]|\d+)\b",
    re.I,
)
FOLDER_TELLING = re.compile(
    r"\b(?:geplant\w*|in planung|im bau|stillgelegt|not built|in construction|projected"
    r"|to be built|unbuilt|in progress|planifi\w+|proyectad\w+|planejad\w+)\b",
    re.I,
)
FOLDER_HINTING = re.compile(
    r"\b(?:removed|withdrawn|not installed|offline|disconnected|de energi[sz]ed|planning"
    r"|construction|permitting|on order|third party)\b",
    re.I,
)
FOLDER_THERE = re.compile(r"\b(?:existing|current|built|active|operational|in service)\b", re.I)
FOLDER_NEGATION = re.compile(r"\b(?:not|non|no|without|excl\w*|incl\w*|formerly|was)\b", re.I)
