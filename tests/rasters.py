"""Elevation files, written as GIS tools write them."""

import numpy as np
import rasterio
from rasterio import warp
from rasterio.transform import Affine

# 100 to 160 m high, with its top north-east of the middle. Row 0 is north.
_X, _Y = np.meshgrid(np.linspace(-1, 1, 101), np.linspace(1, -1, 81))
_BUMP = np.exp(-4 * ((_X - 0.4) ** 2 + (_Y - 0.5) ** 2))
HILL = 100 + 60 * (_BUMP - _BUMP.min()) / np.ptp(_BUMP)
TOP = np.unravel_index(HILL.argmax(), HILL.shape)


def geotiff(path, values, crs, middle, cell, *, cells=(), turn=0, unit=None, **options):
    """Returns the longitude and latitude of its middle, and of each of some rows and columns."""
    crs, bands = (
        f"EPSG:{crs}" if isinstance(crs, int) else crs,
        np.reshape(values, (-1, *values.shape[-2:])),
    )
    (x,), (y,) = warp.transform("EPSG:4326", crs, *([each] for each in middle))
    rows, columns = bands.shape[1:]
    transform = Affine.translation(x, y) @ Affine.rotation(turn) @ Affine.scale(cell, -cell)
    transform @= Affine.translation(-columns / 2, -rows / 2)
    profile = {"width": columns, "height": rows, "count": len(bands), "dtype": bands.dtype}
    with rasterio.open(path, "w", "GTiff", crs=crs, transform=transform, **profile, **options) as f:
        f.write(bands)
        if unit:
            f.units = [unit] * len(bands)
    places = [(x, y), *(transform @ (column + 0.5, row + 0.5) for row, column in cells)]
    return np.transpose(warp.transform(crs, "EPSG:4326", *zip(*places, strict=True))).tolist()
