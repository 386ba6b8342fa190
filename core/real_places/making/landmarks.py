"""Finds the churches, town halls, stations, markets and works that a map names, and makes sites.

A monument keeps its mapped outline in the plan, and its generator builds it within that.
"""

import numpy as np
import shapely

from ...geometry import keyed_random, shapes
from ...geometry.polygons import Polygons
from ...model.city import UNDERPASS_LAYER, Network
from ...model.sites import SiteKind, Sites, Structure, Structures
from ...records import Array
from ...roads import network as net
from ...sites.ground_plans.churches import centred
from . import churches, fronts
from . import tag_values as values
from .features import Shapes, Tags
from .footprints import Footprints

NONE = -1  # in place of a Structure, for a building that is no monument
_TOWER = "citybrush:tower"  # the tag of a piece that is cut from a building for its clock
_SMALLEST_HALL = 250.0  # m²
_FULL = 0.85  # the share of its rectangle that a hall or a shed must fill
_SHORTEST_FRONT = 14.0  # m of wall that has room for a tower
_TOWER_SIDE, _PORTAL_WIDTH = (4.4, 9.0), (7.0, 20.0)  # m, at the least and the most
_STOREY = 3.9  # m, of a civic building
_SHED_EAVES, _CHIMNEY, _HIGHEST_TANK = 6.5, 30.0, 14.0  # m


def site_kind(tags: Tags) -> SiteKind:
    """Returns the kind of landmark that a building's tags name, or NONE."""
    said = {values.word(tags, key) for key in ("building", "amenity", "railway", "man_made")}
    kinds = {
        SiteKind.CHURCH: churches.is_church(tags),
        SiteKind.STATION: said & {"train_station", "station"},
        SiteKind.TOWN_HALL: "townhall" in said,
        SiteKind.MARKET_HALL: "marketplace" in said,
        SiteKind.FACTORY: said & {"chimney", "storage_tank", "gasometer", "silo"},
    }
    return next((kind for kind, holds in kinds.items() if holds), SiteKind.NONE)


def with_towers(prints: Footprints, roads: Network, railways: Network) -> Footprints:
    """Cuts a clock tower out of the front of each town hall, and a portal out of each station's."""
    each, kind = prints.each, prints.each.column(site_kind, np.int64)
    chosen = np.isin(kind, (SiteKind.TOWN_HALL, SiteKind.STATION))
    chosen &= (np.bincount(prints.group)[prints.group] == 1) & (
        shapely.area(each.shapes) > _SMALLEST_HALL
    )
    rows = np.flatnonzero(chosen & ~_span_a_track(each, railways))
    own = fronts.of(shapes.from_shapely(each.shapes[rows]), roads)
    is_hall = kind[rows] == SiteKind.TOWN_HALL
    width = np.where(
        is_hall, (0.16 * own.length).clip(*_TOWER_SIDE), (0.25 * own.length).clip(*_PORTAL_WIDTH)
    )
    depth, inward = np.where(is_hall, width, _TOWER_SIDE[0]), own.inward @ (1, 1j)
    local = width[:, None] * np.array([-0.5, 0.5, 0.5, -0.5]) + 1j * (
        np.outer(depth + 0.1, (0, 0, 1, 1)) - 0.1
    )
    corners = (own.front @ (1, 1j) + own.setback * inward)[:, None] - 1j * inward[:, None] * local
    boxes = shapely.polygons(np.stack([corners.real, corners.imag], axis=2))
    towers, rests = (
        cut(each.shapes[rows], boxes) for cut in (shapely.intersection, shapely.difference)
    )
    fits = (own.length > _SHORTEST_FRONT) & (shapely.area(towers) > 0.97 * width * depth)
    fits &= (shapely.get_type_id([towers, rests]) == shapely.GeometryType.POLYGON).all(axis=0)
    every, rows = each.shapes.copy(), rows[fits]
    every[rows] = rests[fits]
    tags = [each.tags[row] | {_TOWER: "yes"} for row in rows]
    each = Shapes(np.append(every, towers[fits]), [*each.tags, *tags])
    return Footprints(each, np.append(prints.group, prints.group[rows]))


def _span_a_track(each: Shapes, railways: Network) -> Array:
    track = net.select(railways, railways.traits["layer"] >= UNDERPASS_LAYER)
    rows = shapely.STRtree(each.shapes).query(shapely.points(track.points), "within")[1]
    return np.isin(np.arange(len(each.tags)), rows)


