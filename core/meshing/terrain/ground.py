"""Makes the meshes of one tile's roads, pavements, plots, water and graded land.

This is the last step for the ground. `tile_surface` has decided where each triangle lies and what
it is made of; here they get UVs, attributes and the walls between them, and are sorted into meshes.
"""

from collections.abc import Callable

import numpy as np
import shapely

from ...geometry import bins, random_kernels, shapes
from ...geometry.proximity import Proximity
from ...geometry.ragged import offsets
from ...model.ground_patterns import DRIVE_WIDTH
from ...model.road_classes import PAVEMENT, RoadClass
from ...model.tiles import BUILT, Anchors, Surface, Tile
from ...records import Array
from ...roads.grading import untouched
from ...site.surface import TopSurface
from ...site.survey import Site
from .. import faces
from ..roads import period_surfaces
from ..roads.roadway import Roadway
from ..salts import PlotSalt
from . import decks, sea, steps, triangulation
from .cover import Cover, Plots
from .patch import Patch
from .tile_surface import STEP, Scenery, TileSurface

_SKIRT = 2.0  # m that the land hangs down at its rim, to hide any crack against the terrain
_QUAY = (0.42, 0.44, 0.42)  # a factor on the colour of a square, for stone that is often wet
_CESS = 5.0  # the u and the v of the ground beside the ballast, which is far from any rail
_UNTILLED = (22.0, 42.0)  # m from a plot, between which rough grass gives way to fields
_OFF_THE_PAVEMENT = 2.5  # m by which a gate may miss it, on a bend
_BEYOND_THE_RIM = 0.2  # m from a turning circle's pavement, from where its street's begins
_FAR_ALONG = 1e5  # m; the u of a gate that is elsewhere
_LAWNS = (Surface.GARDEN, Surface.PARK)
_SMOOTH = (*_LAWNS, Surface.SAND)


