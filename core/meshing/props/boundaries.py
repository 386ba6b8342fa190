"""Makes the hedges, fences and walls around gardens."""

from dataclasses import dataclass

import numpy as np

from ...geometry.containment import containing_rows
from ...geometry.ragged import owners, ranks
from ...geometry.random_kernels import uniform_by_id
from ...model import ground_patterns
from ...model.city import NEVER
from ...model.looks.entries import colours
from ...model.tiles import Coloured, Surface
from ...records import Array, Table
from .. import faces
from ..buildings import walls
from ..buildings.choices import among, choose
from ..look_map import LookMap
from ..roads.roadway import INFLUENCE
from ..salts import PlotSalt
from ..terrain import patch
from ..terrain.cover import Cover, Plots
from ..terrain.tile_surface import Scenery
from . import fence_models, placing
from .fence_models import FENCES

KIND = "fences"

_PIECE = 7.5  # m; the longest one
_SHORTEST = 0.9  # m, of a piece
_OFF_THE_WALL = 0.1  # m
_LOWER = 0.65  # times its height, along the street
_HEDGED = 0.3  # the share of gardens with a hedge, whatever their look has
_FENCED = 0.3  # the share with a fence behind the house, in a look that has hedges
_THICKNESS = {Surface.HEDGE: 0.8, Surface.SIDING: 0.08}  # m, where the look has something else
_ROUGH_TIMBER = colours("655643")[0]
# Factors on the colour of a fence and of a hedge, from garden to garden.
_STAINS = np.array([(0.5, 0.56, 0.66), (0.42, 0.33, 0.27), (0.8, 0.8, 0.8), (0.3, 0.32, 0.36)])
_LEAVES = np.array([(0.7, 0.75, 0.9), (1.0, 1.0, 1.0), (1.4, 1.2, 1.1), (0.9, 0.85, 1.1)])
_WHITE, _PAINTED = (0.42, 0.41, 0.37), 0.4  # the paint of picket fences, and the share that have it
_COPING = (0.07, 0.05)  # m; its height, and how far it stands out from its wall
_IS_HEDGE = np.array([each.is_hedge for each in FENCES.values()])
_HEIGHTS = np.array([each.height for each in FENCES.values()])


@dataclass(frozen=True)
class Pieces(Table):
    """The straight pieces of some gardens' boundaries."""

    plots: Plots  # whose each is
    ends: Array  # (n, 2, 3): on the ground
    outward: Array
    surface: Array  # HEDGE, SIDING for a fence, or what a wall is made of
    tint: Array
    height: Array  # m
    thickness: Array  # m


def gardens_of(cover: Cover, corner: Array) -> Array:
    """Returns the rows of the plots that are gardens with their frontage in a tile."""
    every, rows = cover.plots, cover.parcels.touching(corner - 1, corner + patch.TILE + 1)
    gardens = (every.surface[rows] == Surface.GARDEN) & (every.setback[rows] > 0.5)
    return np.asarray(rows[gardens & patch.holds(corner, every.front[rows])])


def _is_shared(cover: Cover, sides: Array, outward: Array, corner: Array) -> Array:
    """Returns which sides of a tile's gardens have another garden beyond them, from end to end."""
    shares = np.array([0.15, 0.85])[:, None]
    beyond = (sides[:, :1] + shares * (sides[:, 1:] - sides[:, :1]) + outward[:, None]).reshape(
        -1, 2
    )
    rows = cover.parcels.touching(corner - INFLUENCE, corner + patch.TILE + INFLUENCE)
    walled = (cover.plots.surface[rows] == Surface.GARDEN) & (cover.plots.setback[rows] > 0.5)
    return np.asarray(
        (containing_rows(cover.outlines[rows[walled]], beyond) >= 0).reshape(-1, 2).all(axis=1)
    )


