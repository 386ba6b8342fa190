"""Makes the sheet of the sea, and tells all water how deep it is."""

from dataclasses import replace

import numpy as np
import shapely
from scipy import ndimage

from ...geometry import shapes
from ...geometry.raster import Raster
from ...model import shallows
from ...model.tiles import SEA, Surface, Tile
from ...records import Array
from ...site.survey import Site
from .. import faces

_CELL = 14.0  # m between the vertices of the shallows
_MOST_CELLS = 400  # along the sea's longer side
_LAKE_BED = 0.3  # the slope of the bed of painted water, as rise over run


def sheet(site: Site) -> list[Tile]:
    """Returns one level sheet around all flooded faces, or nothing if none is flooded.

    The terrain rises through the sheet, and so draws the shore. The shallows have small faces, and
    deep water and dry land have long ones.
    """
    if site.sea is None or (hull := _hull(site, site.sea)) is None:
        return []
    low, high = np.reshape(hull.bounds, (2, 2))
    cell = max(_CELL, (high - low).max() / _MOST_CELLS)
    grid = Raster.covering(low - cell, high + cell, cell)
    values = _soundings(grid.like(site.sea - site.height.sample(grid.centres())))
    ring = shapes.from_shapely(_panes(grid.like(values), hull))
    panes = faces.polygons(faces.at_height(ring.points, 0.0), ring.ring_sizes, Surface.WATER)
    tile = faces.pack("Sea", "water", np.append((low + high) / 2, 0), [panes])
    places = tile.positions[:, :2] + tile.origin[:2]
    found = np.stack([grid.like(each).sample(places) for each in values.transpose(2, 0, 1)], axis=1)
    origin = tile.origin + (0, 0, site.sea)
    return [
        faces.seal(
            replace(tile, origin=origin, attributes={SEA: np.ones(len(tile.sizes), np.float32)}),
            shallows=found.astype(np.float32),
        )
    ]


def inland(tile: Tile, site: Site) -> Tile:
    """Returns a tile of painted water, finished, with a bed that falls away from its banks."""
    if not len(tile.sizes):
        return faces.seal(tile)
    offshore = -site.shore.sample(tile.positions[:, :2] + tile.origin[:2])
    return faces.seal(tile, shallows=shallows.encoded(_LAKE_BED * offshore, offshore, 0.0))


def _hull(site: Site, level: float) -> shapely.Geometry | None:
    """Returns the convex hull of the terrain's faces that reach down to a level, if any do."""
    surface, terrain = site.surface, site.surface.terrain
    flooded = (terrain.positions[:, 2] <= level)[terrain.triangles].any(axis=1)
    used = np.zeros(len(terrain.positions), bool)
    used[terrain.triangles[flooded & np.isfinite(surface.boxes[:, 0])]] = True
    return shapely.linestrings(terrain.positions[used, :2]).convex_hull if used.any() else None


def _soundings(depth: Raster) -> Array:
    """Returns the shader's three values for each cell, from its metres of depth."""
    wet = depth.values >= 0
    offshore = np.full(wet.shape, np.inf)
    if not wet.all():
        offshore = (ndimage.distance_transform_edt(wet) - 0.5) * depth.cell
    span = int(shallows.OPEN[1] / depth.cell) | 1
    across = 2 * ndimage.maximum_filter(offshore, span)
    openness = ndimage.uniform_filter(np.interp(across, shallows.OPEN, (0, 1)), span // 2 | 1)
    return shallows.encoded(depth.values, offshore, openness.round(2))


def _panes(soundings: Raster, hull: shapely.Geometry) -> Array:
    """Returns polygons that fill a hull, with their corners in the middles of a grid's cells.

    Neighbours in a row are one polygon where the values do not change, or the land is dry.
    """
    values, places = soundings.values, soundings.centres()
    corners = np.stack([values[:-1, :-1], values[1:, :-1], values[:-1, 1:], values[1:, 1:]])
    dry = (corners[..., 0] > shallows.DEEP).all(axis=0)
    even = (corners == corners[0]).all(axis=(0, 3))
    kind = np.where(dry, 1, 2 * even)
    starts = (kind == 0) | (np.diff(kind, axis=1, prepend=-1) != 0)
    row, first = np.nonzero(starts)
    last = first + np.diff(np.flatnonzero(starts), append=starts.size)
    boxes = shapely.box(*places[row, first].T, *places[row + 1, last].T)
    shapely.prepare(hull)
    cut = ~shapely.contains(hull, boxes)
    boxes[cut] = shapely.intersection(boxes[cut], hull)
    return np.asarray(boxes[shapely.area(boxes) > 0.1])
