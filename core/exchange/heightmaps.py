"""Readers of elevation files."""

import contextlib
import math
import re
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import tifffile
from PIL import Image

from ..errors import CityError
from ..records import Array
from . import files
from .elevation import Elevation
from .geography import EQUATORIAL_RADIUS, Origin

MOST_CELLS = 16_385**2
_MOST_BYTES = 2_200_000_000
_MOST_TEXT = 600_000_000  # bytes
_UNITS = {9002: 0.3048, 9003: 1200 / 3937, 9036: 1000.0}  # metres, by EPSG code
_WEB_MERCATOR = (3857, 3785, 900913)
_DEGREE_CELLS = 0.02  # a grid with smaller cells, at a place on the globe, is in degrees
_HEADER = re.compile(
    r"\s*([a-z_]+)[ \t=:;]+([-+]?[\d.,]+(?:e[-+]?\d+)?|-?nan)[ \t;]*(?=[\r\n])", re.I
)

Loader = Callable[[Path], Array]  # gives one channel of an image as floats, the top row first


def read(path: Path, floats: Loader, columns: int = 0, big_endian: bool = False) -> Elevation:
    """`floats` reads what only Blender can. The last two are for files that have no header."""
    files.check(path, _MOST_BYTES)
    readers: dict[str, Callable[[Path], Elevation]] = {
        ".png": lambda path: _png(path, floats),
        ".exr": lambda path: _unreferenced(floats(path)),
        **dict.fromkeys((".tif", ".tiff"), _tiff),
        **dict.fromkeys((".hgt", ".zip"), _srtm),
        ".asc": _ascii_grid,
        **dict.fromkeys((".r16", ".raw"), lambda path: _raw(path, columns, big_endian)),
    }
    if path.suffix.lower() not in readers:
        raise CityError(f"{path.name} is no elevation file. Pick one of {', '.join(readers)}.")
    try:
        return readers[path.suffix.lower()](path)
    except CityError:
        raise
    except Exception as error:  # each library has its own
        raise CityError(
            f"{path.name} is damaged, or is no {path.suffix} file ({error}). Save it again."
        ) from error


def check_cells(path: Path, columns: int, rows: int) -> None:
    if columns * rows > MOST_CELLS:
        raise CityError(
            f"{path.name} has {columns:,} x {rows:,} cells; the limit is {MOST_CELLS:,} in all. "
            "Export a smaller area."
        )


def _unreferenced(values: Array) -> Elevation:
    """Floats are heights, unless they lie between 0 and 1. Unsigned integers are greys."""
    if values.dtype.kind == "u":
        return Elevation(values, white=float(np.iinfo(values.dtype).max))
    shares = values.dtype.kind == "f" and np.fmax.reduce(values, None) <= 1.001
    return Elevation(values, white=1.0 if shares and np.fmin.reduce(values, None) > -0.01 else None)


def _open(path: Path) -> Any:
    """With our own limit in place of Pillow's, which other add-ons share."""
    limit, Image.MAX_IMAGE_PIXELS = Image.MAX_IMAGE_PIXELS, None
    try:
        with Image.open(path) as image:
            check_cells(path, *image.size)
            image.load()
            return image
    finally:
        Image.MAX_IMAGE_PIXELS = limit


def _png(path: Path, floats: Loader) -> Elevation:
    image = _open(path)
    if image.mode.startswith("I"):
        return _unreferenced(np.asarray(image).astype(np.uint16))
    with path.open("rb") as file:
        deep = file.read(25)[24] == 16  # with colour or alpha, of which Pillow keeps eight bits
    if deep:
        return _unreferenced(np.rint(65535 * floats(path)).astype(np.uint16))
    return _unreferenced(np.asarray(image.convert("L")))


