"""Tells which kind of map a file is, unpacks it, and reads its elements."""

import bz2
import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any
from xml.parsers import expat

from ...errors import CityError
from .. import files, projections
from . import elements, geojson
from .elements import Elements

MOST_TEXT = 300_000_000  # bytes of XML or JSON, once they are unpacked
MOST_PBF = 100_000_000  # bytes
CROP_ADVICE = "Cut the town out of it first, as with 'osmium extract', or export a smaller area."
_DAMAGE = (expat.ExpatError, ValueError, TypeError, LookupError, AttributeError, RecursionError)
_BADLY_PACKED = (OSError, EOFError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)


@dataclass(frozen=True)
class Source:
    """All that a file holds."""

    elements: Elements
    crs: str  # or nothing, if it names none
    is_osm: bool  # whether it is in one of OpenStreetMap's own formats


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turns whatever the contents of a damaged file raise into a CityError."""
    try:
        yield
    except _DAMAGE as error:
        raise CityError(f"{path.name} is damaged ({error}). Export it again.") from error


def read(
    path: Path, keys: Collection[str], is_wanted: Callable[[Any], bool] = lambda _: True
) -> Source:
    """Returns what is in a file. The last two arguments spare work, as for `elements.of_pbf`."""
    with_header = path.is_file() and _is_pbf(path)
    files.check(path, MOST_PBF if with_header else MOST_TEXT, CROP_ADVICE)
    return parse(path, _unpacked(path, path.read_bytes()), keys, is_wanted)


def parse(
    path: Path, data: bytes, keys: Collection[str], is_wanted: Callable[[Any], bool]
) -> Source:
    """Returns what is in some bytes. `path` only names them in errors."""
    if elements.is_pbf(data):
        return Source(elements.of_pbf(data, keys, is_wanted), projections.DEGREES, True)
    text = files.text(data).strip(" \t\r\n\x1a\x1e")
    if not text.startswith(("<", "{", "[")):
        raise CityError(
            f"{path.name} is neither OpenStreetMap's data nor GeoJSON. "
            "Export it as .osm, .osm.pbf or .geojson."
        )
    if text[0] == "<":
        return Source(elements.of_xml(path, text), projections.DEGREES, True)
    if "elements" in (documents := list(geojson.documents(text)))[0]:
        return Source(elements.of_overpass(path, documents[0]), projections.DEGREES, True)
    found = Elements()
    for document in documents:
        geojson.gather(document, {}, found)
    return Source(found, geojson.declared(path, documents[0]), False)


def _is_pbf(path: Path) -> bool:
    with path.open("rb") as file:
        return elements.is_pbf(file.read(64))


def _largest_member(stream: IO[bytes]) -> IO[bytes]:
    archive = zipfile.ZipFile(stream)
    return archive.open(max(archive.infolist(), key=lambda member: member.file_size))


_PACKINGS: dict[bytes, Callable[[Any], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
    b"PK\x03\x04": _largest_member,
}


def _unpacked(path: Path, data: bytes) -> bytes:
    """Returns a file's bytes, or those within it if it is compressed."""
    opener = next((each for mark, each in _PACKINGS.items() if data.startswith(mark)), None)
    if opener is None:
        return data
    try:
        with opener(io.BytesIO(data)) as stream:
            found: bytes = stream.read(MOST_TEXT + 1)
    except _BADLY_PACKED as error:
        raise ValueError(str(error)) from error
    if len(found) > (most := MOST_PBF if elements.is_pbf(found) else MOST_TEXT):
        raise CityError(f"{path.name} unpacks to over {most / 1e6:,.0f} MB. {CROP_ADVICE}")
    return found
