"""Divides the towns into districts along the major roads."""

from dataclasses import dataclass

import numpy as np
import shapely

from .. import keys
from ..city import Network
from ..geometry import shapes
from ..layout.towns import Towns
from ..records import Array
from ..roads import network as net
from ..site.survey import Site

_FRINGE = 45.0  # m past a town's last cell, for the depth of its last parcels
_SMALLEST = 600.0  # m²


@dataclass(frozen=True)
class Outline:
    id: int
    shape: shapely.Polygon


def divide(major_roads: Network, site: Site, towns: Towns) -> list[Outline]:
    """Every town and painted park, cut along the major roads. The largest comes first."""
    built_up = shapes.region_above(towns.built_up, 0.4).buffer(_FRINGE, quad_segs=2)
    parks = shapes.region_above(site.park.like(-site.park.values), -site.park.cell)
    region = shapely.union(built_up, parks)
    roads = net.chains(major_roads).lines(major_roads)
    pieces = shapely.get_parts(shapely.union_all([*roads, region.boundary]))
    faces = shapes.polygons_of(shapely.polygonize(pieces), _SMALLEST)
    inner = shapely.get_coordinates(shapely.point_on_surface(faces))
    inside = np.flatnonzero(shapely.contains_xy(region, *inner.T))
    inside = inside[np.argsort(-shapely.area(faces[inside]), kind="stable")]
    ids = keys.ids_at(keys.key(0, "district"), inner[inside])
    return [
        Outline(int(id), face)
        for id, face in zip(ids, shapely.normalize(faces[inside]), strict=True)
    ]


def within(shape: shapely.Polygon, points: Array) -> Array:
    return np.asarray(shapely.contains_xy(shape, points[..., 0], points[..., 1]))
