"""One tile's ground as triangles that know what they are made of and how high they lie."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import shapely

from ...geometry import shapes
from ...geometry.containment import holders
from ...model.design import Terrain
from ...model.tiles import Surface
from ...records import Array
from ...roads.grading import KERB, Grading
from ...site.surface import TopSurface
from .. import faces
from ..buildings import walls
from ..roads.roadway import Roadway
from . import triangulation
from .cover import Cover
from .patch import Square

STEP = 20.0  # m; the longest straight piece of an outline

_STRAY = 1.0  # m by which a sketch may miss the graded ground; foundations go twice as deep
_FINEST = 6.0  # m; a shorter side is not divided for that
_REFINEMENTS = 3  # rounds of dividing, at the most
_HEADROOM = 0.8  # m that the ground keeps below a deck
_ONE_LEVEL = 3.0  # m; a road this near a deck's height runs onto it, not under it
_FREEBOARD = 1.1  # m from the water up to a quay
_ROAD, _KERB, _WATER, _UNDER_A_DECK, _QUAY, _GROUND, _TERRACES = range(7)


@dataclass(frozen=True)
class Scenery:
    """What a tile is cut from."""

    surface: TopSurface
    square: Square
    cover: Cover
    roadway: Roadway
    sketch: bool  # whether roads are bare, and blocks whole


@dataclass(frozen=True)
class TileSurface:
    """Arrays have a row for each triangle."""

    pieces: triangulation.Triangulation
    corners: Array  # (n, 3, 3)
    surface: Array
    plot: Array  # or -1
    level: Array  # neighbours with the same number meet without a step
    present: Array  # whether it stands in for the terrain there
    aloft: Array  # (n, 3): the height of a deck over it
    deck: Array  # whether there is one
    deck_driven: Array
    beside: Array  # whether a deck needs a parapet towards it

    @cached_property
    def _surfaces(self) -> list[TopSurface | None]:
        decks = faces.at_height(self.corners[self.deck, :, :2], self.aloft[self.deck])
        return [_surface(corners) if len(corners) else None for corners in (self.corners, decks)]

    def locate(self, points: Array) -> tuple[Array, Array]:
        """The triangle under each point and the height there; -1 and NaN off the tile."""
        assert self._surfaces[0]
        triangle, _, height = self._surfaces[0].locate(points)
        return triangle, height

    def heights(self, points: Array, on_deck: Array) -> Array:
        height = self.locate(points)[1]
        if self._surfaces[1] and on_deck.any():
            height[on_deck] = self._surfaces[1].locate(points[on_deck])[2]
        return np.where(on_deck & (self._surfaces[1] is None), np.nan, height)


def _surface(corners: Array) -> TopSurface:
    numbers = np.arange(corners.size // 3, dtype=np.int32)
    return TopSurface(Terrain(corners.reshape(-1, 3), numbers.reshape(-1, 3), numbers[::3]))


def _astray(
    pieces: triangulation.Triangulation, ground: Array, land: Array, grading: Grading
) -> Array:
    """Returns the points along the sides of the `land` triangles that miss the graded ground.

    A sketch has few vertices, so one side can span a cutting or a bank, and the houses on its brow.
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


