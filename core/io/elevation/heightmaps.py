"""Picks the reader for an elevation file, and reads SRTM tiles and ESRI ASCII grids."""

import math
import re
import zipfile
from collections.abc import Callable
from pathlib import Path

import numpy as np

from ...errors import CityError
from .. import files
from ..projections import DEGREES
from ..requests import TerrainFile
from . import grids, headerless, rasters
from .grids import Frame, Grid

_MOST_TEXT = 600_000_000  # bytes
_HEADER = re.compile(
    r"\s*([a-z_]+)[ \t=:;]+([-+]?[\d.,]+(?:e[-+]?\d+)?|-?nan)[ \t;]*(?=[\r\n])", re.I
)


def read(wanted: TerrainFile) -> Grid:
    """Returns the grid in an elevation file of any known format, or raises a CityError."""
    path = Path(wanted.path)
    files.check(path, files.MOST_ELEVATION_BYTES)
    if wanted.pixels is not None:
        return grids.unplaced(wanted.pixels)
    readers: dict[str, Callable[[Path], Grid]] = {
        **dict.fromkeys((".png", ".tif", ".tiff"), rasters.read),
        **dict.fromkeys((".hgt", ".zip"), _srtm),
        ".asc": _ascii_grid,
        **dict.fromkeys(
            headerless.SUFFIXES,
            lambda path: headerless.read(path, wanted.columns, wanted.big_endian),
        ),
    }
    if path.suffix.lower() not in readers:
        raise CityError(
            f"{path.name} is no elevation file. Pick one of .exr, {', '.join(readers)}."
        )
    try:
        return readers[path.suffix.lower()](path)
    except (CityError, MemoryError, PermissionError):
        raise
    except Exception as error:  # each library has its own
        raise CityError(
            f"{path.name} is damaged, or is no {path.suffix} file ({error.__cause__ or error}). "
            "Save it again."
        ) from error


def _srtm(path: Path) -> Grid:
    """Returns the grid of a .hgt tile, which may be zipped. Its name gives its place on Earth."""
    name = path.name
    if path.suffix.lower() == ".zip":
        with zipfile.ZipFile(path) as archive:
            tiles = [
                item
                for item in archive.infolist()
                if item.filename.lower().endswith(".hgt") and "__MACOSX" not in item.filename
            ]
            if len(tiles) != 1:
                raise CityError(f"{name} holds {len(tiles)} .hgt files. Unzip it, and pick one.")
            grids.check_cells(path, *[math.isqrt(tiles[0].file_size // 2)] * 2)
            name, data = f"{tiles[0].filename} {name}", archive.read(tiles[0])
    else:
        grids.check_cells(path, *[math.isqrt(path.stat().st_size // 2)] * 2)
        data = path.read_bytes()
    side = math.isqrt(len(data) // 2)
    rows, columns = (3601, 1801) if len(data) == 2 * 3601 * 1801 else (side, side)
    if 2 * rows * columns != len(data) or side < 2:
        raise CityError(f"{path.name} is no whole tile. Download it again.")
    values = np.frombuffer(data, ">i2").reshape(rows, columns)
    if not (place := re.search(r"([NS])(\d\d)([EW])(\d{3})", name.upper())):
        raise CityError(f"{path.name} needs its place in its name. Rename it like N43E007.hgt.")
    south, west = (int(place[n + 1]) * (-1 if place[n] in "SW" else 1) for n in (1, 3))
    steps = np.diag([1 / (columns - 1), -1 / (rows - 1)])
    return Grid(values, Frame(np.array([west, south + 1.0]), steps, DEGREES), values != -32768)


def _ascii_grid(path: Path) -> Grid:
    """Returns the grid of an ESRI .asc file, in the coordinate system of any .prj beside it."""
    files.check(path, _MOST_TEXT)
    text, header, start = files.text(path.read_bytes()), {}, 0
    while line := _HEADER.match(text, start):
        if line[1].lower() == "nan":
            break
        header[line[1].lower()], start = float(line[2].replace(",", ".")), line.end()
    size = [header.get(name, header.get("cellsize")) for name in ("dx", "dy")]
    if not {"ncols", "nrows"} <= set(header) or None in size:
        raise CityError(
            f"{path.name} must begin with the lines ncols, nrows and cellsize. "
            "Export it as an ESRI ASCII grid."
        )
    rows, columns, cell = int(header["nrows"]), int(header["ncols"]), np.array(size, float)
    grids.check_cells(path, columns, rows)
    lines = text[start:].replace(";", " ").replace("\N{MINUS SIGN}", "-").strip(" \r\n\x1a")
    try:
        numbers = [np.array(line.replace(",", ".").split(), "f4") for line in lines.splitlines()]
    except ValueError as error:
        raise CityError(f"{path.name} holds more than numbers ({error}). Mend that.") from error
    values = np.concatenate([np.empty(0, "f4"), *numbers])
    if len(values) != rows * columns:
        raise CityError(
            f"{path.name} has {len(values):,} heights, but its header says {columns} x {rows}. "
            "Export it again."
        )
    x, y = (
        header.get(f"{axis}llcenter", header.get(f"{axis}llcorner", 0) + step / 2)
        for axis, step in zip("xy", cell, strict=True)
    )
    first, steps = np.array([x, y + cell[1] * (rows - 1)]), np.diag(cell * (1, -1))
    values, no_data = values.reshape(rows, columns), np.float32(header.get("nodata_value", np.nan))
    crs, unit = rasters.projection_beside(path)
    return Grid(values, grids.frame(path, first, steps, crs), values != no_data, unit=unit)
