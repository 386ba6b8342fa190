"""The roads, pavements, plots, water and graded land of one tile."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from ..city import offsets
from ..records import Array
from ..site.surface import TopSurface
from ..tiles import Anchors, Surface, Tile
from . import bridges, faces, mosaic
from .cover import Cover
from .grading import KERB, Grading
from .patch import TILE, Patch

_STEP = 20.0  # m; the longest straight piece of an outline
_HEADROOM = 0.8  # m that the ground keeps below a deck
_ONE_LEVEL = 3.0  # m; a road this near a deck's height runs onto it, not under it
_SKIRT = 2.0  # m that the land hangs down at its rim, to hide any crack against the terrain


@dataclass(frozen=True)
class Scenery:
    """What all tiles are cut from."""

    surface: TopSurface
    patch: Patch
    cover: Cover
    grading: Grading


def city_tile(scenery: Scenery, corner: Array, label: str) -> list[Tile]:
    cover, grading = scenery.cover, scenery.grading
    box = shapely.box(*corner, *(corner + TILE))
    paving, parcels = cover.paving(box), cover.parcels_near(box)
    outlines = [
        *vars(paving).values(),
        cover.water,
        *cover.parcels[parcels],
    ]
    points, edges = scenery.patch.points_in(corner), scenery.patch.edges_in(corner)
    shapely.prepare(paving.paved)
    points = points[~shapely.contains_xy(paving.paved, *points.T)]
    lines = shapely.segmentize(
        [*shapely.get_rings(shapely.get_parts(outlines)), *shapely.linestrings(edges)], _STEP
    )
    lines = shapely.clip_by_rect(lines, *box.bounds)
    pieces = mosaic.create(np.append(lines, shapely.segmentize(box.exterior, _STEP)), points)

    courtyards = cover.courtyards_near(box)
    plot = np.append(parcels, -1)[pieces.holder(cover.parcels[parcels])]
    courtyard = np.append(courtyards + len(cover.parcels), -1)[
        pieces.holder(cover.courtyards[courtyards])
    ]
    plot = np.where(plot >= 0, plot, courtyard)
    road, aloft, ground = (height[pieces.triangles] for height in grading.heights(pieces.points))
    driven, spanned = pieces.within(paving.carriageway), pieces.within(paving.spans)
    paved = driven | pieces.within(paving.paved)
    one_level = paved & (np.abs(aloft - road)[:, 0] < _ONE_LEVEL)
    boarding = spanned & one_level
    deck_driven = (spanned & pieces.within(paving.deck_carriageway)) | (boarding & driven)
    decked = (spanned & pieces.within(paving.deck)) | boarding | deck_driven
    driven, paved = driven & ~boarding, paved & ~boarding
    beside = ~decked & ~one_level
    surface = np.select(
        [driven, paved, pieces.within(cover.water), plot >= 0],
        [Surface.ASPHALT, Surface.PAVEMENT, Surface.WATER, cover.surface[plot]],
        Surface.LAND,
    )

    water = grading.water(pieces.points)[pieces.triangles]
    levels = np.stack([road, road + KERB, water, np.minimum(ground, aloft - _HEADROOM), ground])
    level = np.select(
        [
            *(surface == kind for kind in (Surface.ASPHALT, Surface.PAVEMENT, Surface.WATER)),
            spanned,
        ],
        range(4),
        4,
    )
    height = levels[level, np.arange(len(level))]
    corners = faces.at_height(pieces.points[pieces.triangles], height)
    under = scenery.surface.locate(pieces.probes)[0][pieces.region]
    present = scenery.patch.replaced[under] | paved

    def of(*kinds: Surface) -> faces.Faces:
        chosen = present & np.isin(surface, kinds)
        return faces.uniform(corners[chosen], surface[chosen], plot[chosen])

    deck, structure = bridges.decks(pieces, aloft, deck_driven, decked, beside)
    built = of(Surface.PAVEMENT, Surface.GARDEN, Surface.YARD, Surface.PARK)
    origin = np.append(corner, 0)
    tiles = [
        faces.pack(f"Roads {label}", "roads", origin, [of(Surface.ASPHALT), deck]),
        faces.pack(
            f"Ground {label}",
            "ground",
            origin,
            [built, _steps(pieces, level, height, present)],
            {"cb_random": cover.random},
        ),
        faces.pack(f"Water {label}", "water", origin, [of(Surface.WATER)]),
        faces.pack(f"Bridges {label}", "props", origin, structure),
    ]
    land = present & (surface == Surface.LAND)
    tiles[1] = replace(tiles[1], smooth=True)
    return [
        *map(faces.seal, tiles),
        _land(f"Land {label}", origin, scenery, pieces, corners, land, present),
    ]


def apron(scenery: Scenery) -> list[Tile]:
    """What is left of the replaced faces beyond the city's tiles: plain terrain."""
    patch = scenery.patch
    covered = shapely.union_all(shapely.box(*patch.tiles.T, *(patch.tiles + TILE).T))
    lines = shapely.linestrings(patch.edges)
    shapely.prepare(covered)
    lines = shapely.difference(lines[~shapely.covers(covered, lines)], covered)
    if not len(lines):
        return []
    loose = patch.points[~shapely.intersects_xy(covered, *patch.points.T)]
    pieces = mosaic.create(np.append(lines, shapely.segmentize(covered.boundary, _STEP)), loose)
    corners = faces.at_height(pieces.points, scenery.grading.heights(pieces.points)[2])[
        pieces.triangles
    ]
    present = patch.replaced[scenery.surface.locate(pieces.probes)[0]][pieces.region]
    origin = np.append(patch.tiles[0], 0)
    return [
        _land("Land", origin, scenery, pieces, corners, present & ~pieces.within(covered), present)
    ]


