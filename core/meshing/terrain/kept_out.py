"""Covers the ground that is no parcel: that of keep-out objects, and a map's open land."""

import numpy as np
import shapely

from ...geometry import bins, keyed_random, shapes
from ...model.city import Parcels
from ...model.design import Design
from ...model.map_details import MapDetails
from ...model.tiles import Surface
from ...site import keep_out
from ...site.survey import Site
from .cover import SiteGrounds

_SURFACES = {"PAVED": Surface.PLAZA, "LAWN": Surface.GARDEN}
_AROUND = 14.0  # m from the object, which reaches the lots and the pavements around it


def of_a_map(details: MapDetails | None) -> list[SiteGrounds]:
    """Returns the squares, car parks and lawns of an imported place."""
    if details is None:
        return []
    own = details.grounds
    surface = np.array([Surface[name] for name in own.surface], np.int64)
    parking = own.depth * (surface == Surface.CAR_PARK)
    return [SiteGrounds(own.shapes, own.id, surface, own.front, own.inward, parking, 0 * parking)]


def of(design: Design, site: Site, parcels: Parcels) -> list[SiteGrounds]:
    """Returns the ground of each such object, up to the parcels and the water around it."""
    grounds, found, taken = design.finish.keep_out_grounds, [], list[shapely.Geometry]()
    if not grounds:
        return []
    boxes = bins.of_polygons(parcels.shapes)
    for outline, ground in zip(keep_out.outlines(design), grounds, strict=True):
        if ground not in _SURFACES:
            continue
        area = outline.buffer(_AROUND, join_style="mitre", mitre_limit=1.5)
        low, high = np.reshape(area.bounds, (2, 2))
        lots = shapes.to_shapely(parcels.shapes[bins.overlapping(boxes, low, high)])
        shore = site.shore.crop(low - _AROUND, high + _AROUND)
        wet = shapes.region_above(shore.like(1 - shore.values), 0.0)
        area = area.difference(shapely.union_all([*lots, *taken, wet], grid_size=0.001))
        pieces = shapely.segmentize(shapes.polygons_of(area, 4.0), 8.0)
        taken.append(area)
        middles, none = shapes.inner_points(pieces), np.zeros(len(pieces))
        found.append(
            SiteGrounds(
                shapes=shapes.from_shapely(pieces),
                id=keyed_random.ids_at(0, middles),
                surface=np.full(len(pieces), _SURFACES[ground]),
                front=middles,
                inward=np.tile((0.0, 1.0), (len(pieces), 1)),
                parking=none,
                built=none,
            )
        )
    return found
