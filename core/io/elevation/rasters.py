"""Reads GeoTIFF, TIFF and PNG files through GDAL, with the files that GIS tools put beside them."""

import re
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from PIL.TiffImagePlugin import ImageFileDirectory_v2
from rasterio.errors import NotGeoreferencedWarning
from rasterio.transform import from_gcps

from ...errors import CityError
from ...records import Array
from .. import files, projections
from . import colours, grids
from .grids import Frame, Grid

_OPTIONS = {
    "GTIFF_REPORT_COMPD_CS": True,  # or the unit of height is lost
    "GDAL_PNG_WHOLE_IMAGE_OPTIM": False,  # which takes a file that is cut short for a whole one
}
_UNITS = {  # metres, by the patterns of a band's unit without spaces or punctuation
    r"m|met(er|re)s?(above.*|asl)?|masl|mamsl": 1.0,
    r"(int(ernationa)?l?)?(ft|foot|feet)(int(ernationa)?l?)?": 0.3048,
    r"(us)?(survey)?(ft|foot|feet)(us)?(survey)?": 1200 / 3937,
    r"dm|decimet(er|re)s?": 0.1,
    r"cm|centimet(er|re)s?": 0.01,
    r"mm|millimet(er|re)s?": 0.001,
    r"km|kilomet(er|re)s?": 1000.0,
}
_BIG_TIFF, _GEO_KEYS, _LINEAR_UNIT = 43, 34735, 3076  # its version, a TIFF tag, and a key in that
_UNIT_CODES = {9002: 0.3048, 9003: 1200 / 3937, 9036: 1000.0}  # metres, by EPSG code
_LEAST_STRETCHED = 250  # eight-bit values that reach this were stretched to greys


@contextmanager
def _opened(path: Path, driver: str) -> Iterator[Any]:
    """Yields a file as a dataset, by one driver only, since others follow links to anywhere."""
    with rasterio.Env(**_OPTIONS), warnings.catch_warnings():
        warnings.simplefilter("ignore", NotGeoreferencedWarning)
        with rasterio.open(path, driver=driver) as dataset:
            yield dataset


def read(path: Path) -> Grid:
    """Returns the grid in a PNG or TIFF file, with its place and unit of height if it has them."""
    with path.open("rb") as file:
        driver = "PNG" if file.read(4) == b"\x89PNG" else "GTiff"
    with _opened(path, driver) as dataset:
        grids.check_cells(path, dataset.width, dataset.height)
        frame, crs = _frame(path, dataset)
        grid = _values(path, dataset)
        if grid.unit:  # its colours encode metres
            return replace(grid, frame=frame)
        unit, notes = _height_unit(dataset, crs)
        scale, offset = dataset.scales[0], dataset.offsets[0]
    grid = replace(grid, frame=frame, notes=(*grid.notes, *notes))
    stated = unit is not None or (scale, offset) != (1, 0)
    if stated or (frame and driver == "GTiff" and grid.white not in (1, 255)):
        return replace(grid, white=None, unit=unit, scale=scale, offset=offset)
    if frame and driver == "GTiff":
        known = grid.values if grid.known is None else grid.values[grid.known]
        return replace(grid, may_be_heights=bool(np.nanmax(known, initial=0) < _LEAST_STRETCHED))
    return grid


def _values(path: Path, dataset: Any) -> Grid:
    """Returns the grid that a dataset's bands hold, as if the file had no place on Earth."""
    meanings = [each.name for each in dataset.colorinterp]
    bands = [number for number, name in enumerate(meanings, 1) if name != "alpha"] or [1]
    values, known = dataset.read(bands[0]), dataset.read_masks(bands[0]) > 0
    if values.dtype.kind == "c":
        raise CityError(f"{path.name} holds complex numbers, not heights. Pick an elevation file.")
    if dataset.tags(ns="IMAGE_STRUCTURE").get("PREDICTOR") == "3":
        # With this predictor, many versions of libtiff write a big-endian file's bytes reversed.
        values = min(
            values, values.byteswap(), key=lambda each: grids.are_absurd(each[known]).sum()
        )
    if "alpha" in meanings[1:]:  # GDAL heeds only some types of it
        opaque = dataset.read(meanings.index("alpha", 1) + 1) > 0
        known = known & opaque if opaque.any() else np.ones_like(known)
    if meanings[0] == "palette":
        table = dataset.colormap(1)
        palette = np.array([table.get(n, (0,) * 4) for n in range(max(table) + 1)], np.uint8)
        return colours.decoded(path, palette[:, :3].T[:, values], known)
    if len(bands) >= 3 and meanings[0] == "red" and values.dtype.kind == "u":
        for band in bands[1:3]:
            known |= (dataset.read_masks(band) > 0) & ("alpha" not in meanings)
        return colours.decoded(path, dataset.read(bands[:3]), known)
    grid, bits = grids.unplaced(values, known), dataset.tags(1, "IMAGE_STRUCTURE").get("NBITS")
    if bits and values.dtype.kind == "u":
        grid = replace(grid, white=2.0 ** int(bits) - 1)
    if len(bands) > 1 and not np.array_equal(values, dataset.read(bands[1]), equal_nan=True):
        return replace(grid, notes=(f"The file has {len(bands)} bands, and the first was read.",))
    return grid


