"""Steers boats along the shores and the rivers, each at its own distance from the land."""

import numpy as np
from scipy import ndimage

from ...geometry.proximity import any_within
from ...geometry.random_kernels import uniform_by_id
from ...geometry.raster import Raster
from ...model.appearance import Appearance
from ...model.motion import BOATS
from ...records import Array
from ...site.survey import Site
from ..props import placing
from ..salts import LifeSalt
from ..vehicles.fleet import Role
from . import fleets
from .movers import USUAL, Movers

_SPACING = 70.0  # m between the places from which a boat may set out
_FROM_THE_TOWN = 700.0  # m, within which there are any
# The m from the land, and the chance of a boat at such a place. Traffic hugs the shore.
_CHANCE = ((8, 14, 120, 700), (0.0, 0.4, 0.22, 0.03))
_SEA_ROOM = 3.0  # lengths of a ship that it needs to the land
_TURNING = 2.2  # lengths of a boat, which are the radius of its tightest turn
_KEPT_OFF = 9.0  # m between a hull and any bridge, pier or mooring


def simulate(site: Site, town: Array, hazards: Array, finish: Appearance, keys: int) -> Movers:
    """Returns the boats under way near a `town`'s (n, 2) points, which keep off some `hazards`."""
    fleet = fleets.of(BOATS, finish)
    if not len(fleet.role) or site.shore.values.min() > -_CHANCE[0][0]:
        return Movers.none(keys)
    room = site.shore.like(ndimage.gaussian_filter(_room(site, hazards), 1.0))
    points, ids = placing.lattice(room.low, room.high, _SPACING, "boats")
    offshore = room.sample(points)
    chance = np.interp(offshore, *_CHANCE) * finish.dressing.traffic_density / USUAL.traffic_density
    rows = np.flatnonzero(uniform_by_id(ids, LifeSalt.PRESENT) < 0.5 * chance)
    rows = rows[any_within(town, points[rows], _FROM_THE_TOWN)]
    fits = offshore[rows, None] > fleet.size[:, 0] * np.where(
        fleet.role == Role.SHIP, _SEA_ROOM, 0.7
    )
    wishes: dict[Role, Array | float] = {Role.BOAT: 1.0, Role.SHIP: 0.25}
    model = fleet.choose(wishes, fits, uniform_by_id(ids[rows], LifeSalt.MODEL))
    rows, model = rows[model >= 0], model[model >= 0]
    ids, size = ids[rows], fleet.size[model]
    speed = np.minimum(fleet.top_speed[model], 2 + offshore[rows] / 20)
    speed *= 0.6 + 0.3 * uniform_by_id(ids, LifeSalt.KEENNESS)
    # On a river all keep the nearer bank on their right. At sea some go the other way.
    hand = np.where((offshore[rows] > 90) & (uniform_by_id(ids, LifeSalt.DIRECTION) < 0.5), -1, 1)
    path, ahead = _steered(room, points[rows], hand * speed, _TURNING * size[:, 0], keys)
    level = site.water_level.sample(points[rows])
    positions = np.dstack([path, np.repeat(level[:, None], keys, axis=1)])
    speeds, built = np.repeat(speed[:, None], keys, axis=1), uniform_by_id(ids, LifeSalt.SHIFT)
    found = Movers(
        positions, np.dstack([ahead, 0 * speeds]), speeds, ids, model, size[:, :2], built
    )
    hull = [path + end * ahead * size[:, :1, None] / 2 for end in (-1, 0, 1)]
    least = room.sample(np.reshape(hull, (-1, 2))).reshape(3, -1, keys).min(axis=(0, 2))
    return found.only(least > size[:, 1] / 2 + 3)


def _room(site: Site, hazards: Array) -> Array:
    """Returns the metres from each cell to the land, the terrain's edge or a hazard."""
    shore = site.shore
    off = ndimage.distance_transform_edt(~shore.marked(hazards), sampling=shore.cell)
    return np.minimum(np.minimum(-shore.values, site.edge.values), off - _KEPT_OFF, dtype="f4")


def _steered(
    room: Raster, start: Array, speed: Array, radius: Array, keys: int
) -> tuple[Array, Array]:
    """Returns (boats, keys, 2) places and directions along the contours of the `room`.

    A boat with a positive speed has the land on its right.
    """
    place, wanted, heading, found = start @ (1, 1j), room.sample(start), None, []
    for _ in range(keys):
        ahead = place if heading is None else place + heading * radius / 2
        points = np.stack([ahead.real, ahead.imag], axis=1)
        outward = np.exp(1j * np.angle(room.gradient(points, 2 * room.cell) @ (1, 1j)))
        wish = outward * (((wanted - room.sample(points)) / 25).clip(-0.3, 1) - 1j * np.sign(speed))
        most = np.abs(speed) / radius
        heading = wish / np.abs(wish) if heading is None else heading
        turn = np.exp(0.5j * (0.3 * np.angle(wish / heading)).clip(-most, most))
        found.append((place, heading))
        place, heading = place + np.abs(speed) * heading * turn, heading * turn**2
    places, headings = np.array(found).transpose(1, 2, 0)
    return np.dstack([places.real, places.imag]), np.dstack([headings.real, headings.imag])
