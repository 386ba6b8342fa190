"""Makes parcels of a place's parks, and grounds of all its other open land."""

from dataclasses import replace

import numpy as np
import shapely

from ...geometry import keyed_random, shapes
from ...geometry.containment import containing_rows
from ...geometry.raster import Raster
from ...model.city import Fabric, LandUse, Parcels
from ...model.map_details import OpenGrounds
from ...records import Array, concatenate
from .land import Open

_SURFACES = {Open.SQUARE: "PLAZA", Open.CAR_PARK: "CAR_PARK"}  # any other is a lawn
_PIECE = 128.0  # m across; a large wood is cut up, so that paint can clear a part of it


def with_parks(fabric: Fabric, parks: Array) -> Fabric:
    """Returns a fabric with a parcel for each of some polygons."""
    inner, quarters = shapes.inner_points(parks), fabric.neighbourhoods
    new = Parcels(
        shapes=shapes.from_shapely(parks),
        id=keyed_random.ids_at(keyed_random.key(0, "mapped park"), inner),
        land_use=np.full(len(parks), LandUse.PARK, np.int64),
        place_type=np.full(len(parks), "PARK"),
        paved=np.zeros(len(parks), bool),
        neighbourhood=quarters.id[containing_rows(quarters.shapes, inner)],
    )
    every = concatenate([fabric.parcels, new])
    return replace(fabric, parcels=every.only(np.argsort(every.id)))


def of(pieces: Array, kind: Array) -> OpenGrounds:
    """Returns the grounds of some pieces of open land, leaving out the parks."""
    pieces, kind = pieces[kind != Open.PARK], kind[kind != Open.PARK]
    large = np.flatnonzero((shapely.area(pieces) > _PIECE**2) & ~np.isin(kind, list(_SURFACES)))
    cut = [_cut_up(pieces[row]) for row in large]
    kind = np.append(np.delete(kind, large), np.repeat(kind[large], [len(each) for each in cut]))
    pieces = np.concatenate([np.delete(pieces, large), *cut])
    boxes = shapely.orient_polygons(shapely.oriented_envelope(pieces))
    corners = shapely.get_coordinates(boxes).reshape(-1, 5, 2)
    sides = np.linalg.norm(np.diff(corners[:, :3], axis=1), axis=2)
    start, end, behind = corners[np.arange(len(sides)), sides.argmax(axis=1) + [[0], [1], [2]]]
    return OpenGrounds(
        shapes.from_shapely(shapely.segmentize(pieces, 16.0)),
        keyed_random.ids_at(keyed_random.key(0, "mapped ground"), shapes.inner_points(pieces)),
        np.array([_SURFACES.get(each, "GARDEN") for each in kind], str),
        (start + end) / 2,
        (behind - end) / sides.min(axis=1)[:, None],
        sides.min(axis=1),
    )


def _cut_up(piece: shapely.Polygon) -> Array:
    low, high = np.reshape(piece.bounds, (2, 2))
    middles = Raster.covering(low, high, _PIECE).centres().reshape(-1, 2)
    squares = shapely.box(*(middles - _PIECE / 2).T, *(middles + _PIECE / 2).T)
    return shapes.polygons_of(shapely.intersection(squares, piece), 1.0)
