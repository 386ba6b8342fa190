"""Makes one mesh that holds every figure in every pose, as a flip book for Geometry Nodes.

A figure faces +X, with its origin on the ground under its pelvis. Model `figure * POSES + pose` is
a near one. The distant figure follows those, from `FIGURES * POSES` on: DISTANT_STEPS walking
poses, one standing and one sitting.
"""

from functools import lru_cache

import numpy as np

from ...model.tiles import GREY, MODULE, Tile
from ...records import Array
from .. import faces
from . import bodies, outfits, parts, poses, skeleton

FIGURES = 8  # in every year
STEPS, STANDING, SITTING = 24, 3, 1  # poses, in this order; the steps are those of one stride
POSES = STEPS + STANDING + SITTING
DISTANT_STEPS = 8
STRIDE = 1.4  # m that a figure covers with two steps, at a scale of 1
SEAT = 0.45  # m above the origin of a sitting figure
# For each figure, the first four fields of its Bearing: swing, stoop, tilt and gaze.
_BEARINGS = (
    (1.0, 7, 1, 8),
    (0.9, 3, -2.5, -22),
    (1.1, 4, -2, 6),
    (0.7, 4, 1.5, 26),
    (0.8, 7, 1, -6),
    (1.0, 2, -1.5, -14),
    (0.8, 8, 2, 18),
    (0.9, 6, 3, -5),
)


def of_year(year: float) -> Tile:
    """Returns the mesh of the people of a year, whose faces say which model they belong to."""
    return _of_period(outfits.period(year))


def _matrices(outfit: outfits.Outfit, number: int, steps: int, standing: int) -> Array:
    """Returns the bones of a figure in all its poses. Its number varies its bearing."""
    is_laden = outfit.bag in (outfits.Bag.CASE, outfits.Bag.BASKET, outfits.Bag.CARRIER)
    swing, stoop, tilt, gaze = _BEARINGS[number]
    bearing = poses.Bearing(swing, stoop, tilt, gaze, outfit.hands, is_laden)
    every = [
        poses.walking(steps, STRIDE / outfit.size, bearing),
        poses.standing(skeleton.SIDES[number // 2 % 2], bearing)[:standing],
        poses.sitting(SEAT / outfit.size),
    ]
    return outfit.size * np.concatenate(every)


@lru_cache(2)
def _of_period(period: int) -> Tile:
    figures = [
        (bodies.figure(outfit), _matrices(outfit, number, STEPS, STANDING))
        for number, outfit in enumerate(outfits.OUTFITS[period])
    ]
    figures.append((bodies.distant(), _matrices(outfits.Outfit(size=1), 0, DISTANT_STEPS, 1)))
    positions: list[Array] = []
    corners, stuffs, uvs, counts = [], [], [], []
    for mesh, matrices in figures:
        firsts = sum(map(len, positions)) + len(mesh.points) * np.arange(len(matrices))
        posed = skeleton.skinned(mesh.points, mesh.weights, matrices)
        positions.append(posed.reshape(-1, 3).astype(np.float32))
        corners.append((firsts[:, None] + mesh.quads.ravel()).ravel().astype(np.int32))
        stuffs.append(np.tile(mesh.stuff.astype(np.float32), (len(matrices), 1)))
        # The UVs are metres on the figure at rest, so that folds stay where they are on the cloth.
        uv = mesh.points[mesh.quads.ravel()] @ np.array([(0.8, 0.25), (0.8, 0), (0, 1)])
        uvs.append(np.tile(uv.astype(np.float32), (len(matrices), 1)))
        counts += [len(mesh.quads)] * len(matrices)
    stuff = np.concatenate(stuffs)
    shares = np.ascontiguousarray(stuff[:, parts.SHARES])
    tile = Tile(
        name="CityBrush People",
        role="props",
        origin=np.zeros(3),
        positions=np.concatenate(positions),
        corners=np.concatenate(corners),
        sizes=np.full(len(stuff), 4, np.int32),
        surface=stuff[:, parts.SURFACE].astype(np.int8),
        attributes={
            MODULE: np.repeat(np.arange(len(counts), dtype=np.int32), counts),
            "cb_tint": stuff[:, parts.TINT] + GREY * shares.sum(axis=1, keepdims=True),
            "cb_shares": shares,
        },
        uv=np.concatenate(uvs),
        smooth=np.ones(len(stuff), bool),
    )
    return faces.seal(tile)
