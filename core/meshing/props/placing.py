"""Turns places into instances, with the steps that all kinds of prop share."""

import numpy as np

from ...geometry import keyed_random
from ...geometry.bins import Index
from ...geometry.containment import containing_rows
from ...geometry.polygons import Polygons
from ...geometry.proximity import Proximity
from ...geometry.ragged import owners, ranks
from ...geometry.random_kernels import uniform_by_id
from ...geometry.raster import Raster
from ...model.city import NEVER
from ...model.tiles import Scatter
from ...records import Array
from ..buildings.choices import choose
from ..faces import frames
from ..look_map import LookMap
from ..salts import INSTANCE_SALT, TreeSalt
from .trees import SPECIES

NAMES = list(SPECIES)
RADII = np.array([species.radius for species in SPECIES.values()])
_SMALLEST = 0.36  # of its full size; where there is room for less, a tree is left out
REACH = 1.3 * RADII.max()  # m from a wall, beyond which every tree has room
_SUNK = 0.15  # m by which a trunk stands in the ground


class WallDistances:
    """Measures how far points are from the walls of some buildings, up to a tree's reach."""

    def __init__(self, footprints: Polygons) -> None:
        self._footprints, self._near = footprints, Proximity(footprints.sides, 0.0, REACH)
        self._index = Index.of_runs(footprints)

    def gaps(self, points: Array) -> Array:
        """Returns the metres to the nearest wall, for points known to be outside all buildings."""
        return self._near.gaps(points[:, :2])[0]

    def sides(self, low: Array, high: Array) -> Array:
        """Returns the (n, 2, 2) walls of the buildings that touch a box."""
        return self._footprints[self._index.touching(low, high)].sides

    def room(self, points: Array) -> Array:
        """Returns the metres to the nearest wall, or 0 inside a building.

        The points should lie within a small area, since all buildings in their box are tested.
        """
        if not len(points):
            return np.zeros(0)
        near = self._footprints[self._index.touching(points.min(axis=0), points.max(axis=0))]
        return np.asarray(self.gaps(points) * (containing_rows(near, points) < 0))


def scatter(
    positions: Array, heading: Array, model: Array | int, ids: Array, size: Array | float = 1.0
) -> Scatter:
    """Returns instances at (n, 3) positions, which are there at every age of the city.

    `heading` holds angles about z, or (n, 3) vectors of unit length in plan, which also tilt the
    instances. `size` is one scale for all, one for each, or (n, 3) for each axis.
    """
    rotations = np.zeros((len(positions), 3), np.float32)
    if heading.ndim == 2:
        rotations[:, 1], rotations[:, 2] = (
            -np.arctan(heading[:, 2]),
            np.arctan2(heading[:, 1], heading[:, 0]),
        )
    else:
        rotations[:, 2] = heading
    scales = np.broadcast_to(
        np.reshape(size, (-1, 1)) if np.ndim(size) < 2 else size, (len(ids), 3)
    )
    model = np.broadcast_to(model, len(ids)).astype(np.int32)
    always = np.tile(np.array([0, NEVER], np.float32), (len(ids), 1))
    return Scatter(
        positions,
        rotations,
        scales.astype(np.float32),
        model,
        uniform_by_id(ids, INSTANCE_SALT),
        always,
    )


def stretched(start: Array, end: Array, model: Array | int, ids: Array, length: float) -> Scatter:
    """Returns models that run `length` metres along +X, stretched between (n, 3) points."""
    step, scales = end - start, np.ones((len(start), 3))
    run = np.hypot(step[:, 0], step[:, 1]).clip(0.01)
    scales[:, 0] = np.hypot(run, step[:, 2]) / length
    return scatter(start, step / run[:, None], model, ids, scales)


def spaced_along(sides: Array, pitch: float, margin: float) -> tuple[Array, Array, Array]:
    """Returns places `pitch` metres apart on (n, 2, 2) sides, with the direction and side of each.

    None is within `margin` metres of an end.
    """
    length, along, _ = frames(sides)
    counts = ((length - 2 * margin) / pitch).clip(0).astype(np.int64)
    side = owners(counts)
    run = margin + (ranks(counts) + 0.5) * pitch
    return sides[side, 0] + along[side] * run[:, None], along[side], side


def lattice(low: Array, high: Array, spacing: float, purpose: str) -> tuple[Array, Array]:
    """Returns (n, 2) points on a jittered grid over a box, and an id for each."""
    return jittered(Raster.covering(low, high, spacing).centres().reshape(-1, 2), spacing, purpose)


def jittered(points: Array, spacing: float, purpose: str) -> tuple[Array, Array]:
    """Returns the points of a grid, each moved at random within its cell, and an id for each.

    Both depend only on a point's place and on the `purpose`.
    """
    ids = keyed_random.ids_at(keyed_random.key(0, purpose), points)
    return points + (
        np.stack(
            [uniform_by_id(ids, TreeSalt.JITTER_X), uniform_by_id(ids, TreeSalt.JITTER_Y)], axis=1
        )
        - 0.5
    ) * 0.9 * spacing, ids


def species(looks: LookMap, points: Array, draw: Array) -> Array:
    """Returns a species of tree for each point and its draw from [0, 1), by the look there."""
    weights = np.array([[look.trees.get(name, 0) for name in NAMES] for look in looks.every])
    return choose(weights[looks.at(points)], draw)


def trees(
    positions: Array,
    kind: Array,
    ids: Array,
    size: Array,
    room: Array | float,
    *,
    planted: Array | None = None,
) -> Scatter:
    """Returns instances of trees, each with its crown narrowed to fit `room` metres of radius.

    `kind` is the species and `size` the scale. Trees that would be too narrow are left out.
    `planted` holds the ages at which they appear.
    """
    width = np.clip(room / RADII[kind], 0, size)
    stature = uniform_by_id(ids, TreeSalt.HEIGHT)
    height = np.sqrt(width * size) * (0.8 + 0.36 * stature)
    depth = width * (1 - 0.25 * (stature * 17 % 1))  # no crown is round
    found = scatter(
        positions - (0, 0, _SUNK),
        2 * np.pi * uniform_by_id(ids, TreeSalt.TURN),
        kind,
        ids,
        np.stack([width, depth, height], 1),
    )
    return (found if planted is None else found.dated(planted, NEVER)).only(
        has_room(kind, size, room)
    )


def has_room(kind: Array, size: Array, room: Array | float) -> Array:
    """Returns which of some `trees` are wide enough to be planted."""
    return np.asarray(np.minimum(room / RADII[kind], size) > _SMALLEST)
