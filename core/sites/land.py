"""Finds the land that sites and town walls take."""

import numpy as np
import shapely

from ..geometry import bins, shapes
from ..model.city import Fabric, Network
from ..model.railway_standards import CORRIDOR
from ..model.road_classes import IS_FAST
from ..model.sites import WALL_CORRIDOR, WATERSIDE, SiteKind, Sites
from ..records import Array
from ..roads import network as net
from ..roads import rail_crossings
from ..site.survey import Site
from . import placing, precincts

_TO_THE_ROAD = 16.0  # m by which a founded site's land may reach out in front, to meet a bend
_TO_ITS_STREETS = 30.0  # m by which a placed site's may reach out on any side
_GAP = 0.06  # m from a pavement, and from another site
_SHORE_GAP = 4.0  # m
_QUAY = 90.0  # m before a harbour or a marina
_NONE = shapely.Polygon()
_ACCESS = 1.0  # m from a pavement, within which a site can be entered
_END_ON = 0.8  # the cosine to a site's axis, from which a road runs at its front and not along it
_SMALLEST = 0.25  # of its grounds; a site with less land is not built


def reserved(fabric: Fabric, walls: Array) -> Array:
    """Returns as shapely polygons all land that no street or lot may take, with harbours' quays."""
    parcels, wet = fabric.parcels, fabric.sites.only(np.isin(fabric.sites.kind, WATERSIDE))
    quays = wet.corners()
    quays[:, 2:] = quays[:, 1::-1] - _QUAY * wet.inward[:, None]
    own = shapes.to_shapely(parcels.shapes[np.flatnonzero(parcels.site)])
    return np.concatenate([own, shapely.polygons(quays), under(walls)])


def under(walls: Array, reach: float = WALL_CORRIDOR) -> Array:
    """Returns as shapely polygons the land within some metres of (n, 2, 2) segments of walls."""
    lines = shapely.line_merge(shapely.multilinestrings(shapely.linestrings(walls)))
    return shapes.polygons_of(lines.simplify(0.2).buffer(reach, quad_segs=2), 1.0)


class Surveyor:
    """Cuts the parcels of sites out of the land between the roads."""

    def __init__(self, every: Sites, roads: Network, site: Site, locked: shapely.Geometry) -> None:
        self._every, self._grounds = every, precincts.grounds(every)
        self._roads, self._site, self._locked = roads, site, locked
        self._boxes = bins.of_segments(net.segments(roads), 40.0)
        self._enclosed = placing.enclosures(every.only(every.placed))
        track = rail_crossings.in_the_open(site.railways.network) if site.railways else net.EMPTY
        self._track = shapely.linestrings(net.segments(track))

    def parcel(self, row: int, taken: list[shapely.Polygon]) -> shapely.Polygon | None:
        """Returns a site's land, clear of what is `taken`, or None if it has too little or no road.

        Where two sites overlap, the smaller has the land.
        """
        one, own, site = self._every.only(np.array([row])), self._grounds[row], self._site
        if one.placed[0]:
            reach = precincts.grounds(one, _TO_ITS_STREETS)[0].intersection(self._enclosed)
        else:
            corners = one.corners()[0]
            corners[:2] -= _TO_THE_ROAD * one.inward[0]
            reach = shapely.Polygon(corners)
        low, high = np.reshape(reach.bounds, (2, 2))
        roads = net.select(self._roads, bins.overlapping(self._boxes, low, high))
        paved = shapely.buffer(
            shapely.linestrings(net.segments(roads)), net.corridors(roads) + _GAP, quad_segs=4
        )
        others = np.delete(self._grounds, row)
        others = others[shapely.intersects(others, reach)]
        others = shapely.difference(others, np.where(shapely.area(others) > own.area, own, _NONE))
        neighbours = [each for each in taken if each.intersects(reach)]
        wet = site.shore.crop(low - 20, high + 20)
        wet = wet.like(_SHORE_GAP - site.to_water_or_edge(wet.centres()))
        unfit = [*paved, *shapely.buffer([*others, *neighbours], _GAP), self._locked]
        unfit += [shapes.region_above(wet, 0.0)] if wet.values.max() > 0 else []
        if one.kind[0] != SiteKind.STATION:
            track = self._track[shapely.dwithin(self._track, reach, CORRIDOR)]
            unfit += list(shapely.buffer(track, CORRIDOR))
        free = reach.difference(shapely.union_all(unfit)).simplify(0.03)
        pieces = shapes.polygons_of(shapely.set_precision(free, 0.001), _SMALLEST * own.area)
        if not len(pieces):
            return None
        found = pieces[shapely.area(shapely.intersection(pieces, own)).argmax()]
        serving = ~IS_FAST[roads.road_class]
        if not one.placed[0]:  # the stubs of streets that led to its lost road are about to go too
            serving &= np.abs(net.vectors(roads) @ one.inward[0]) < _END_ON * net.lengths(roads)
        entered = shapely.dwithin(paved[serving], found, _ACCESS).any()
        return shapely.set_precision(found, 0) if entered else None
