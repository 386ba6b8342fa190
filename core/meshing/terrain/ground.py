"""The roads, pavements, plots, water and graded land of one tile, as meshes."""

from collections.abc import Callable

import numpy as np
import shapely

from ...geometry import random_kernels, shapes
from ...geometry.ragged import offsets
from ...model.tiles import BUILT, Anchors, Surface, Tile
from ...records import Array
from ...roads.grading import untouched
from ...site.surface import TopSurface
from ...site.survey import Site
from .. import faces
from ..roads.roadway import Roadway
from ..salts import PlotSalt
from . import decks, triangulation
from .patch import Patch
from .tile_surface import STEP, Scenery, TileSurface

_SKIRT = 2.0  # m that the land hangs down at its rim, to hide any crack against the terrain
_HIGHEST_KERB = 0.35  # m; a higher step is a wall
_LAWNS = (Surface.GARDEN, Surface.PARK)
_STONE = (0.36, 0.33, 0.28)


def tiles(
    scenery: Scenery, floor: TileSurface, label: str, origin: Array, glow: Callable[[Array], Array]
) -> list[Tile]:
    """`glow` gives the light of the street lamps at points."""
    surface, corners, plots = floor.surface, floor.corners, scenery.cover.plots
    roadway = scenery.roadway

    def of(kind: Surface) -> Array:
        return np.flatnonzero(floor.present & (surface == kind))

    def paving(triangles: Array, kind: Surface) -> faces.Faces:
        uv = _along_roads(roadway, triangles, origin) if len(triangles) else None
        return faces.uniform(triangles, kind, uv=uv)

    def lit(name: str, role: str, parts: list[faces.Faces], *, aloft: bool = False) -> Tile:
        tile = faces.pack(f"{name} {label}", role, origin, parts, {BUILT: built}, uv=True)
        if not len(tile.sizes):
            return tile
        tile = roadway.ages.dated(tile if aloft else roadway.ages.regraded(tile, roadway.grading))
        return faces.seal(
            tile, glow=glow(tile.positions + origin), smooth=np.isin(tile.surface, _LAWNS)
        )

    own, quay = np.flatnonzero(floor.present & (floor.plot >= 0)), of(Surface.PLAZA)
    on, quay = plots.only(floor.plot[own]), quay[floor.plot[quay] < 0]
    salts = PlotSalt.DRYNESS, PlotSalt.BRIGHTNESS
    tone = np.stack([random_kernels.uniform_by_id(on.id, salt) for salt in salts], axis=1)
    dryness = 1 + tone[:, :1] * (0.26, 0.1, 0.16) - 0.12
    tint = (
        np.where(surface[own, None] == Surface.GARDEN, dryness * (0.8 + 0.22 * tone[:, 1:]), 1)
        * on.tint
    )
    tint = np.where(np.isin(surface[own, None], _LAWNS), tint, 0.7 + 0.6 * tone[:, 1:])
    uv, built = on.local(corners[own, :, :2]), np.append(np.float32(np.nan), on.built)
    carriageway, footway, structure = decks.decks(floor)
    ground = [
        paving(corners[of(Surface.PAVEMENT)], Surface.PAVEMENT),
        faces.uniform(
            corners[own], surface[own], 1 + np.arange(len(own)), uv, cb_tint=tint, cb_lot=on.layout
        ),
        faces.uniform(
            corners[quay], Surface.PLAZA, uv=(corners[quay] - origin)[..., :2], cb_tint=1
        ),
        _steps(floor),
    ]
    land = floor.present & (surface == Surface.LAND)
    graded = _land(
        f"Land {label}", origin, scenery.surface, floor.pieces, corners, land, floor.present
    )
    water = [faces.uniform(corners[of(Surface.WATER)], Surface.WATER)]
    return [
        lit("Roads", "roads", [paving(corners[of(Surface.ASPHALT)], Surface.ASPHALT)]),
        lit("Decks", "roads", [paving(carriageway, Surface.ASPHALT)], aloft=True),
        lit("Ground", "ground", ground),
        lit("Bridges", "props", [paving(footway, Surface.PAVEMENT), *structure], aloft=True),
        faces.seal(faces.pack(f"Water {label}", "water", origin, water)),
        faces.seal(
            roadway.ages.regraded(graded, roadway.grading), _anchors(graded, scenery.surface)
        ),
    ]


