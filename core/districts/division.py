"""Divides the towns into districts along the major roads."""

from dataclasses import dataclass

import numpy as np
import shapely

from .. import keys
from ..city import Districts, Network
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
    roll: int
    new: bool
    rolled: bool  # since it was built


def divide(
    major_roads: Network, site: Site, towns: Towns, before: Districts, rolls: Array
) -> list[Outline]:
    """Every town and painted park, cut along the major roads. The largest comes first.

    A district takes the id of the largest one before whose middle it holds.
    """
    built_up = shapes.region_above(towns.built_up, 0.4).buffer(_FRINGE, quad_segs=2)
    parks = shapes.region_above(site.park.like(-site.park.values), -site.park.cell)
    region = shapely.union(built_up, parks)
    roads = net.chains(major_roads).lines(major_roads)
    pieces = shapely.get_parts(shapely.union_all([*roads, region.boundary]))
    faces = shapes.polygons_of(shapely.polygonize(pieces), _SMALLEST)
    faces = faces[shapes.within(region, shapes.inner_points(faces))]
    faces = shapely.normalize(faces[np.argsort(-shapely.area(faces), kind="stable")])
    ids = keys.ids_at(keys.key(0, "district"), shapes.inner_points(faces))
    middles, found = shapes.inner_points(shapes.to_shapely(before.shapes)), []
    for own, face in zip(ids, faces, strict=True):
        roll, old = (
            int(shapes.within(face, rolls).sum()),
            np.flatnonzero(shapes.within(face, middles)),
        )
        if len(old):
            found.append(
                Outline(int(before.id[old[0]]), face, roll, False, roll != before.roll[old[0]])
            )
        else:
            found.append(Outline(int(own), face, roll, True, False))
    return found
