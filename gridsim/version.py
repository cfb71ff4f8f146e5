"""The release, the format of its files, and the versions that can change a result."""

import sys
from functools import cache
from hashlib import sha256
from pathlib import Path

__version__ = "1.1.0"
FORMAT = 1

# Another version of any of these can change a result.
_LIBRARIES = ("highspy", "numpy", "simpy", "topohub", "python-calamine", "charset-normalizer")


def libraries() -> dict[str, str]:
    """Return the versions of Python and of the libraries behind a result, importing none."""
    python = ".".join(map(str, sys.version_info[:3]))
    return {"python": python} | {name: _installed_version(name) for name in _LIBRARIES}


@cache
def _installed_version(name: str) -> str:
    from importlib import metadata

    try:
        return metadata.version(name)
    except metadata.PackageNotFoundError:
        return "unknown"


@cache
def build() -> str:
    """Return the release with a checksum of its code, since two checkouts can share a number."""
    texts = sorted(path.read_text("utf-8") for path in Path(__file__).parent.rglob("*.py"))
    return f"{__version__}+{sha256(''.join(texts).encode()).hexdigest()[:8]}"
