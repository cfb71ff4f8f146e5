"""The units that a length may be given in."""

import re
from decimal import Decimal

_KM_PER = {"km": Decimal(1), "m": Decimal("0.001"), "mi": Decimal("1.609344")}
_KM_PER["ft"] = Decimal("0.0003048")
_SPELLINGS = {
    "km": "kms?|kilomet(?:er|re)s?",
    "mi": "mi|miles?",
    "m": "m|met(?:er|re)s?",
    "ft": "ft|feet",
}
_ANY = "|".join(_SPELLINGS.values())
_NAME = re.compile(
    rf"(?:(?:route|line|link|cable)?(?:length|len|distance|dist|max|radius)?(?:in)?)({_ANY})"
)
_CELL = re.compile(rf"(.*[\d.]) ?({_ANY})\.?", re.I)

UNITS = tuple(_KM_PER)
WITHOUT_UNIT = ("length", "distance", "dist")


def unit_named(key: str) -> str | None:
    """Return the unit in a header's key, such as `lengthmiles`, or in a unit's name; else None."""
    found = _NAME.fullmatch(key)
    spelled = (
        unit for unit, names in _SPELLINGS.items() if found and re.fullmatch(names, found[1])
    )
    return next(spelled, None)


def split_unit(cell: str) -> tuple[str, str | None]:
    """Return the number and the unit of a cell such as `55 mi`. The unit may be None."""
    found = _CELL.fullmatch(cell) if len(cell) < 100 else None
    return (found[1], unit_named(found[2].lower())) if found else (cell, None)


def in_km(number: str, unit: str) -> str:
    return number if unit == "km" else f"{(Decimal(number) * _KM_PER[unit]).normalize():f}"


def is_length(key: str) -> bool:
    return key.endswith("_km") and not key.endswith("_per_km")
