"""A CGMES model: its XML profiles in a zip archive, in a folder, or in one file."""

import io
import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from gridsim import limits
from gridsim.errors import InputError, Place, some
from gridsim.readers import formats
from gridsim.readers.grids import powsybl
from gridsim.readers.grids.cgmes_survey import Survey
from gridsim.readers.grids.records import GridFile, unmarked
from gridsim.readers.text import read_bytes
from gridsim.readers.wording import listing

Part = tuple[str, bytes]  # a profile, under its file's name
_CIM = re.compile(rb"<rdf:RDF[^>]*iec\.ch/TC57")
_ZIP = b"PK\x03\x04"
_BUSBARS = "iidm.import.cgmes.create-busbar-section-for-every-connectivity-node"
_WHOLE = f"{formats.CGMES}, which needs its EQ, TP and SSH profiles and its boundary set"
_SWITCHGEAR = re.compile("Breaker|Disconnector|Switch|BusbarSection")
_ABSORBED = re.compile("BusbarSection|Junction|Ground.*|EquivalentInjection|PetersenCoil")


def parts_of(path: Path, data: bytes) -> list[Part]:
    """None if the file is something else."""
    try:
        return list(_parts(path.name, data, [], Place(str(path)), 2))
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError, ValueError):
        return []


def parts_in_folder(folder: Path) -> dict[Path, list[Part]]:
    """Returns the profiles in each XML file and archive of the folder. Some may hold none."""
    files = sorted(f for f in folder.glob("[!.]*") if f.suffix.lower() in (".xml", ".zip"))
    return {file: parts_of(file, read_bytes(file)) for file in files}


def read_folder(found: dict[Path, list[Part]], folder: Path) -> GridFile:
    """Returns the model in a folder, with a warning of the files that gave no profile."""
    parts = [part for parts in found.values() for part in parts]
    read = read_cgmes(parts, folder, [file for file in found if found[file]])
    if unread := [file.name for file in found if not found[file]]:
        read.warnings.append(f"not read, as damaged or not CGMES: {listing(unread)}")
    return read


def _parts(name: str, data: bytes, sizes: list[int], place: Place, depth: int) -> Iterator[Part]:
    """Profiles are often zipped one by one, and those zipped again."""
    if not data.startswith(_ZIP):
        yield from [(name, data)] if _CIM.search(data[:20_000]) else []
        return
    archive = zipfile.ZipFile(io.BytesIO(data))
    if not depth or {"[Content_Types].xml", "content.xml"} & set(archive.namelist()):  # a workbook
        return
    for member in archive.infolist():
        sizes.append(member.file_size)
        if sum(sizes) > limits.WORKBOOK_BYTES:
            limit = f"{limits.WORKBOOK_BYTES:,} bytes"
            raise InputError.at(place, f"the archive unpacks to more than the limit of {limit}")
        with archive.open(member) as packed:
            content = packed.read(member.file_size)
        yield from _parts(member.filename, content, sizes, place, depth - 1)


def read_cgmes(parts: list[Part], path: Path, files: list[Path]) -> GridFile:
    powsybl.library(path, formats.CGMES)
    survey = Survey()
    parts = _without_copies(parts)
    for name, data in parts:
        survey.add(data, Place(str(path), key=name))
    if not {"TopologicalNode", "ConnectivityNode"} & set(survey.classes.values()):
        message = "this CGMES model has no nodes; give a folder or zip with all its profiles"
        raise InputError.at(Place(str(path)), message)
    named = {f"model_{i}_{Path(name).stem}.xml": data for i, (name, data) in enumerate(parts)}
    # With no switchgear each node is a bus, and a busbar there keeps the node's id and name.
    plain = not any(map(_SWITCHGEAR.search, set(survey.classes.values())))
    network = powsybl.load(named, path, _WHOLE, {_BUSBARS: str(plain).lower()})
    read = powsybl.grid_of(network, path, files, survey.contents(str(path)))
    read.warnings += survey.time_warnings()
    if not survey.has_state:
        read.warnings.append("the model has no SSH profile, so switches are in their normal state")
    taken = {*network.get_identifiables().index, *network.get_aliases()["alias"]}
    lost = (survey.classes.get(id, "unknown") for id in sorted(survey.connected - taken))
    if counts := Counter(kind for kind in lost if not _ABSORBED.fullmatch(kind)):
        what = some([f"{count:,} {kind}" for kind, count in counts.items()])
        read.buses = unmarked(read.buses, {bus.id for bus in read.buses})
        read.warnings.append(
            f"could not place {what}, so no bus counts as zero injection; is a profile or the "
            "boundary set missing?"
        )
    return read


def _without_copies(parts: list[Part]) -> list[Part]:
    """Returns each profile once, as a folder may hold it both zipped and unpacked."""
    names: dict[bytes, str] = {}
    for name, data in parts:
        names.setdefault(data, name)
    return [(name, data) for data, name in names.items()]