def tiles(
    scenery: Scenery,
    tile_surface: TileSurface,
    label: str,
    origin: Array,
    glow: Callable[[Array], Array],
) -> list[Tile]:
    """Returns the meshes of one tile's roads, decks, plots, bridges, water and land.

    Some may be empty. `label` ends their names, and `glow` gives the street lamps' light at points.
    """
    surface, corners, plots = tile_surface.surface, tile_surface.corners, scenery.cover.plots
    roadway, looks, finishes = scenery.roadway, scenery.looks, scenery.finishes

    def of(kind: Surface) -> Array:
        return np.flatnonzero(tile_surface.present & (surface == kind))

    def paving(triangles: Array, kind: Surface) -> faces.Faces:
        if not len(triangles):
            return faces.uniform(triangles, kind)
        step = _steps_of(scenery, triangles, kind)
        made_of = finishes.surface[roadway.roads.steps[1][step]]
        made_of = period_surfaces.FOOTWAY[made_of] if kind == Surface.PAVEMENT else made_of
        uv, side = _along_roads(roadway, triangles, step, origin)
        if scenery.at_envelope:
            return faces.uniform(triangles, made_of, uv=uv)
        if kind == Surface.PAVEMENT:
            uv = _round_circles(roadway, triangles, step, uv)
            return faces.uniform(
                triangles, made_of, 0, uv, **_verges(scenery, triangles, step, origin)
            )
        middle, inner, width = finishes.wheel_paths[roadway.roads.steps[1][step]].T
        lanes = np.stack([side * middle - roadway.kerbs.radius[step], inner, width], axis=1)
        _mark_circles(roadway, step, origin, lanes)
        return faces.uniform(triangles, made_of, uv=uv, cb_lanes=lanes)

    def lit(name: str, role: str, parts: list[faces.Faces], *, aloft: bool = False) -> Tile:
        tile = faces.pack(f"{name} {label}", role, origin, parts, {BUILT: built}, uv=True)
        if not len(tile.sizes):
            return tile
        tile = roadway.ages.dated(tile if aloft else roadway.ages.regraded(tile, roadway.grading))
        return faces.seal(
            tile, glow=glow(tile.positions + origin), smooth=np.isin(tile.surface, _SMOOTH)
        )

    own, quay = np.flatnonzero(tile_surface.present & (tile_surface.plot >= 0)), of(Surface.PLAZA)
    on, quay = plots.only(tile_surface.plot[own]), quay[tile_surface.plot[quay] < 0]
    tint = _plot_tints(on, surface[own])
    uv, built = on.local(corners[own, :, :2]), np.append(np.float32(np.nan), on.built)
    lot = np.stack([on.drive, on.path, on.setback], axis=1)
    carriageway, footway, structure = decks.decks(tile_surface, looks)
    carriageway[..., 2] += finishes.fill(roadway, carriageway)
    of_plots = period_surfaces.of_plots(surface[own], looks, on.look)
    of_quays = period_surfaces.of_plots(surface[quay], looks, looks.at(corners[quay, 0, :2]))
    pavement, bed = corners[of(Surface.PAVEMENT)], corners[of(Surface.BALLAST)]
    beach = corners[of(Surface.SAND)]
    walked = _are_on_pedestrian_streets(roadway, pavement)
    roads = paving(corners[of(Surface.ASPHALT)], Surface.ASPHALT)
    ground = [
        paving(pavement[~walked], Surface.PAVEMENT),
        faces.uniform(
            corners[own],
            of_plots,
            1 + np.arange(len(own)),
            uv,
            cb_tint=tint,
            cb_lot=lot,
            cb_drive=on.bends,
        ),
        faces.uniform(corners[quay], of_quays, uv=(corners[quay] - origin)[..., :2], cb_tint=_QUAY),
        faces.uniform(
            bed, period_surfaces.of_trackbeds(looks), uv=np.full((len(bed), 3, 2), _CESS)
        ),
        faces.uniform(beach, Surface.SAND, cb_lot=(roadway.site.sea or 0, 1, 0)),
        *steps.walls(tile_surface, scenery),
    ]
    land = tile_surface.present & (surface == Surface.LAND)
    skirted = _land(
        scenery.surface, tile_surface.pieces, corners, land=land, present=tile_surface.present
    )
    graded = faces.pack(f"Land {label}", "ground", origin, skirted)
    water = [faces.uniform(corners[of(Surface.WATER)], Surface.WATER)]
    return [
        lit("Roads", "roads", [roads, paving(pavement[walked], Surface.PAVEMENT)]),
        lit("Decks", "roads", [paving(carriageway, Surface.ASPHALT)], aloft=True),
        lit("Ground", "ground", ground),
        lit("Bridges", "props", [paving(footway, Surface.PAVEMENT), *structure], aloft=True),
        sea.inland(faces.pack(f"Water {label}", "water", origin, water), roadway.site),
        faces.seal(
            roadway.ages.regraded(graded, roadway.grading),
            _anchors(graded, scenery.surface),
            untilled=_untilled(graded, scenery),
        ),
    ]


def _untilled(land: Tile, scenery: Scenery) -> Array | None:
    """Returns how far each vertex of some land belongs to the town around it, from 0 to 1."""
    if scenery.at_envelope or not len(land.sizes):
        return None
    return untilled(scenery.cover, land.positions[:, :2] + land.origin[:2])


def untilled(cover: Cover, points: Array) -> Array:
    """Returns 1 for (n, 2) points beside a plot, falling to 0 where the fields begin."""
    if not len(points):
        return np.zeros(0, np.float32)
    rows = cover.parcels.touching(*bins.span(points, _UNTILLED[1]))
    gaps = Proximity(cover.outlines[rows].sides, 0.0, _UNTILLED[1]).gaps(points)[0]
    return np.interp(gaps, _UNTILLED, (1, 0)).astype(np.float32)


def _plot_tints(plots: Plots, surface: Array) -> Array:
    """Returns a colour for each plot: its grass if it is planted, or else a grey multiplier."""
    dryness, brightness = (
        random_kernels.uniform_by_id(plots.id, salt)[:, None]
        for salt in (PlotSalt.DRYNESS, PlotSalt.BRIGHTNESS)
    )
    garden = (1 + dryness * (0.26, 0.1, 0.16) - 0.12) * (0.8 + 0.22 * brightness)
    grass = np.where(surface[:, None] == Surface.GARDEN, garden, 1) * plots.tint
    return np.where(np.isin(surface[:, None], _LAWNS), grass, 0.7 + 0.6 * brightness)


