"""Lays out one tile's ground as triangles that know their surface and their heights.

This is where the flat shapes of `cover` and of the roads' paving are cut into one tile of the
`patch`. The result can be asked for heights, but is no mesh yet: `ground` makes those from it.
"""

from dataclasses import dataclass
from enum import IntEnum, auto
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
import shapely

from ...geometry import shapes
from ...geometry.containment import containing_rows
from ...geometry.polygons import Polygons
from ...model.design import Terrain
from ...model.tiles import Surface
from ...records import Array
from ...roads.grading import KERB, Grading
from ...site.surface import TopSurface
from .. import faces
from ..buildings import walls
from ..look_map import LookMap
from ..roads import tunnels
from ..roads.finishes import Finishes
from ..roads.paving import Paving
from ..roads.roadway import Roadway
from . import shores, trackbed, triangulation
from .cover import Cover
from .patch import TilePatch, holds
from .trackbed import Trackbed

STEP = 20.0  # m; the longest straight piece of an outline

_STRAY = 2.5  # m by which Envelope ground may miss the grading; foundations go twice as deep
_FINEST = 6.0  # m; a shorter side is not divided for that
_REFINEMENTS = 3  # rounds of dividing, at the most
_HEADROOM = 0.8  # m that the ground keeps below a deck
_ONE_LEVEL = 3.0  # m; a road this near a deck's height runs onto it, not under it
_FREEBOARD = 1.1  # m from the water up to a quay
_HIGHEST_QUAY = 13.0  # m above the water, to which a quay is filled at the most
_DREDGED = 1.0  # m of sea at the foot of a quay
_QUAY_FILL = 22.0  # m from the shore, where a quay meets the land


class Level(IntEnum):
    """Says by which rule a triangle gets its height. A step can only lie between two levels."""

    ROAD = 0
    PAVEMENT = auto()
    TRACKBED = auto()
    WATER = auto()
    UNDER_A_DECK = auto()
    OVER_A_TUNNEL = auto()
    QUAY = auto()
    GROUND = auto()
    FIRST_TERRACE = auto()  # each terraced plot is a level of its own: this plus the plot's row


@dataclass(frozen=True)
class Scenery:
    """All that the ground of one tile is made from."""

    surface: TopSurface  # of the artist's terrain
    square: TilePatch
    cover: Cover
    roadway: Roadway
    at_envelope: bool  # whether it is at Envelope detail, where roads are bare and blocks whole
    looks: LookMap
    finishes: Finishes  # of the roadway's roads
    stairheads: Array  # (n, 2): where steps go down from a quay


class Deck(NamedTuple):
    """The bridges of one tier over a tile. Arrays have a row for each triangle of its ground."""

    height: Array  # (n, 3)
    present: Array  # whether a deck is over the triangle
    driven: Array  # whether that part of the deck is carriageway
    beside: Array  # whether a deck needs a parapet towards the triangle


@dataclass(frozen=True)
class TileSurface:
    """The ground of one tile, and any bridges over it. Arrays have a row for each triangle."""

    pieces: triangulation.Triangulation
    corners: Array  # (n, 3, 3)
    surface: Array  # a Surface, as it would be today; `ground` puts in those of the period
    plot: Array  # a row of the cover's plots, or -1
    level: Array  # neighbours with the same number meet without a step
    present: Array  # whether it stands in for the terrain there
    decks: list[Deck]

    @property
    def covered(self) -> Array:
        """Whether any bridge is over each triangle."""
        return np.asarray(sum((deck.present for deck in self.decks), 0 * self.level) > 0)

    @cached_property
    def _ground(self) -> TopSurface:
        return _surface(self.corners)

    def locate(self, points: Array) -> tuple[Array, Array]:
        """Returns the triangle under each point and the height there; -1 and NaN off the tile."""
        triangle, _, height = self._ground.locate(points)
        return triangle, height

    def heights(self, points: Array, on_deck: Array) -> Array:
        """Returns the height under (n, 3) points of the ground, or of the deck nearest to them.

        The deck counts where `on_deck` is set. The height is NaN where there is no such surface.
        """
        height = np.where(on_deck, np.nan, self.locate(points[:, :2])[1])
        rows = np.flatnonzero(on_deck)
        for deck in (deck for deck in self.decks if len(rows) and deck.present.any()):
            corners = faces.at_height(self.corners[..., :2], deck.height)[deck.present]
            found, wanted = _surface(corners).locate(points[rows, :2])[2], points[rows, 2]
            nearer = np.abs(found - wanted) < np.nan_to_num(
                np.abs(height[rows] - wanted), nan=np.inf
            )
            height[rows[nearer]] = found[nearer]
        return height