def lay(scenery: Scenery, corner: Array) -> TileSurface:
    cover, grading = scenery.cover, scenery.roadway.grading
    size, step = scenery.square.size, STEP * (3 if scenery.sketch else 1)
    box = (corner, corner + size)
    paver = scenery.roadway.paver
    paving = (paver.bare if scenery.sketch else paver.kerbed)(*box)
    parcels = cover.parcels.touching(*box)
    points = scenery.square.points(scenery.surface, sketch=scenery.sketch)
    edges = scenery.square.edges
    around = (*(corner - STEP), *(corner + size + STEP))
    water, quays = (shapely.clip_by_rect(shape, *around) for shape in (cover.water, cover.quays))
    areas = [*vars(paving).values(), *shapes.regions([water, quays])]
    carriageway, footway, deck_carriageway, deck, spans, water, quays = areas
    plots = cover.outlines[parcels]
    sides = plots.sides
    # A parcel's front lies under the pavement, where it would only add slivers.
    probes = np.concatenate([sides[:, 0], sides[:, 1], (sides[:, 0] + sides[:, 1]) / 2, points])
    under = holders(footway, probes) >= 0
    hidden, points = under[: 3 * len(sides)].reshape(3, -1).all(0), points[~under[3 * len(sides) :]]
    segments = [*(area.sides for area in areas[scenery.sketch :]), sides[~hidden], edges]
    cut = partial(
        triangulation.of_box, np.concatenate(segments), corner=corner, size=size, step=step
    )
    pieces = cut(points)
    road, aloft, ground = grading.heights(pieces.points)
    for _ in range(_REFINEMENTS * scenery.sketch):
        land = ~(pieces.within(carriageway) | pieces.within(water))
        if not len(astray := _astray(pieces, ground, land, grading)):
            break
        pieces = cut(points := np.concatenate([points, astray]))
        road, aloft, ground = grading.heights(pieces.points)

    courtyards = cover.courtyards.touching(*box)
    plot = np.append(parcels, -1)[pieces.holder(plots)]
    courtyard = np.append(courtyards + cover.parcel_count, -1)
    plot = np.where(plot >= 0, plot, courtyard[pieces.holder(cover.courts[courtyards])])

    driven, spanned = pieces.within(carriageway), pieces.within(spans)
    paved = driven if scenery.sketch else driven | pieces.within(footway)
    if scenery.sketch:  # there is no kerb
        ground[pieces.triangles[driven]] = road[pieces.triangles[driven]]
    road, aloft, ground = (height[pieces.triangles] for height in (road, aloft, ground))
    one_level = paved & (np.abs(aloft[:, 0] - road[:, 0]) < _ONE_LEVEL)
    boarding = spanned & one_level
    deck_driven = (spanned & pieces.within(deck_carriageway)) | (boarding & driven)
    decked = (spanned & pieces.within(deck)) | boarding | deck_driven
    driven, paved = driven & ~boarding, paved & ~boarding

    wet, quay = pieces.within(water), pieces.within(quays) & (plot < 0)
    surface = np.select(
        [driven, paved, wet, plot >= 0, quay],
        [
            Surface.ASPHALT,
            Surface.PAVEMENT,
            Surface.WATER,
            np.append(cover.plots.surface, Surface.LAND)[plot],  # a hamlet may have no plots
            Surface.PLAZA,
        ],
        Surface.LAND,
    )
    plot = np.where(paved | wet, -1, plot)
    floor = np.append(cover.plots.terrace, np.nan)[plot]
    level = np.select(
        [driven, paved, wet, spanned, quay, np.isfinite(floor)],
        [_ROAD, _KERB, _WATER, _UNDER_A_DECK, _QUAY, _TERRACES + plot],
        _GROUND,
    )
    height = np.where(paved[:, None], road + KERB * ~driven[:, None], ground)
    rows = level >= _TERRACES
    height[rows] = walls.terraced(ground[rows], floor[rows, None])
    rows = level == _UNDER_A_DECK
    height[rows] = np.minimum(ground[rows], aloft[rows] - _HEADROOM)
    rows = (level == _WATER) | (level == _QUAY)
    surf = grading.water(pieces.points[pieces.triangles[rows]])
    height[rows] = np.where(wet[rows, None], surf, np.maximum(ground[rows], surf + _FREEBOARD))

    under = scenery.surface.locate(pieces.probes)[0][pieces.region]
    return TileSurface(
        pieces=pieces,
        corners=faces.at_height(pieces.points.take(pieces.triangles, axis=0), height),
        surface=surface,
        plot=plot,
        level=level,
        present=scenery.square.replaced[under] | paved,
        aloft=aloft,
        deck=decked,
        deck_driven=deck_driven,
        beside=~decked & ~one_level,
    )