def _steps_of(scenery: Scenery, triangles: Array, kind: Surface) -> Array:
    """Returns the step of road to which each triangle of carriageway or of pavement belongs."""
    roadway, middles = scenery.roadway, (triangles[:, 0] + triangles[:, 1] + triangles[:, 2]) / 3
    if scenery.at_envelope:
        return roadway.kerbs.gaps(middles)[1]
    if kind == Surface.PAVEMENT:
        return _off_circles(roadway, triangles, roadway.pavement_steps(middles))
    return roadway.driven_steps(middles)


def _along_roads(
    roadway: Roadway, triangles: Array, row: Array, origin: Array
) -> tuple[Array, Array]:
    """Returns (n, 3, 2) UVs in m, along a road and out from a kerb, and the kerb's side.

    The side is 1 for the right, or -1. `row` holds the nearest step of road to each triangle.
    """
    start, end = roadway.roads.steps[0].take(row, axis=0)[..., :2].transpose(1, 0, 2)
    dx, dy = ((end - start) / np.linalg.norm(end - start, axis=1, keepdims=True)).T[..., None]
    x, y = triangles[..., 0] - origin[0], triangles[..., 1] - origin[1]
    aside = (x - (start - origin[:2])[:, :1]) * dy - (y - (start - origin[:2])[:, 1:]) * dx
    side = np.where(aside[:, :1] + aside[:, 1:2] + aside[:, 2:] < 0, -1, 1)
    uv = np.stack([x * dx + y * dy, side * aside - roadway.kerbs.radius[row, None]], axis=-1)
    return uv, side[:, 0]


def _circle_middles(roadway: Roadway, road: Array) -> Array:
    """Returns the (n, 3) middles of the turning circles in some rows of the roads."""
    points, bounds = roadway.roads.points, roadway.roads.bounds
    return np.asarray((points[bounds[road]] + points[bounds[road + 1] - 1]) / 2)


def _spokes(roadway: Roadway, triangles: Array, road: Array) -> Array:
    """Returns the corners of triangles as complex numbers, from the middles of turning circles."""
    middle = _circle_middles(roadway, road)[:, :2]
    return np.asarray((triangles[..., :2] - middle[:, None]) @ (1, 1j))


def _mark_circles(roadway: Roadway, row: Array, origin: Array, lanes: Array) -> None:
    """Puts the u of each turning circle's middle, and minus its radius, in place of its lanes.

    `row` holds the nearest step of road to each triangle, and `lanes` its `cb_lanes`.
    """
    roads, road = roadway.roads, roadway.roads.steps[1][row]
    own = roads.turning[road]
    corners = np.repeat(_circle_middles(roadway, road[own])[:, None], 3, axis=1)
    lanes[own, 0] = _along_roads(roadway, corners, row[own], origin)[0][:, 0, 0]
    lanes[own, 1] = -roadway.kerbs.radius[row[own]]


def _off_circles(roadway: Roadway, triangles: Array, row: Array) -> Array:
    """Returns the nearest steps of road, with a street's for pavement that leads up to a circle.

    The given `row` holds a turning circle there, since that is measured as a short, wide road.
    """
    roads, (steps, road) = roadway.roads, roadway.roads.steps
    own, streets = np.flatnonzero(roads.turning[road[row]]), np.flatnonzero(~roads.turning[road])
    circle = road[row[own]]
    rim = roads.width[circle] / 2 + PAVEMENT[roads.road_class[circle]] + _BEYOND_THE_RIM
    own = own[np.abs(_spokes(roadway, triangles[own], circle)).max(axis=1) > rim]
    if not (len(own) and len(streets)):
        return row
    kerbs = Proximity(steps[streets], roads.width[road[streets]] / 2, _OFF_THE_PAVEMENT)
    nearest, row = kerbs.gaps(triangles[own].mean(axis=1))[1], row.copy()
    row[own[nearest >= 0]] = streets[nearest[nearest >= 0]]
    return row


