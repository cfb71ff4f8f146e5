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
from gridsim.readers.grids.records import GridFile, without_zero_injection
from gridsim.readers.text import read_bytes
from gridsim.readers.wording import listing

Profile = tuple[str, bytes]  # its file's name, and its XML
_CIM = re.compile(rb"<rdf:RDF[^>]*iec\.ch/TC57")
_ZIP = b"PK\x03\x04"
_ZIP_DEPTH = 2  # profiles are often zipped one by one, and those zipped again
_WORKBOOK_FILES = {"[Content_Types].xml", "content.xml"}
_BUSBAR_AT_EACH_NODE = "iidm.import.cgmes.create-busbar-section-for-every-connectivity-node"
_WHOLE_MODEL = f"{formats.CGMES}, which needs its EQ, TP and SSH profiles and its boundary set"
_SWITCHGEAR = re.compile("Breaker|Disconnector|Switch|BusbarSection")
# Equipment that pypowsybl rightly folds into a bus or a boundary line.
_ABSORBED = re.compile("BusbarSection|Junction|Ground.*|EquivalentInjection|PetersenCoil")


def profiles_in_file(path: Path, data: bytes) -> list[Profile]:
    """Return the profiles in an XML file or an archive, or none if the file is something else."""
    try:
        return list(_Unpacker(Place(str(path))).profiles(path.name, data, _ZIP_DEPTH))
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError, ValueError):
        return []


def profiles_in_folder(folder: Path) -> dict[Path, list[Profile]]:
    """Return the profiles in each XML file and archive of the folder. Some may hold none."""
    files = sorted(f for f in folder.glob("[!.]*") if f.suffix.lower() in (".xml", ".zip"))
    return {file: profiles_in_file(file, read_bytes(file)) for file in files}


def read_folder(found: dict[Path, list[Profile]], folder: Path) -> GridFile:
    """Return the model in a folder, with a warning of the files that gave no profile."""
    profiles = [profile for in_file in found.values() for profile in in_file]
    read = read_cgmes(profiles, folder, [file for file in found if found[file]])
    if unread := [file.name for file in found if not found[file]]:
        read.warnings.append(f"not read, as damaged or not CGMES: {listing(unread)}")
    return read


class _Unpacker:
    """Unpacks the archives in one file, up to a limit on their size."""

    def __init__(self, place: Place) -> None:
        self._place, self._unpacked_bytes = place, 0

    def profiles(self, name: str, data: bytes, depth: int) -> Iterator[Profile]:
        """Yield the profiles in `data`, opening at most `depth` archives inside one another."""
        if not data.startswith(_ZIP):
            if _CIM.search(data[:20_000]):
                yield name, data
            return
        archive = zipfile.ZipFile(io.BytesIO(data))
        if depth == 0 or _WORKBOOK_FILES & set(archive.namelist()):
            return
        for member in archive.infolist():
            self._unpacked_bytes += member.file_size
            if self._unpacked_bytes > limits.WORKBOOK_BYTES:
                limit = f"the limit of {limits.WORKBOOK_BYTES:,} bytes"
                raise InputError.at(self._place, f"the archive unpacks to more than {limit}")
            with archive.open(member) as packed:
                content = packed.read(member.file_size)
            yield from self.profiles(member.filename, content, depth - 1)


def read_cgmes(profiles: list[Profile], path: Path, files: list[Path]) -> GridFile:
    """Return the grid that the profiles describe. They came from `files`, at or under `path`."""
    powsybl.require_library(path, formats.CGMES)
    survey = Survey()
    profiles = _without_copies(profiles)
    for name, data in profiles:
        survey.add(data, Place(str(path), key=name))
    if not {"TopologicalNode", "ConnectivityNode"} & set(survey.classes.values()):
        message = "this CGMES model has no nodes; give a folder or zip with all its profiles"
        raise InputError.at(Place(str(path)), message)
    named = {f"model_{i}_{Path(name).stem}.xml": data for i, (name, data) in enumerate(profiles)}
    # With no switchgear each node is a bus, and a busbar there keeps the node's id and name.
    has_switchgear = any(_SWITCHGEAR.search(name) for name in set(survey.classes.values()))
    settings = {_BUSBAR_AT_EACH_NODE: "false" if has_switchgear else "true"}
    network = powsybl.load(named, path, _WHOLE_MODEL, settings)
    read = powsybl.grid_of(network, path, files, survey.contents(str(path)))
    read.warnings += survey.time_warnings()
    if not survey.has_state:
        read.warnings.append("the model has no SSH profile, so switches are in their normal state")
    if counts := _unplaced_equipment(network, survey):
        what = some([f"{count:,} {kind}" for kind, count in counts.items()])
        read.buses = without_zero_injection(read.buses, {bus.id for bus in read.buses})
        read.warnings.append(
            f"could not place {what}, so no bus counts as zero injection; is a profile or the "
            "boundary set missing?"
        )
    return read


def _unplaced_equipment(network: powsybl.Network, survey: Survey) -> Counter[str]:
    """Count by class the equipment that has terminals, and that pypowsybl has dropped."""
    kept = {*network.get_identifiables().index, *network.get_aliases()["alias"]}
    dropped = (survey.classes.get(id, "unknown") for id in sorted(survey.connected - kept))
    return Counter(name for name in dropped if not _ABSORBED.fullmatch(name))


def _without_copies(profiles: list[Profile]) -> list[Profile]:
    """Return each profile once, as a folder may hold it both zipped and unpacked."""
    names: dict[bytes, str] = {}
    for name, data in profiles:
        names.setdefault(data, name)
    return [(name, data) for data, name in names.items()]