def monuments(prints: Footprints, railways: Network) -> Array:
    """Returns the Structure that each footprint is built as, or NONE."""
    each, kind = prints.each, prints.each.column(site_kind, np.int64)
    whole, area = np.bincount(prints.group)[prints.group] == 1, shapely.area(each.shapes)
    is_hall = whole & (area > _SMALLEST_HALL) & (kind > SiteKind.NONE)
    is_hall[is_hall] = area[is_hall] > _FULL * shapely.area(
        shapely.oriented_envelope(each.shapes[is_hall])
    )
    is_round = (
        whole
        & (kind == SiteKind.FACTORY)
        & (4 * np.pi * area > 0.75 * shapely.length(each.shapes) ** 2)
    )
    rules = {
        Structure.CLOCK_TOWER: each.column(lambda tags: _TOWER in tags, bool),
        Structure.CHURCH: whole & churches.are_monuments(each),
        Structure.MARKET_HALL: is_hall & (kind == SiteKind.MARKET_HALL),
        Structure.TRAIN_SHED: is_hall & (kind == SiteKind.STATION) & _span_a_track(each, railways),
        Structure.CHIMNEY: is_round & each.column(lambda t: "chimney" in t.values(), bool),
        Structure.TANK: is_round,
    }
    return np.select(list(rules.values()), list(rules), NONE)


def raised(
    each: Shapes, structure: Array, own: fronts.Fronts, parcels: Array, ages: Array
) -> tuple[Sites, Structures]:
    """Returns a site and a monument for each footprint, given its parcel's id and its age."""
    front, axis, width = churches.frames(each.shapes, own.front)
    # A tower faces its street, and a shed's front is one of its long sides.
    corners = churches.rectangles(each.shapes)
    outward = -1j * (np.roll(corners, -1, axis=1) - corners)
    facing = (outward / np.abs(outward) * (own.inward @ (1, -1j))[:, None]).real.argmin(axis=1)
    side = np.where(structure == Structure.TRAIN_SHED, 1, facing)[:, None] + np.arange(3)
    left, right, behind = np.take_along_axis(corners, side % 4, axis=1).T
    turned = np.isin(structure, (Structure.CLOCK_TOWER, Structure.TRAIN_SHED))
    front, axis = (
        np.where(turned, (left + right) / 2, front),
        np.where(turned, behind - right, axis),
    )
    width, length = np.where(turned, np.abs(right - left), width), np.abs(axis)
    kind = each.column(site_kind, np.int64)
    kind[(structure == Structure.CHURCH) & churches.are_great(each, width, length)] = (
        SiteKind.CATHEDRAL
    )
    sites = Sites(
        id=parcels,
        kind=kind,
        front=np.stack([front.real, front.imag], axis=1),
        inward=np.stack([axis.real, axis.imag], axis=1) / length[:, None],
        size=np.stack([width, length], axis=1),
        seed=parcels % 2**31,
        placed=kind < 0,
        built=ages,
        mapped=kind > 0,
    )
    quads, heights = [], _heights(each, structure, sites)
    for row, outline in enumerate(each.shapes):
        one, boxes = sites.only(np.array([row])), [centred(0, width[row], 0, length[row])]
        if structure[row] == Structure.CHURCH:
            boxes, heights[row] = churches.fitted(one, outline)
        quads.append(one.world(np.reshape([box.corners for box in boxes], (1, -1, 2)))[0])
    counts = np.array([len(own) // 4 for own in quads], np.int64)
    structures = Structures(
        footprints=shapes.from_shapely(each.shapes),
        id=keyed_random.ids_at(keyed_random.key(0, "monument"), sites.front) >> 8 << 8,
        parcel=parcels,
        kind=structure.astype(np.int64),
        parts=Polygons(
            np.concatenate([np.empty((0, 2)), *quads]), np.full(counts.sum(), 4), counts
        ),
        height=heights,
    )
    return sites, structures


def _heights(each: Shapes, structure: Array, sites: Sites) -> Array:
    """Returns the metres up to the eaves of each monument, but for the churches."""
    width, said = sites.size[:, 0], each.column(lambda tags: values.metres(tags, "height"))
    floors = np.nan_to_num(each.column(lambda tags: values.count(tags, "building:levels")), nan=3)
    usual = {
        Structure.CLOCK_TOWER: floors.clip(2, 8) * _STOREY
        + width * np.where(sites.kind == SiteKind.STATION, 0.2, 2.8),
        Structure.MARKET_HALL: 3.6 + 0.11 * np.minimum(width, 44),
        Structure.CHIMNEY: np.where((said > 8) & (said < 400), said, _CHIMNEY),
        Structure.TANK: np.where((said > 2) & (said < 120), said, np.clip(width, 3, _HIGHEST_TANK)),
    }
    return np.select([structure == kind for kind in usual], list(usual.values()), _SHED_EAVES)