def _round_circles(roadway: Roadway, triangles: Array, row: Array, uv: Array) -> Array:
    """Returns the UVs of pavements, with those of turning circles running round the kerb.

    `row` holds the nearest step of road to each triangle.
    """
    roads, road = roadway.roads, roadway.roads.steps[1][row]
    own, uv = roads.turning[road], uv.copy()
    spokes, radius = _spokes(roadway, triangles[own], road[own]), roads.width[road[own], None] / 2
    # Angles count from the last corner, so that no triangle spans the seam.
    turn = np.angle(spokes[:, -1:]) + np.angle(spokes * spokes[:, -1:].conj())
    uv[own] = np.stack([turn * radius, np.abs(spokes) - radius], axis=-1)
    return uv


def _verges(scenery: Scenery, triangles: Array, row: Array, origin: Array) -> dict[str, Array]:
    """Returns the attributes from which the shader of pavements draws verges and drives.

    `row` holds the nearest step of road to each triangle.
    """
    roadway, road = scenery.roadway, scenery.roadway.roads.steps[1][row]
    middles, verge = triangles[:, :, :2].mean(axis=1), scenery.finishes.verge[road]
    gates, width = scenery.cover.gates(middles)
    if not (verge.any() or width.any()):
        return {}
    back, places = PAVEMENT[roadway.roads.road_class[road]], []
    for gate in gates.transpose(1, 0, 2):
        points = np.stack([gate, middles, triangles[:, -1, :2]], axis=1)
        uv = _round_circles(roadway, points, row, _along_roads(roadway, points, row, origin)[0])
        # A gate counts only if it is on the same side of the same road.
        beside = np.abs(uv[:, 0, 1] - uv[:, 1, 1]) < back + _OFF_THE_PAVEMENT
        places.append(np.where(beside, uv[:, 0, 0], _FAR_ALONG))
    return {
        "cb_lot": np.column_stack([*places, verge]),
        "cb_drive": np.stack([back * (width > 0), (width - DRIVE_WIDTH).clip(0), 0 * back], axis=1),
    }


def _are_on_pedestrian_streets(roadway: Roadway, triangles: Array) -> Array:
    """Returns which triangles of pavement are nearer to a pedestrian street than to any other."""
    walked = roadway.roads.road_class == RoadClass.PEDESTRIAN
    if not walked.any():
        return np.zeros(len(triangles), bool)
    return np.asarray(walked[roadway.roads.steps[1][roadway.kerbs.gaps(triangles.mean(axis=1))[1]]])


def apron(site: Site, patch: Patch, edges: Array, vertices: Array) -> list[Tile]:
    """Returns a mesh of plain land for the parts of hidden faces that reach beyond the tiles.

    `edges` and `vertices` are the cut's there. The list is empty if no face reaches so far.
    """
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
    skirted = _land(site.surface, pieces, corners, land=beyond, present=present)
    tile = faces.pack("Land", "ground", np.append(patch.tiles[0], 0), skirted)
    return [faces.seal(tile, _anchors(tile, site.surface))]


def _land(
    surface: TopSurface,
    pieces: triangulation.Triangulation,
    corners: Array,
    *,
    land: Array,
    present: Array,
) -> list[faces.Faces]:
    """Returns the triangles that are `land`, and a skirt where they meet the artist's terrain.

    `present` marks the triangles that replace the terrain, so the skirt is towards all others.
    """
    triangle, side = np.nonzero(land[:, None] & ~np.append(present, True)[pieces.across])
    rim = np.stack([corners[triangle, side], corners[triangle, (side + 1) % 3]], axis=1)
    outward = (rim[:, 1, 1::-1] - rim[:, 0, 1::-1]) * (1, -1)
    beyond = rim[..., :2].mean(axis=1) + 0.2 * outward / np.linalg.norm(
        outward, axis=1, keepdims=True
    )
    rim = rim[surface.locate(beyond)[0] >= 0]  # not at the terrain's own edge
    skirt = faces.upright(rim[..., :2], rim[..., 2] - _SKIRT, rim[..., 2])
    return [faces.uniform(part, Surface.LAND) for part in (corners[land], skirt)]


def _anchors(tile: Tile, surface: TopSurface) -> Anchors | None:
    """Returns where a mesh of land lies on the terrain, whose look it takes; None if empty."""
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
