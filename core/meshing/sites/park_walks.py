"""The walks of a park, with its gates and what stands beside them. Lengths are in metres."""

from typing import Any

import numpy as np
import shapely

from ...model.tiles import Surface
from ...records import Array
from ..props import furniture
from . import park_features
from .campus_grounds import Site
from .carcass import circle
from .planting import stations

WALK, AVENUE = 3.0, 6.0  # their widths
BEYOND = 25.0  # by which a walk overshoots the site, so that it reaches the pavement
MOST_TREES = 1100  # about as many as the largest park gets
_PAVING = Surface.PLAZA  # earth is too dark and weedy to be told from a lawn from the air
_PLAYGROUND_YEAR = 1905  # from which parks have one


def lay_walks(site: Site, walks: list[Any], places: list[Any]) -> shapely.Geometry:
    """Paves some lines and areas, fences the park between them, and returns the paving."""
    outline = site.setting.outline
    paved = shapely.union_all([*shapely.buffer(walks, WALK / 2, quad_segs=2), *places])
    shapely.prepare(paved)
    site.pave(paved, _PAVING, reserve=True)
    crossings = shapely.get_parts(shapely.line_merge(paved.intersection(outline.exterior)))
    site.built = shapely.union_all(shapely.centroid(crossings))  # the fence stops short of these
    site.enclose([(0.0, AVENUE)])
    # Nobody strolls through a playground, or through the middle of a circus with its basin.
    middles = shapely.buffer([each for each in places if outline.contains(each)], -WALK)
    open_ground = outline.buffer(-WALK).difference(shapely.union_all(middles))
    lines = shapely.get_parts(shapely.union_all(walks, grid_size=0.1).intersection(open_ground))
    site.piece.walks += list(lines[shapely.length(lines) > WALK])
    return paved


def furnish_walks(site: Site, walks: list[Any]) -> None:
    """Stands benches that face the walks on one side of them, and lamps on the other."""
    points, right = (np.concatenate(c) for c in zip(*(stations(w, 30) for w in walks), strict=True))
    site.light(points - (WALK / 2 + 0.7) * right)
    seats = points + (WALK / 2 + 0.7) * right
    fits = (seats[:, None] == site.clear(seats, 0.4)).all(axis=2).any(axis=1)
    if fits.any():
        heading = np.arctan2(right[fits, 1], right[fits, 0])
        site.piece.put("furniture", furniture.NAMES.index("Bench"), seats[fits], heading)


def site_playground(site: Site, spot: Array, walk: shapely.Geometry) -> list[Any]:
    """Builds a playground if there is room, and returns its ground with the way to a walk."""
    if site.setting.year < _PLAYGROUND_YEAR or not len(site.clear(spot, 11)):
        return []
    park_features.playground(site, spot)
    way = shapely.shortest_line(shapely.Point(spot), walk).buffer(1.2, 2)
    return [shapely.Polygon(circle(spot, 9.5, 16)), way]
