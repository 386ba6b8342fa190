"""Gives some free buildings a wing that stands out from their front, under a gable of its own."""

import numpy as np

from ..geometry import convex
from ..geometry.polygons import Polygons
from ..parcels.subdivision import Lots
from ..records import Array

_PROJECTION = (1.6, 3.0)  # m
_FRONT_GARDEN = 1.5  # m that are left before it
_SHORTEST_FRONT = 9.0  # m
_SHOULDER = 0.9  # m of front that are left on either side of it


def add(plans: Polygons, lots: Lots, wanted: Array, draws: Array) -> tuple[Polygons, Array]:
    """Returns the footprints with wings on the `wanted` ones that have room, and those wings.

    A wing is the shares of the front at which it begins and ends, and its projection in metres,
    which is 0 for none. `draws` are (n, 3) from [0, 1). A wanted plan has one straight front.
    """
    owner, found = plans.owner, np.zeros((len(wanted), 3))
    if not wanted.any():
        return plans, found
    local = np.einsum("nij,nkj->nki", lots.frames[owner], plans.sides - lots.front[owner, None])
    x, y = local.transpose(2, 0, 1)
    nearest = np.minimum.reduceat(y[:, 0], plans.starts)[owner]
    side = np.flatnonzero(
        wanted[owner] & (y.max(axis=1) < nearest + 0.01) & (x[:, 1] - x[:, 0] > _SHORTEST_FRONT)
    )
    rows, length, near = owner[side], x[side, 1] - x[side, 0], nearest[side]
    reach, size, place = draws[rows].T
    reach = np.minimum(np.interp(reach, (0, 1), _PROJECTION), near - _FRONT_GARDEN)
    width = np.minimum(length * (0.34 + 0.14 * size), 4.5 + 4 * size)
    start = _SHOULDER + (length - width - 2 * _SHOULDER) * np.rint(2.4 * place - 0.2) / 2
    span, own = np.stack([start, start + width], axis=1), lots.only(rows)
    room = convex.sections(own.local(own.corners, own.sizes), own.sizes, near - reach) - x[side, :1]
    fits = (reach >= _PROJECTION[0]) & (room[:, 0] + 1 < start) & (span[:, 1] < room[:, 1] - 1)
    side, rows, span, reach, length = (each[fits] for each in (side, rows, span, reach, length))
    found[rows] = np.column_stack([span / length[:, None], reach])
    along, inward = lots.frames[rows].transpose(1, 0, 2)
    corners = plans.points[side, None] + span[:, [0, 0, 1, 1], None] * along[:, None]
    corners[:, 1:3] -= (reach[:, None] * inward)[:, None]
    sizes = plans.ring_sizes.copy()
    sizes[(np.cumsum(plans.ring_counts) - plans.ring_counts)[rows]] += 4
    points = np.insert(plans.points, np.repeat(side + 1, 4), corners.reshape(-1, 2), axis=0)
    return Polygons(points, sizes, plans.ring_counts), found
