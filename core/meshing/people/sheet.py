"""Makes one mesh that holds every figure in every pose, as a flip book for Geometry Nodes.

A figure faces +X, with its origin on the ground under its pelvis. Model `figure * POSES + pose` is
a near one. The distant figure follows those, from `FIGURES * POSES` on: DISTANT_STEPS walking
poses, one standing and one sitting.
"""

from functools import lru_cache

import numpy as np

from ...model.textiles import TEXTILE
from ...model.tiles import GREY, MODULE, Tile
from ...records import Array
from .. import faces
from . import bodies, folds, outfits, parts, poses, skeleton

FIGURES = outfits.FIGURES
STEPS, STANDING, SITTING = 24, 3, 1  # poses, in this order; the steps are those of one stride
POSES = STEPS + STANDING + SITTING
DISTANT_STEPS = 8
STRIDE = 1.4  # m that a figure covers with two steps, at a scale of 1
SEAT = 0.45  # m above the origin of a sitting figure
_BEARINGS = (
    poses.Bearing(swing=1.1, stoop=9, tilt=1.5, gaze=14, nod=-8, splay=1.4),
    poses.Bearing(swing=1.0, stoop=3, tilt=-3, gaze=-28, nod=-2, splay=0.6, sway=1.5),
    poses.Bearing(swing=1.1, stoop=5, tilt=-3, gaze=10, nod=-10, splay=1.2),
    poses.Bearing(swing=0.7, stoop=5, tilt=1.5, gaze=32, nod=-5, splay=0.6, sway=1.6),
    poses.Bearing(swing=0.7, stoop=8, tilt=1, gaze=-8, splay=1.3),
    poses.Bearing(swing=1.1, stoop=2, tilt=-2, gaze=-16, nod=0, splay=0.5, sway=1.5),
    poses.Bearing(swing=0.8, stoop=11, tilt=2, gaze=22, nod=-10, splay=1.7),
    poses.Bearing(swing=0.9, stoop=9, tilt=4, gaze=-8, nod=-12, splay=1.1, sway=1.2),
    poses.Bearing(swing=0.9, stoop=10, tilt=-1.5, gaze=-20, nod=-14, splay=1.5),
    poses.Bearing(swing=0.8, stoop=6, tilt=2, gaze=-6, splay=0.8, sway=1.3),
    poses.Bearing(swing=1.2, stoop=6, tilt=2.5, gaze=38, nod=-1, splay=1.1),
    poses.Bearing(swing=1.25, stoop=5, tilt=-2, gaze=-34, nod=-4, splay=1.6),
)


def of_year(year: float) -> Tile:
    """Returns the mesh of the people of a year, whose faces say which model they belong to."""
    return _of_period(outfits.period(year))


def _matrices(outfit: outfits.Outfit, number: int, steps: int, standing: int) -> Array:
    """Returns the bones of a figure in all its poses. Its number varies its bearing."""
    is_laden = outfit.bag in (outfits.Bag.CASE, outfits.Bag.BASKET, outfits.Bag.CARRIER)
    girth = outfit.ease + 0.035 * outfit.stoutness
    bearing = _BEARINGS[number]._replace(hands=outfit.hands, is_laden=is_laden, girth=girth)
    every = [
        poses.walking(steps, STRIDE / outfit.size, bearing),
        poses.standing(skeleton.SIDES[number // 2 % 2], bearing)[:standing],
        poses.sitting(SEAT / outfit.size, bearing),
    ]
    return outfit.size * np.concatenate(every)


@lru_cache(2)
def _of_period(period: int) -> Tile:
    figures = [
        (bodies.figure(outfit, number), _matrices(outfit, number, STEPS, STANDING))
        for number, outfit in enumerate(outfits.OUTFITS[period])
    ]
    figures.append((bodies.distant(), _matrices(outfits.Outfit(size=1), 0, DISTANT_STEPS, 1)))
    positions: list[Array] = []
    corners, stuffs, uvs, marks, counts = [], [], [], [], []
    for mesh, matrices in figures:
        firsts = sum(map(len, positions)) + len(mesh.points) * np.arange(len(matrices))
        posed = skeleton.skinned(mesh.points, mesh.weights, matrices)
        positions.append(posed.reshape(-1, 3).astype(np.float32))
        corners.append((firsts[:, None] + mesh.quads.ravel()).ravel().astype(np.int32))
        stuffs.append(np.tile(mesh.stuff.astype(np.float32), (len(matrices), 1)))
        uvs.append(np.tile(mesh.uv.reshape(-1, 2).astype(np.float32), (len(matrices), 1)))
        marks.append(folds.in_poses(mesh, posed, matrices).reshape(-1, 3))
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
            TEXTILE: stuff[:, parts.KIND].copy(),
        },
        uv=np.concatenate(uvs),
        folds=np.concatenate(marks),
        smooth=np.ones(len(stuff), bool),
    )
    return faces.seal(tile)