def _steps(pieces: mosaic.Mosaic, level: Array, height: Array, present: Array) -> faces.Faces:
    """A wall wherever neighbouring triangles differ in height: kerbs, quays and abutments."""
    parted = (pieces.across > np.arange(len(height))[:, None]) & (
        level[pieces.across] != level[:, None]
    )
    triangle, side = np.nonzero(parted & present[:, None])
    other, ends = pieces.across[triangle, side], pieces.sides(triangle, side)
    mine = np.stack([height[triangle, side], height[triangle, (side + 1) % 3]], axis=1)
    theirs = np.take_along_axis(
        height[other], (pieces.triangles[other, None] == ends[..., None]).argmax(2), 1
    )
    step = present[other] & (np.abs(mine - theirs).max(axis=1) > 1e-3)
    return faces.uniform(
        faces.upright(pieces.points[ends[step]], theirs[step], mine[step]), Surface.CONCRETE
    )


def _land(
    name: str,
    origin: Array,
    scenery: Scenery,
    pieces: mosaic.Mosaic,
    corners: Array,
    land: Array,
    present: Array,
) -> Tile:
    """Land that takes the terrain's own look, and so knows where on the terrain it lies."""
    triangle, side = np.nonzero(land[:, None] & ~np.append(present, True)[pieces.across])
    rim = np.stack([corners[triangle, side], corners[triangle, (side + 1) % 3]], axis=1)
    outward = (rim[:, 1, 1::-1] - rim[:, 0, 1::-1]) * (1, -1)
    beyond = rim[..., :2].mean(axis=1) + 0.2 * outward / np.linalg.norm(
        outward, axis=1, keepdims=True
    )
    rim = rim[scenery.surface.locate(beyond)[0] >= 0]  # not at the terrain's own edge
    skirt = faces.upright(rim[..., :2], rim[..., 2] - _SKIRT, rim[..., 2])
    tile = faces.pack(
        name,
        "ground",
        origin,
        [faces.uniform(part, Surface.LAND) for part in (corners[land], skirt)],
    )
    if not len(tile.sizes):
        return tile
    points = tile.positions[:, :2] + origin[:2]
    under, weights, _ = scenery.surface.locate(points)
    middles = np.add.reduceat(points[tile.corners], offsets(tile.sizes)[:-1]) / tile.sizes[:, None]
    face_under = np.maximum(scenery.surface.locate(middles)[0], 0)
    # A vertex that rounding put off the terrain borrows from one of its faces.
    borrowed = np.zeros_like(under)
    borrowed[tile.corners] = np.repeat(face_under, tile.sizes)
    weights[under < 0] = 1 / 3
    return faces.seal(tile, Anchors(np.where(under < 0, borrowed, under), weights, face_under))
