"""Makes the upright faces between the levels of a tile's ground: kerbs, walls and quays."""

import numpy as np

from ...geometry import shapes
from ...geometry.proximity import any_within
from ...model.tiles import Surface
from ...records import Array
from .. import faces
from ..roads.paving import KERB_STEP
from .tile_surface import Level, Scenery, TileSurface

_HIGHEST_KERB = 0.35  # m; a higher step is a wall
_RAILED_FROM = 1.0  # m of drop
_STONE, _IRON = (0.36, 0.33, 0.28), (0.025, 0.028, 0.03)
_KERB = (0.115, 0.105, 0.09)  # its face, which tyres and spray have blackened
_COPING = 0.35  # m high
_TIDES = (0.8, 1.6)  # m above the water, up to which a wall has weed, and is damp
_COURSES = (  # of a quay's wall, from the bottom up
    (Surface.RETAINING_WALL, (0.03, 0.036, 0.022)),
    (Surface.RETAINING_WALL, (0.1, 0.092, 0.07)),
    (Surface.RETAINING_WALL, (0.23, 0.205, 0.165)),
    (Surface.CONCRETE, (0.36, 0.34, 0.3)),
)


def walls(tile_surface: TileSurface, scenery: Scenery) -> list[faces.Faces]:
    """Returns a wall wherever neighbouring triangles differ in height, as at kerbs and quays."""
    pieces, level, height, present = (
        tile_surface.pieces,
        tile_surface.level,
        tile_surface.corners[..., 2],
        tile_surface.present,
    )
    parted = (pieces.across > np.arange(len(height))[:, None]) & (
        level[pieces.across] != level[:, None]
    )
    triangle, side = np.nonzero(parted & present[:, None])
    other, ends = pieces.across[triangle, side], pieces.sides(triangle, side)
    mine = np.stack([height[triangle, side], height[triangle, (side + 1) % 3]], axis=1)
    theirs = np.take_along_axis(
        height[other], (pieces.triangles[other, None] == ends[..., None]).argmax(2), 1
    )
    rise = np.maximum(*np.abs(mine - theirs).T)
    levels = np.stack([level[triangle], level[other]])
    portal = (levels == Level.OVER_A_TUNNEL).any(axis=0) & (levels <= Level.TRACKBED).any(axis=0)
    step = present[other] & (rise > 1e-3) & ~(portal & (rise > _HIGHEST_KERB))
    on_plots = np.maximum(tile_surface.plot[triangle], tile_surface.plot[other]) >= 0
    surface = np.where(on_plots | (rise > _HIGHEST_KERB), Surface.RETAINING_WALL, Surface.CONCRETE)
    plan, mine, theirs, surface = pieces.points[ends[step]], mine[step], theirs[step], surface[step]
    shore = (
        (levels[:, step] == Level.QUAY).any(axis=0) & (rise[step] > _RAILED_FROM) & ~on_plots[step]
    )
    shore &= scenery.roadway.site.shore.sample(plan.mean(axis=1)) < 0
    quads = faces.upright(plan[~shore], theirs[~shore], mine[~shore])
    tints = np.where(surface[~shore, None] == Surface.CONCRETE, _KERB, _STONE)
    plain = faces.uniform(quads, surface[~shore], cb_tint=tints)
    if not shore.any():
        return [plain]
    plan, mine, theirs = plan[shore], mine[shore], theirs[shore]
    turned = mine[:, 0] < theirs[:, 0]
    top, foot = np.maximum(mine, theirs), np.minimum(mine, theirs)
    for each in (plan, top, foot):
        each[turned] = each[turned, ::-1]
    water = scenery.roadway.grading.water(plan.reshape(-1, 2)).reshape(-1, 2)
    return [plain, *_quay_wall(plan, foot, top, water), _quay_railing(plan, top, scenery)]


def _quay_wall(plan: Array, foot: Array, top: Array, water: Array) -> list[faces.Faces]:
    """Returns a wall that the tide has stained, with a coping.

    `plan` holds (n, 2, 2) segments with the water to their right, and the rest (n, 2) heights.
    """
    coping = np.maximum(top - _COPING, foot)
    tides = (np.clip(water + height, foot, coping) for height in _TIDES)
    bounds = [foot, *tides, coping, top]
    return [
        faces.uniform(faces.upright(plan, low, high), surface, cb_tint=tint)
        for low, high, (surface, tint) in zip(bounds, bounds[1:], _COURSES, strict=False)
    ]


def _quay_railing(plan: Array, top: Array, scenery: Scenery) -> faces.Faces:
    """Returns the railing on such a wall. A dock has none, and it is open at the head of steps."""
    middles, quads = plan.mean(axis=1), faces.upright(plan, top, top + 1.0)
    railed = ~shapes.within(scenery.cover.shores.docks, middles)
    return railing(quads[railed & ~any_within(scenery.stairheads, middles, KERB_STEP / 2)])


def railing(quads: Array, tint: tuple[float, float, float] = _IRON) -> faces.Faces:
    """Returns upright quads as a railing, whose pattern fills their height."""
    uv = faces.from_foot(quads)
    uv[..., 1] = (0, 0, 1, 1)
    return faces.uniform(quads, Surface.RAILING, uv=uv, cb_tint=tint)