def _spans(sides: Array, plots: Plots, front: Array, open_front: Array) -> Array:
    """Returns the (n, 3, 2) stretches of each side that are built, as shares of its length.

    The front leaves gaps for the drive and the path. Where a garden has an `open_front`, its other
    sides begin level with the house.
    """
    (u0, v0), (u1, v1) = plots.local(sides).transpose(1, 2, 0)
    ways, widths = (each[..., None] for each in plots.lot.gates())
    run = np.where(np.abs(u1 - u0) > 0.01, u1 - u0, 0.01)[:, None, None]
    gaps = np.sort((ways + (widths / 2 + 0.3) * (-1, 1) - u0[:, None, None]) / run, axis=2)
    gaps = np.take_along_axis(gaps, np.argsort(gaps[..., :1], axis=1), axis=1).clip(0, 1)
    cuts = np.maximum.accumulate(np.where(front[:, None], gaps.reshape(-1, 4), 1), axis=1)
    spans = np.column_stack([0 * u0, cuts, 1 + 0 * u0]).reshape(-1, 3, 2)
    level = ((plots.setback + 1.5 - v0) / np.where(v1 == v0, 0.01, v1 - v0)).clip(0, 1)
    behind = np.where(
        (v1 >= v0)[:, None], np.column_stack([level, 1 + 0 * u0]), (0, 1) * level[:, None]
    )
    spans[open_front & ~front, 0] = behind[open_front & ~front]
    return spans