def _frame(path: Path, dataset: Any) -> tuple[Frame | None, Any]:
    """Returns where the cells lie, if the file says, and its whole coordinate system."""
    transform, crs = dataset.transform, dataset.crs
    if transform.is_identity and len(dataset.gcps[0]) > 2:
        transform, crs = from_gcps(dataset.gcps[0]), dataset.gcps[1]
    if transform.is_identity:
        return None, crs
    matrix: Array = np.reshape(tuple(transform)[:6], (2, 3))
    wkt = projections.horizontal_wkt(crs) if crs else projection_beside(path)[0]
    if wkt.startswith("LOCAL_CS") and dataset.driver == "GTiff" and (unit := _local_unit(path)):
        wkt = f'LOCAL_CS["unnamed",UNIT["unit",{unit}]]'
    return grids.frame(path, matrix @ (0.5, 0.5, 1), matrix[:, :2], wkt), crs


def _local_unit(path: Path) -> float | None:
    """Returns the metres in a unit of a GeoTIFF that names no projection, which GDAL overlooks."""
    with path.open("rb") as file:
        header = file.read(16)
        tags = ImageFileDirectory_v2(header[: 16 if header[2] == _BIG_TIFF else 8])
        file.seek(tags.next or 0)
        tags.load(file)
    keys = np.reshape(tags.get(_GEO_KEYS, ()), (-1, 4))[1:]
    return next((_UNIT_CODES.get(code) for key, *_, code in keys if key == _LINEAR_UNIT), None)


def _height_unit(dataset: Any, crs: Any) -> tuple[float | None, list[str]]:
    """Returns the metres in the band's unit of height, or else in that of `crs`; and notes."""
    of_system = projections.height_unit(crs) if crs else None
    tags = {name.lower(): value for name, value in dataset.tags(1).items()}
    name = dataset.units[0] or tags.get("units") or tags.get("unit") or ""
    if named := _unit_named(name):
        return named * (-1 if of_system and of_system < 0 else 1), []
    if of_system or name.lower() in ("", "unknown", "unspecified"):
        return of_system, []
    return None, [
        f"The file's unit of height, '{name}', is unknown. If not metres, set Heights In."
    ]


def _unit_named(name: str) -> float | None:
    """Returns the metres in a unit such as "US survey foot", or None if it is unknown."""
    letters = re.sub(r"[^a-z]", "", name.lower())
    return next((size for form, size in _UNITS.items() if re.fullmatch(form, letters)), None)


def projection_beside(path: Path) -> tuple[str, float | None]:
    """Returns the coordinate system in the .prj beside a file, and the metres in its height unit.

    The system is WKT, and empty if there is no .prj. The unit is None if none is named.
    """
    beside = next((p for p in map(path.with_suffix, (".prj", ".PRJ")) if p.is_file()), None)
    if beside is None or not (text := files.text(beside.read_bytes()).strip()):
        return "", None
    # GDAL reads ESRI's older form only for a grid, so it is given a tiny one.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        Path(folder, "a.prj").write_bytes(text.encode())
        header = "ncols 1\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n"
        Path(folder, "a.asc").write_bytes(f"{header}0\n".encode())
        with _opened(Path(folder, "a.asc"), "AAIGrid") as dataset:
            crs = dataset.crs
    if not crs:
        raise CityError(
            f"{beside.name} holds no projection that is known. Export both files again, or "
            f"move it away to read {path.name} as metres."
        )
    named = re.search(r"^\s*zunits\s+(\w+)", text, re.I | re.M)
    unit = _unit_named(named[1]) if named else projections.height_unit(crs)
    return projections.horizontal_wkt(crs), unit
