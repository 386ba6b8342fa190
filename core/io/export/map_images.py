"""Writes what was solved as images."""

import json
from pathlib import Path

import numpy as np
from PIL import Image

from ...analysis import maps
from ...geometry.raster import Raster
from ...model.city import City
from ...model.layers import VARIABLES
from ...progress import Progress, silent
from ...records import Array

_FINEST, _MOST_PIXELS = 4.0, 4096  # m, and along a side


def write(
    city: City, low: Array, high: Array, directory: Path, progress: Progress = silent
) -> None:
    """Writes a PNG file for each solved field, land use and place type, and their legends as JSON.

    Each image covers the box from `low` to `high`, which are x and y in metres, with north up, so
    that it stretches over the terrain.
    """
    extent = high - low
    counts = np.maximum(np.rint(extent / max(_FINEST, extent.max() / _MOST_PIXELS)), 2).astype(int)
    x, y = (low[n] + (np.arange(counts[n]) + 0.5) * extent[n] / counts[n] for n in range(2))

    def stretched(raster: Raster) -> Array:
        row = raster.cells(np.stack([0 * y, y], axis=1))[0]
        column = raster.cells(np.stack([x, 0 * x], axis=1))[1]
        inside = np.outer(
            *((a > raster.low[n]) & (a < raster.high[n]) for n, a in ((1, y), (0, x)))
        )
        values = raster.values.take(row, axis=0).take(column, axis=1)
        values[~inside] = 0
        return values[::-1]

    directory.mkdir(parents=True, exist_ok=True)
    legends: dict[str, object] = {}
    greys = {name: getattr(city.fields, name) for name in ("accessibility", "land_value")}
    for layer in VARIABLES:
        solved = maps.solved(city, layer)
        greys[layer.name] = solved.like(layer.grey(solved.values))
        legends[layer.name] = {f"{grey:g}": layer.describe(grey) for grey in (0.25, 0.5, 0.75, 1)}
    for number, (name, raster) in enumerate(greys.items(), 1):
        progress("Writing the maps", number / (len(greys) + 2))
        levels = raster.like(np.rint(65535 * raster.values.clip(0, 1)).astype(np.uint16))
        Image.fromarray(stretched(levels)).save(directory / f"{name}.png")
    for name in ("land_use", "place_type"):
        shown = maps.MAPS[name.upper()].of(city)
        levels = shown.colours.like(np.rint(255 * shown.colours.values).astype(np.uint8))
        Image.fromarray(stretched(levels)).save(directory / f"{name}.png")
        legends[name] = {
            label: "#" + bytes(round(255 * part) for part in colour).hex()
            for label, colour in shown.legend.entries
        }
    described = {"bounds": [*low.tolist(), *high.tolist()], "legends": legends}
    described |= {"attribution": city.fabric.credit} if city.fabric.credit else {}
    (directory / "fields.json").write_text(json.dumps(described, indent=2), encoding="utf-8")