def _tiff(path: Path) -> Elevation:
    with tifffile.TiffFile(path) as file:
        page: Any = file.pages[0]
        check_cells(path, page.imagewidth * max(page.samplesperpixel // 4, 1), page.imagelength)
        keys, tags = page.geotiff_tags or {}, {tag.code: tag.value for tag in page.tags}
        try:
            values = page.asarray(maxworkers=1)
        except (ValueError, ImportError):  # a compression that needs a further library
            try:
                values = np.asarray(_open(path)).astype(page.dtype)
            except OSError as error:
                raise CityError(
                    f"{path.name} has {page.dtype} cells with {page.compression.name} "
                    "compression, which cannot be read. Save it with Deflate and no predictor."
                ) from error
        if values.ndim == 3:
            values = (
                values[0]
                if page.axes.startswith("S") and page.shape == values.shape
                else values[..., 0]
            )
    if 34264 in tags:
        matrix = np.reshape(tags[34264], (4, 4))
        if matrix[0, 1] or matrix[1, 0]:
            raise CityError(f"The grid of {path.name} is rotated. Save it with north up.")
        step, corner = matrix.diagonal()[:2], matrix[:2, 3]
    elif 33550 in tags:
        step, tie = np.array(tags[33550][:2]) * (1, -1), tags.get(33922, (0,) * 6)
        corner = tie[3:5] - step * tie[:2]
    else:
        return _unreferenced(values)
    points = keys.get("GTRasterTypeGeoKey") == 2
    x, y = corner + step * (np.array(values.shape[::-1]) - points) / 2
    values, cell = values[:: -1 if step[1] > 0 else 1, :: -1 if step[0] < 0 else 1], np.abs(step)
    model, middle = keys.get("GTModelTypeGeoKey"), None
    if in_degrees := model == 2 or (model is None and _are_degrees(cell, x, y)):
        middle = Origin(x, y)
    elif keys.get("ProjectedCSTypeGeoKey") in _WEB_MERCATOR:
        latitude = math.atan(math.sinh(y / EQUATORIAL_RADIUS))
        middle = Origin(math.degrees(x / EQUATORIAL_RADIUS), math.degrees(latitude))
        cell = cell * math.cos(latitude)
    else:
        cell = cell * _UNITS.get(keys.get("ProjLinearUnitsGeoKey", 0), 1)
    stated = dict(re.findall(r'role="(scale|offset)"[^>]*>([^<]+)', tags.get(42112, "")))
    unit = _UNITS.get(keys.get("VerticalUnitsGeoKey", 0), 1)
    no_data = None
    with contextlib.suppress(KeyError, ValueError):
        no_data = float(tags[42113].replace(",", "."))
    return Elevation(
        values,
        _checked(path, cell),
        middle,
        bool(in_degrees),
        255.0 if values.dtype == np.uint8 else None,
        no_data,
        unit * float(stated.get("scale", 1)),
        unit * float(stated.get("offset", 0)),
    )


def _checked(path: Path, cell: Array) -> tuple[float, float]:
    if not (np.isfinite(cell).all() and cell.min() > 0):
        raise CityError(f"The cells of {path.name} are {cell[0]:g} x {cell[1]:g}. Export it again.")
    return float(cell[0]), float(cell[1])


def _are_degrees(cell: Array, x: float, y: float) -> bool:
    return bool(cell.max() < _DEGREE_CELLS and abs(x) <= 360 and abs(y) < 90)


def _srtm(path: Path) -> Elevation:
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
            check_cells(path, *[math.isqrt(tiles[0].file_size // 2)] * 2)
            name, data = f"{tiles[0].filename} {name}", archive.read(tiles[0])
    else:
        check_cells(path, *[math.isqrt(path.stat().st_size // 2)] * 2)
        data = path.read_bytes()
    side = math.isqrt(len(data) // 2)
    rows, columns = (3601, 1801) if len(data) == 2 * 3601 * 1801 else (side, side)
    if 2 * rows * columns != len(data) or side < 2:
        raise CityError(f"{path.name} is no whole tile. Download it again.")
    values = np.frombuffer(data, ">i2").reshape(rows, columns)
    if not (place := re.search(r"([NS])(\d\d)([EW])(\d{3})", name.upper())):
        raise CityError(f"{path.name} needs its place in its name. Rename it like N43E007.hgt.")
    south, west = (int(place[n + 1]) * (-1 if place[n] in "SW" else 1) for n in (1, 3))
    cell = 1 / (columns - 1), 1 / (rows - 1)
    return Elevation(values, cell, Origin(west + 0.5, south + 0.5), True, no_data=-32768)


def _ascii_grid(path: Path) -> Elevation:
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
    check_cells(path, columns, rows)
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
        + step * (n - 1) / 2
        for axis, step, n in zip("xy", cell, (columns, rows), strict=True)
    )
    middle = Origin(x, y) if _are_degrees(cell, x, y) else None
    no_data = float(np.float32(header.get("nodata_value", np.nan)))
    shape = values.reshape(rows, columns)
    return Elevation(shape, _checked(path, cell), middle, bool(middle), no_data=no_data)


def _raw(path: Path, columns: int, big_endian: bool) -> Elevation:
    """Its shape is as given, or as in its name, or square. An odd square has eight bits."""
    size = path.stat().st_size
    named = [(int(a), int(b)) for a, b in re.findall(r"(\d+) ?[x×] ?(\d+)", path.stem.lower())]
    for kind in (np.dtype(">u2" if big_endian else "<u2"), np.dtype("u1")):
        count = size // kind.itemsize
        shapes = [(columns, count // columns)] if columns else [*named, (math.isqrt(count),) * 2]
        for width, rows in shapes:
            if width * rows * kind.itemsize == size and (
                kind.itemsize == 2 or path.suffix.lower() == ".raw"
            ):
                check_cells(path, width, rows)
                return _unreferenced(np.fromfile(path, kind).reshape(rows, width))
    raise CityError(
        f"The {size:,} bytes of {path.name} make no "
        f"{f'rows of {columns} cells' if columns else 'square'}. Give its Columns."
    )
