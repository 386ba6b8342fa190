"""Chooses where the floodlights of churches, castles and town halls stand."""

from typing import NamedTuple

import bpy
import numpy as np
from mathutils import Vector

from ....core.geometry.ragged import owners, ranks
from ....core.model import overrides
from ....core.model.city import City
from ....core.model.sites import SiteKind
from ....core.records import Array
from ... import terrain
from ...wrappers import arrays

_FROM = 1925  # the year
_LANDMARKS = (SiteKind.CHURCH, SiteKind.CATHEDRAL, SiteKind.TOWN_HALL, SiteKind.CASTLE)
_THROWS = np.array([6.0, 10.0, 16.0])  # m from the wall, for each size of floodlight
WATTS = tuple(150.0 * _THROWS**2)  # which light a wall equally from those distances
_HEIGHTS = (11.0, 22.0)  # m of wall from which the second and the third size are used
_LEAST = 4.0  # m; lower or shorter walls get no light of their own
_ABOVE = 2.0  # m above the terrain, which clears grounds that were levelled
_PITCH = np.radians(42)  # above the level


class Spots(NamedTuple):
    """The floodlights of a city."""

    places: Array  # (n, 2) in metres
    rotations: Array  # (n, 3) Euler angles in radians, for a light that shines along -Z
    size: Array  # the row of each one's power in WATTS


def plan(city: City | None, year: int) -> Spots:
    """Returns a floodlight before each long wall of a city's landmarks, if the year has any."""
    none = Spots(np.empty((0, 2)), np.empty((0, 3)), np.empty(0, np.int64))
    if city is None or year < _FROM:
        return none
    sites = city.fabric.sites.only(np.isin(city.fabric.sites.kind, _LANDMARKS))
    if not len(sites.id):
        return none
    monuments, blocks = (
        each.only(np.isin(each.parcel, sites.id))
        for each in (overrides.structures(city), city.fabric.buildings)
    )
    sides = np.vstack([each.footprints.sides for each in (monuments, blocks)])
    height = np.concatenate([each.height[each.footprints.owner] for each in (monuments, blocks)])
    along = sides[:, 1] - sides[:, 0]
    length, size = np.linalg.norm(along, axis=1), np.searchsorted(_HEIGHTS, height)
    counts = np.ceil(length / (2 * _THROWS[size])).astype(np.int64) * (
        np.minimum(length, height) > _LEAST
    )
    side = owners(counts)
    outward, size = (along[:, ::-1] * (1, -1))[side] / length[side, None], size[side]
    places = sides[side, 0] + along[side] * ((ranks(counts) + 0.5) / counts[side])[:, None]
    places = places + outward * _THROWS[size, None]
    # A wall with many short sides gets no more light than a straight one.
    kept = np.unique(
        np.column_stack([places // _THROWS[size, None], size]), axis=0, return_index=True
    )[1]
    turn = np.arctan2(outward[:, 1], outward[:, 0]) + np.pi / 2
    rotations = np.stack([np.full(len(turn), np.pi / 2 + _PITCH), 0 * turn, turn], axis=1)
    return Spots(places[kept], rotations[kept], size[kept])


def mounted(ground: bpy.types.Object, places: Array, unit: float) -> Array:
    """Returns (n, 3) points in scene units, just above the terrain at (n, 2) places in metres."""
    low, high = arrays.box(ground)
    points, inverse = (
        np.column_stack([places / unit, np.full(len(places), low[2])]),
        ground.matrix_world.inverted_safe(),
    )
    down = (inverse.to_3x3() @ Vector((0, 0, -1))).normalized()
    with terrain.uncut(bpy.context, ground) as whole:
        for point in points:
            hit, at, *_ = whole.ray_cast(inverse @ Vector((*point[:2], high[2] + 1)), down)
            if hit:
                point[2] = (ground.matrix_world @ at).z + _ABOVE / unit
    return points