def _along_roads(roadway: Roadway, triangles: Array, origin: Array) -> Array:
    """UVs in metres: along the nearest road, and outwards from its kerb."""
    middles = (triangles[:, 0] + triangles[:, 1] + triangles[:, 2]) / 3
    row = roadway.kerbs.gaps(middles)[1]
    start, end = roadway.roads.steps[0].take(row, axis=0)[..., :2].transpose(1, 0, 2)
    dx, dy = ((end - start) / np.linalg.norm(end - start, axis=1, keepdims=True)).T[..., None]
    x, y = triangles[..., 0] - origin[0], triangles[..., 1] - origin[1]
    aside = (x - (start - origin[:2])[:, :1]) * dy - (y - (start - origin[:2])[:, 1:]) * dx
    aside *= np.sign(aside[:, :1] + aside[:, 1:2] + aside[:, 2:])
    return np.stack([x * dx + y * dy, aside - roadway.kerbs.radius[row, None]], axis=-1)


def apron(site: Site, patch: Patch, edges: Array, vertices: Array) -> list[Tile]:
    """What is left of the replaced faces beyond the city's tiles: plain terrain."""
    covered = shapely.union_all(shapely.box(*patch.tiles.T, *(patch.tiles + patch.size).T))
    lines = shapely.linestrings(edges)
    shapely.prepare(covered)
    lines = shapely.difference(lines[~shapely.covers(covered, lines)], covered)
    if not len(lines):
        return []
    loose = vertices[~shapely.intersects_xy(covered, *vertices.T)]
    lines = np.append(lines, shapely.segmentize(covered.boundary, STEP))
    pieces = triangulation.create(triangulation.segments(lines), loose)
    corners = faces.at_height(pieces.points, untouched(site, pieces.points))[pieces.triangles]
    present = patch.cut.replaced[site.surface.locate(pieces.probes)[0]][pieces.region]
    beyond = present & ~pieces.within(shapes.regions([covered])[0])
    tile = _land(
        "Land", np.append(patch.tiles[0], 0), site.surface, pieces, corners, beyond, present
    )
    return [faces.seal(tile, _anchors(tile, site.surface))]


def _steps(floor: TileSurface) -> faces.Faces:
    """A wall wherever neighbouring triangles differ in height: kerbs, terraces and quays."""
    pieces, level, height, present = floor.pieces, floor.level, floor.corners[..., 2], floor.present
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
    step = present[other] & (rise > 1e-3)
    on_plots = np.maximum(floor.plot[triangle], floor.plot[other]) >= 0
    surface = np.where(on_plots | (rise > _HIGHEST_KERB), Surface.RETAINING_WALL, Surface.CONCRETE)
    quads = faces.upright(pieces.points[ends[step]], theirs[step], mine[step])
    return faces.uniform(quads, surface[step], cb_tint=_STONE)


def _land(
    name: str,
    origin: Array,
    surface: TopSurface,
    pieces: triangulation.Triangulation,
    corners: Array,
    land: Array,
    present: Array,
) -> Tile:
    triangle, side = np.nonzero(land[:, None] & ~np.append(present, True)[pieces.across])
    rim = np.stack([corners[triangle, side], corners[triangle, (side + 1) % 3]], axis=1)
    outward = (rim[:, 1, 1::-1] - rim[:, 0, 1::-1]) * (1, -1)
    beyond = rim[..., :2].mean(axis=1) + 0.2 * outward / np.linalg.norm(
        outward, axis=1, keepdims=True
    )
    rim = rim[surface.locate(beyond)[0] >= 0]  # not at the terrain's own edge
    skirt = faces.upright(rim[..., :2], rim[..., 2] - _SKIRT, rim[..., 2])
    return faces.pack(
        name,
        "ground",
        origin,
        [faces.uniform(part, Surface.LAND) for part in (corners[land], skirt)],
    )


def _anchors(tile: Tile, surface: TopSurface) -> Anchors | None:
    """Land takes the terrain's own look, and so must know where on the terrain it lies."""
    if not len(tile.sizes):
        return None
    points = tile.positions[:, :2] + tile.origin[:2]
    under, weights, _ = surface.locate(points)
    middles = np.add.reduceat(points[tile.corners], offsets(tile.sizes)[:-1]) / tile.sizes[:, None]
    face_under = np.maximum(surface.locate(middles)[0], 0)
    # A vertex that rounding put off the terrain borrows from one of its faces.
    borrowed = np.zeros_like(under)
    borrowed[tile.corners] = np.repeat(face_under, tile.sizes)
    weights[under < 0] = 1 / 3
    return Anchors(np.where(under < 0, borrowed, under), weights, face_under)