def _returns(plots: Plots) -> tuple[Array, Array]:
    """Returns the (n, 2, 2) lines that close back gardens beside their houses, and their plots."""
    ends = plots.returns.reshape(-1, 2) + (_OFF_THE_WALL, -_OFF_THE_WALL)
    own = np.flatnonzero(ends[:, 1] > ends[:, 0])
    on = plots.only(own // 2)
    away = on.setback + ground_patterns.FENCE_LINE
    return np.stack([on.world(along, away) for along in ends[own].T], axis=1), own // 2


def _materials(plots: Plots, front: Array, looks: LookMap) -> tuple[Array, Array, Array]:
    """Returns the surface, the colour and the thickness of the boundary on some plots' sides."""
    usual = np.array([Surface[look.boundary] for look in looks.every])[plots.look]
    tint = np.concatenate([colours(look.boundary_colour) for look in looks.every])[plots.look]
    thickness = np.array([look.boundary_thickness for look in looks.every])[plots.look]
    draw = uniform_by_id(plots.id, PlotSalt.HEDGE)
    surface = np.where(draw < _HEDGED, Surface.HEDGE, usual)
    hedges = looks.in_period("hedges")[plots.look]
    surface[(surface == Surface.HEDGE) & (~hedges | ((draw > 1 - _FENCED) & ~front))] = (
        Surface.SIDING
    )
    shade = uniform_by_id(plots.id, PlotSalt.BOUNDARY_SHADE)
    for kind, colour, factors in (
        (Surface.HEDGE, fence_models.GREEN, _LEAVES),
        (Surface.SIDING, np.where(hedges[:, None], fence_models.TIMBER, _ROUGH_TIMBER), _STAINS),
    ):
        own, other = (surface == kind)[:, None], (surface == kind) & (usual != kind)
        tint = np.where(other[:, None], colour, tint) * np.where(own, among(factors, shade), 1)
        thickness[other] = _THICKNESS[kind]
    brightness = 0.75 + 0.5 * uniform_by_id(plots.id, PlotSalt.BOUNDARY_BRIGHTNESS)
    return surface, tint * brightness[:, None], thickness


def plan(scenery: Scenery, corner: Array) -> Pieces:
    """Returns the boundaries of the gardens whose frontage is in the tile with a given corner."""
    cover, looks = scenery.cover, scenery.looks
    rows = gardens_of(cover, corner)
    outlines = cover.outlines[rows]
    returns, owner = _returns(cover.plots.only(rows))
    sides = np.concatenate([outlines.sides, returns])
    plots = cover.plots.only(rows[np.append(outlines.owner, owner)])
    length, along, outward = faces.frames(sides)
    front = (plots.local(sides)[..., 1].max(axis=1) < 4) & (
        (outward * plots.inward).sum(axis=1) < -0.7
    )
    chance = np.array([look.front_boundary for look in looks.every])[plots.look]
    enclosed = uniform_by_id(plots.id, PlotSalt.FRONT_BOUNDARY) < chance
    enclosed &= plots.path != ground_patterns.ALL_ALONG
    # Of two neighbours, one builds what stands between them.
    own = ~_is_shared(cover, sides, outward, corner) | (outward @ (0.96, 0.28) > 0)
    own[len(outlines.sides) :] = True
    spans = (_spans(sides, plots, front, ~enclosed) * length[:, None, None]).reshape(-1, 2)
    run = (spans[:, 1] - spans[:, 0]) * np.repeat(np.where(front, enclosed, own), 3)
    counts = (np.ceil(run / _PIECE) * (run > _SHORTEST)).astype(np.int64)
    span = owners(counts)
    metres = (
        spans[span, :1] + (ranks(counts)[:, None] + (0, 1)) * (run[span] / counts[span])[:, None]
    )
    side = span // 3
    plots, front, outward = plots.only(side), front[side], outward[side]

    surface, tint, thickness = _materials(plots, front, looks)
    height = np.array([look.boundary_height for look in looks.every])[plots.look]
    height *= 0.75 + 0.45 * uniform_by_id(plots.id, PlotSalt.BOUNDARY_HEIGHT)
    ends = sides[side, :1] + metres[..., None] * along[side, None]
    ends -= (outward * (thickness / 2 + 0.1)[:, None])[:, None]
    ground = scenery.roadway.grading.heights(ends.reshape(-1, 2))[2].reshape(-1, 2)
    ends = faces.at_height(ends, walls.terraced(ground, plots.terrace[:, None]))
    return Pieces(
        plots, ends, outward, surface, tint, height * np.where(front, _LOWER, 1), thickness
    )


def _is_instanced(pieces: Pieces) -> Array:
    return np.isin(pieces.surface, list(_THICKNESS))


def fences(pieces: Pieces, year: int) -> Coloured:
    """Returns an instance for each piece that is a hedge or a fence."""
    own = pieces.only(_is_instanced(pieces))
    ids, hedge = own.plots.id, own.surface == Surface.HEDGE
    weights = np.array([each.weight * (year >= each.first_year) for each in FENCES.values()])
    model = choose(weights * (hedge[:, None] == _IS_HEDGE), uniform_by_id(ids, PlotSalt.FENCE))
    # Every other length of hedge is turned round, so that its lumps do not repeat.
    turned = hedge & (np.sin(own.ends[:, 0, :2] @ (12.9, 78.2)) > 0)
    ends = np.where(turned[:, None, None], own.ends[:, ::-1], own.ends)
    found = placing.stretched(ends[:, 0], ends[:, 1], model, ids, fence_models.LENGTH)
    found.scales[:, 1] = np.where(hedge, own.thickness, own.thickness / _THICKNESS[Surface.SIDING])
    found.scales[:, 2] = own.height * _HEIGHTS[model] / fence_models.HEIGHT
    painted = model == list(FENCES).index("Picket Fence")
    painted &= uniform_by_id(ids, PlotSalt.FENCE_PAINTED) < _PAINTED
    tint = np.where(painted[:, None], _WHITE, own.tint)
    added = tint - np.where(hedge[:, None], fence_models.GREEN, fence_models.TIMBER)
    return Coloured.of(found.dated(own.plots.built, NEVER), added)


def masonry(pieces: Pieces) -> tuple[list[faces.Faces], Array]:
    """Returns the faces of the pieces that are walls, and the age of each owner of those faces.

    Each piece is an owner, from 1 on. Owner 0 has the age NaN, and is left for other faces that
    the caller packs with these.
    """
    own = pieces.only(~_is_instanced(pieces))
    ends, foot = own.ends[..., :2], own.ends[:, [0, 1, 1, 0], 2]
    owner, shown = 1 + np.arange(len(ends)), np.ones((len(ends), 5), bool)
    joined = np.abs(ends[:-1, 1] - ends[1:, 0]).max(axis=1) < 0.001
    shown[:-1, 1] = shown[1:, 3] = ~joined  # all but the ends at which two pieces meet
    # Walls that meet at a corner differ a little in height, or their tops would be coplanar.
    top = foot + (own.height + 0.02 * own.outward[:, 0] + 0.03 * own.outward[:, 1])[:, None]
    found = []
    for proud, low, high, surface, tint in (
        (0.0, foot - 0.5, top - _COPING[0] / 2, own.surface, own.tint),
        (_COPING[1], top - _COPING[0], top, 0 * owner + Surface.CONCRETE, 1.15 * own.tint),
    ):
        half = (own.outward * (own.thickness[:, None] / 2 + proud))[:, None]
        ring = np.concatenate([ends + half, (ends - half)[:, ::-1]], axis=1)
        ring += (
            proud
            * faces.frames(ends)[1][:, None]
            * (shown[:, [3, 1, 1, 3]] * (-1, 1, 1, -1))[..., None]
        )
        rings = faces.at_height(ring, low), faces.at_height(ring, high)
        found.append(faces.solids(*rings, surface, owner, tint, shown=shown))
    return found, np.append(np.float32(np.nan), own.plots.built)