def _surface(corners: Array) -> TopSurface:
    numbers = np.arange(corners.size // 3, dtype=np.int32)
    return TopSurface(Terrain(corners.reshape(-1, 3), numbers.reshape(-1, 3), numbers[::3]))


def _doubted(pieces: triangulation.Triangulation, ground: Array, scenery: Scenery) -> Array:
    """Returns which triangles may miss the ground where a building would show it, at a glance."""
    a, b, c = pieces.triangles.T
    flat = pieces.points.view(complex)[:, 0]
    middles = ((flat[a] + flat[b] + flat[c]) / 3).view(float).reshape(-1, 2)
    natural = scenery.roadway.grading.site.height.sample(middles)
    doubted = np.abs(natural - (ground[a] + ground[b] + ground[c]) / 3) > _STRAY / 3
    doubted[doubted] = ~scenery.square.open_land.at(middles[doubted])
    return np.asarray(doubted)


def _points_off_the_ground(
    pieces: triangulation.Triangulation, ground: Array, land: Array, grading: Grading
) -> Array:
    """Returns the points along the sides of the `land` triangles that miss the graded ground.

    At Envelope detail there are few vertices, so one side can span a cutting or a bank, and the
    houses on its brow.
    """
    ends = np.stack([pieces.triangles, np.roll(pieces.triangles, -1, axis=1)], axis=2)[land]
    beyond = np.append(land, False)[pieces.across[land]]
    ends = ends[(ends[..., 0] < ends[..., 1]) | ~beyond]  # each side once
    start, end = pieces.points[ends[:, 0]], pieces.points[ends[:, 1]]
    rough = grading.site.height.sample((start + end) / 2) - ground[ends].mean(axis=1)
    doubted = (np.abs(rough) > _STRAY / 2) & (np.abs(end - start).sum(axis=1) > _FINEST)
    shares = np.array([0.25, 0.5, 0.75])[:, None]
    places = (start[doubted] + shares[..., None] * (end - start)[doubted]).reshape(-1, 2)
    level = (ground[ends[doubted, 0]] * (1 - shares) + ground[ends[doubted, 1]] * shares).ravel()
    return np.asarray(places[np.abs(grading.heights(places)[2] - level) > _STRAY])


@dataclass(frozen=True)
class _Outlines:
    """The shapes in plan that are cut into one tile."""

    paving: Paving
    trackbed: Trackbed | None
    water: Polygons
    quays: Polygons
    beaches: Polygons
    parcels: Polygons
    parcel_rows: Array  # among the cover's plots


def _outlines(scenery: Scenery, corner: Array) -> _Outlines:
    cover, paver, size = scenery.cover, scenery.roadway.paver, scenery.square.size
    paving = (paver.bare if scenery.at_envelope else paver.kerbed)(corner, corner + size)
    around = (*(corner - STEP), *(corner + size + STEP))
    edge = cover.water, cover.shores.quays, cover.shores.beaches
    water, quays, beaches = shapes.regions([shapely.clip_by_rect(each, *around) for each in edge])
    rows = cover.parcels.touching(corner, corner + size)
    rails = scenery.roadway.rails
    bed = trackbed.of(rails, corner, size) if len(rails.id) else None
    return _Outlines(paving, bed, water, quays, beaches, cover.outlines[rows], rows)


def _triangulate(
    scenery: Scenery, corner: Array, outlines: _Outlines
) -> tuple[triangulation.Triangulation, tuple[Array, Array, Array]]:
    """Returns a tile's triangles, and the heights of road, deck and ground at their points."""
    square, grading, paving = scenery.square, scenery.roadway.grading, outlines.paving
    points, sides = (
        square.points(scenery.surface, at_envelope=scenery.at_envelope),
        outlines.parcels.sides,
    )
    # A parcel's front lies under the pavement, where it would only add slivers.
    probes = np.concatenate([sides[:, 0], sides[:, 1], (sides[:, 0] + sides[:, 1]) / 2, points])
    under = containing_rows(paving.paved, probes) >= 0
    hidden, points = under[: 3 * len(sides)].reshape(3, -1).all(0), points[~under[3 * len(sides) :]]
    sides = sides[~hidden]
    if scenery.at_envelope:  # an edit far away can move the corner at which a large block begins
        sides = sides[np.argsort(sides[:, 0] @ (1, 1j), kind="stable")]
    areas: list[Paving | Polygons] = [
        paving,
        *(outlines.trackbed or ()),
        outlines.water,
        outlines.quays,
        outlines.beaches,
    ]
    segments = np.concatenate([*(area.sides for area in areas), sides, square.edges])
    drops = scenery.finishes.dropped.corners(paving.carriageway)
    points = np.concatenate([points, drops[holds(corner, drops, square.size)]])
    step = STEP * (3 if scenery.at_envelope else 1)
    cut = partial(triangulation.of_box, segments, corner=corner, size=square.size, step=step)
    pieces = cut(points)
    road, aloft, ground = grading.heights(pieces.points)
    for _ in range(_REFINEMENTS * scenery.at_envelope):
        if not (doubted := _doubted(pieces, ground, scenery)).any():
            break
        doubted &= ~(pieces.within(paving.carriageway) | pieces.within(outlines.water))
        if not len(missed := _points_off_the_ground(pieces, ground, doubted, grading)):
            break
        pieces = cut(points := np.concatenate([points, missed]))
        road, aloft, ground = grading.heights(pieces.points)
    return pieces, (road, aloft, ground)


def _plot_rows(
    scenery: Scenery, corner: Array, outlines: _Outlines, pieces: triangulation.Triangulation
) -> Array:
    """Returns the row of the parcel or else the courtyard that each triangle lies in, or -1."""
    cover = scenery.cover
    courtyards = cover.courtyards.touching(corner, corner + scenery.square.size)
    plot = np.append(outlines.parcel_rows, -1)[pieces.holder(outlines.parcels)]
    courtyard = np.append(courtyards + cover.parcel_count, -1)
    return np.where(plot >= 0, plot, courtyard[pieces.holder(cover.courts[courtyards])])


def on_quays(roadway: Roadway, points: Array, ground: Array) -> Array:
    """Returns the height of a quay at (n, 2) points, given that of the graded `ground` there.

    A quay is filled up to the ground inland of it. So it is level with its street, and ends at the
    water in a wall.
    """
    shore, water = roadway.site.shore, roadway.grading.water(points)
    steps = shore.cell * np.eye(2)
    inland = np.stack([shore.sample(points + s) - shore.sample(points - s) for s in steps], axis=1)
    inland /= np.linalg.norm(inland, axis=1, keepdims=True) + 1e-6
    to_kerb, step = roadway.kerbs.gaps(points)
    way = (_QUAY_FILL - shore.sample(points)).clip(0, np.where(step < 0, np.inf, to_kerb.clip(0)))
    behind = roadway.grading.heights(points + inland * way[:, None])[2]
    return np.asarray(np.maximum(ground, behind.clip(water + _FREEBOARD, water + _HIGHEST_QUAY)))


class _Use(NamedTuple):
    """Says for each triangle what the roads make of it."""

    driven: Array
    paved: Array  # driven, or a pavement
    boarding: Array  # a road on the ground runs onto a deck's carriageway there
    ceiling: Array  # (n, 3): the height of the lowest deck over it or just beside it, or infinity
    bored: Array  # it is open ground over a tunnel
    decks: list[Deck]


def _use(
    scenery: Scenery, pieces: triangulation.Triangulation, paving: Paving, road: Array, aloft: Array
) -> _Use:
    """Returns what the roads make of some triangles.

    `road` and `aloft` hold the heights at their points: on the ground, and of the lowest tier.
    """
    driven, first = pieces.within(paving.carriageway), pieces.triangles[:, 0]
    paved = driven if scenery.at_envelope else driven | pieces.within(paving.paved)
    ceiling, decks = np.full(pieces.triangles.shape, np.inf), []
    taken, boarded, bored = np.zeros((3, len(first)), bool)
    for tier, own in paving.decks.items():
        height = scenery.roadway.deck_heights(tier, pieces.points) if tier else aloft
        spanned = pieces.within(own.spans)
        one_level = paved & (np.abs(height - road)[first] < _ONE_LEVEL)
        boarding, height = spanned & one_level, height[pieces.triangles]
        deck_driven = (spanned & pieces.within(own.carriageway)) | (boarding & driven)
        present = (spanned & pieces.within(own.paved)) | boarding | deck_driven
        decks.append(Deck(height, present, deck_driven, ~present & ~one_level))
        ceiling[spanned] = np.minimum(ceiling, height)[spanned]
        taken, boarded = taken | boarding, boarded | (deck_driven & one_level)
    if len(paving.tunnels.points):
        one_level = np.abs(aloft - road)[first] < _ONE_LEVEL
        bored = pieces.within(paving.tunnels) & (one_level | ~paved) & np.isinf(ceiling[:, 0])
    left = ~(taken | bored)
    return _Use(driven & left, paved & left, boarded, ceiling, bored, decks)


def _on_railways(
    scenery: Scenery, pieces: triangulation.Triangulation, bed: Trackbed | None
) -> tuple[Array, Array, Array]:
    """Returns which triangles are under a track, and which are over the end of its tunnel.

    The third array holds the height of the railway's formation at the corners of those.
    """
    height, earthworks = np.zeros(pieces.triangles.shape), scenery.roadway.earthworks
    if not (bed and earthworks):
        return height[:, 0] > 0, height[:, 0] > 0, height
    tracked, bored = pieces.within(bed.formation), pieces.within(bed.portals)
    for column, own in ((1, bored), (0, tracked)):
        points = pieces.points[pieces.triangles[own]].reshape(-1, 2)
        height[own] = earthworks.heights(points)[column].reshape(-1, 3)
    return tracked, bored & ~tracked, height


def lay(scenery: Scenery, corner: Array) -> TileSurface:
    """Returns the surface of the tile whose south-west corner is given."""
    outlines, cover = _outlines(scenery, corner), scenery.cover
    pieces, (road, aloft, ground) = _triangulate(scenery, corner, outlines)
    use = _use(scenery, pieces, outlines.paving, road, aloft)
    if scenery.at_envelope:  # there is no kerb
        met = pieces.triangles[use.driven | use.boarding]
        ground[met] = road[met]
    road, aloft, ground = (height[pieces.triangles] for height in (road, aloft, ground))
    tracked, portal, formation = _on_railways(scenery, pieces, outlines.trackbed)
    paved, aloft = use.paved, np.where(portal[:, None], formation, aloft)
    driven, bored = use.driven | (paved & tracked), use.bored | (portal & ~paved)

    plot = _plot_rows(scenery, corner, outlines, pieces)
    wet, quay = pieces.within(outlines.water), pieces.within(outlines.quays) & (plot < 0)
    on_plots = np.append(cover.plots.surface, Surface.LAND)[plot]  # a hamlet may have no plots
    surface = np.select(
        [driven, paved, tracked, wet, plot >= 0, quay, pieces.within(outlines.beaches)],
        [
            Surface.ASPHALT,
            Surface.PAVEMENT,
            Surface.BALLAST,
            Surface.WATER,
            on_plots,
            Surface.PLAZA,
            Surface.SAND,
        ],
        Surface.LAND,
    )
    plot = np.where(paved | tracked | wet, -1, plot)
    floor = np.append(cover.plots.terrace, np.nan)[plot]
    rules = {
        Level.ROAD: driven,
        Level.PAVEMENT: paved,
        Level.TRACKBED: tracked,
        Level.WATER: wet,
        Level.UNDER_A_DECK: np.isfinite(use.ceiling[:, 0]),
        Level.OVER_A_TUNNEL: bored,
        Level.QUAY: quay,
    }
    level = np.where(np.isfinite(floor), Level.FIRST_TERRACE + plot, Level.GROUND)
    level = np.select(list(rules.values()), list(rules), level)

    plan = pieces.points.take(pieces.triangles, axis=0)
    height = _beside_water(scenery.roadway, plan, level, ground)
    _dredge(scenery.roadway, pieces, level, height)
    rows = level >= Level.FIRST_TERRACE
    height[rows] = walls.terraced(ground[rows], floor[rows, None])
    rows = level == Level.UNDER_A_DECK
    height[rows] = np.minimum(ground[rows], use.ceiling[rows] - _HEADROOM)
    rows = level == Level.OVER_A_TUNNEL
    height[rows] = np.maximum(ground[rows], aloft[rows] + tunnels.ROOF)
    height[level == Level.TRACKBED] = formation[level == Level.TRACKBED] + KERB
    rows = level == Level.PAVEMENT
    height[rows] = road[rows] + KERB * ~scenery.finishes.dropped.holds(plan[rows])
    height[driven] = road[driven] + scenery.finishes.fill(scenery.roadway, plan[driven])

    under = scenery.surface.locate(pieces.probes)[0][pieces.region]
    present = scenery.square.replaced[under] | paved | bored | tracked
    corners = faces.at_height(plan, height)
    return TileSurface(pieces, corners, surface, plot, level, present, use.decks)


def _dredge(
    roadway: Roadway, pieces: triangulation.Triangulation, level: Array, height: Array
) -> None:
    """Lowers the (n, 3) `height` of any land at the foot of a quay's wall to below the sea."""
    site, walled = roadway.site, np.unique(pieces.triangles[level == Level.QUAY])
    if site.sea is None or not len(walled):
        return
    points = pieces.points[walled]
    walled = walled[(site.shore.sample(points) < -1) & shores.is_sea(site, points)]
    foot = np.isin(pieces.triangles, walled) & (level == Level.GROUND)[:, None]
    height[foot] = np.minimum(height[foot], site.sea - _DREDGED)


def _beside_water(roadway: Roadway, plan: Array, level: Array, ground: Array) -> Array:
    """Returns the (n, 3) heights of the `ground`, with those of the water and the quays put in."""
    height, wet, quay = ground.copy(), level == Level.WATER, level == Level.QUAY
    height[wet] = roadway.grading.water(plan[wet])
    if quay.any():
        filled = on_quays(roadway, plan[quay].reshape(-1, 2), ground[quay].ravel())
        height[quay] = filled.reshape(-1, 3)
    return height
