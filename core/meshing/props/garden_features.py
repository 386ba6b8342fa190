"""Places pools, beds, tables, bins and the like in the gardens of a tile."""

import numpy as np

from ...geometry.containment import containing_rows
from ...geometry.random_kernels import uniform_by_id
from ...model import ground_patterns
from ...model.city import NEVER
from ...model.tiles import Scatter, Surface
from ...records import Array, concatenate
from ..buildings import walls
from ..buildings.choices import choose
from ..faces import at_height
from ..salts import PlotSalt
from ..terrain import patch
from ..terrain.cover import NOWHERE
from ..terrain.tile_surface import Scenery
from . import placing
from .garden_models import FEATURES

KIND = "garden"
REACH = np.array([np.hypot(*each.half) for each in FEATURES.values()])  # m, by model

_HALVES = np.array([each.half for each in FEATURES.values()])
# Each place that is tried: m along the street from the middle of the frontage, and m behind the
# front of the house. They are far enough apart for the largest features.
_PLACES = np.array([(x, y) for y in (17.5, 24.5, 31.5, 38.5) for x in (-5.8, 5.8)])
_ASIDE = 1.2  # m by which one strays along the street
_NARROW = 25.0  # m; the side of a square with the area of the largest narrow lot
_MARGIN = 0.8  # m from a wall or a boundary
_ROUGHEST = 0.7  # m by which the ground under one may differ
_CORNERS = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])


def plan(
    scenery: Scenery, corner: Array, buildings: placing.WallDistances, density: float
) -> Scatter:
    """Returns the features of the gardens whose frontage is in the tile with a given corner.

    Each lies wholly in that tile, so that its trees can keep clear of them.
    """
    cover = scenery.cover
    rows = cover.parcels.touching(corner, corner + patch.TILE)
    every = cover.plots.only(rows)
    rows = rows[
        (every.surface == Surface.GARDEN) & (every.setback > 0.5) & patch.holds(corner, every.front)
    ]
    own, place = np.divmod(np.arange(len(rows) * len(_PLACES)), len(_PLACES))
    plots = cover.plots.only(rows[own])
    ids = plots.id + place
    weights = [each.weight * (scenery.looks.year >= each.first_year) for each in FEATURES.values()]
    model = choose(np.tile(weights, (len(ids), 1)), uniform_by_id(ids, PlotSalt.FEATURE))
    # On a narrow lot, one of each pair of places moves to the middle and the other is left out.
    is_narrow = np.sqrt(cover.outlines[rows].areas)[own] < _NARROW
    along = np.where(is_narrow, 0, _PLACES[place, 0])
    along = along + _ASIDE * (2 * uniform_by_id(ids, PlotSalt.FEATURE_PLACE) - 1)
    away = plots.setback + _PLACES[place, 1]
    offsets = (_HALVES[model] + _MARGIN)[:, None] * _CORNERS
    corners = np.stack([plots.world(along + x, away + y) for x, y in offsets.transpose(1, 2, 0)], 1)
    flat, middles = corners.reshape(-1, 2), plots.world(along, away)
    fits = containing_rows(cover.outlines[rows], flat).reshape(-1, 4) == own[:, None]
    fits = fits.all(axis=1) & (uniform_by_id(ids, PlotSalt.FEATURE_PRESENT) < 1.2 * density)
    fits &= ~is_narrow | (place % 2 == 0)
    fits &= patch.holds(corner + REACH.max(), middles, patch.TILE - 2 * REACH.max())
    fits[fits] = buildings.room(middles[fits]) > REACH[model[fits]]
    ground = scenery.roadway.grading.heights(corners[fits].reshape(-1, 2))[2].reshape(-1, 4)
    plots = plots.only(fits)
    ground = walls.terraced(ground, plots.terrace[:, None])
    heading = np.arctan2(-plots.inward[:, 0], plots.inward[:, 1])
    positions = at_height(middles[fits], (ground.mean(axis=1) + ground.max(axis=1)) / 2)
    found = placing.scatter(positions, heading, model[fits], ids[fits]).dated(plots.built, NEVER)
    lawns = found.only(np.ptp(ground, axis=1) < _ROUGHEST)
    return concatenate([lawns, _by_the_house(scenery, corner, rows, buildings, density)])


def _by_the_house(
    scenery: Scenery, corner: Array, rows: Array, buildings: placing.WallDistances, density: float
) -> Scatter:
    """Returns the tables on some gardens' terraces, their bins, and their letter boxes."""
    cover, looks, found = scenery.cover, scenery.looks, []
    plots = cover.plots.only(rows)
    middle, _, _, far = ground_patterns.paved(plots.drive, plots.path, plots.setback)[-1]
    aside = np.where(plots.drive > plots.path, 1, -1)
    beside = np.where(plots.drive < NOWHERE, plots.drive + 2.0 * aside, plots.path + 2.6)
    is_open = np.array([look.front_boundary < 0.3 for look in looks.every])[plots.look]
    for n, (name, along, away, turn, share) in enumerate(
        (
            ("Patio Table", middle, far - 1.8, 0.0, 1.4),
            ("Bins", beside, plots.setback - 2.9, np.pi / 2, 1.1),
            ("Letter Box", plots.path - 0.9 * aside, 0 * far + 0.5, 0.0, 1.8 * is_open),
        )
    ):
        model, points, ids = (
            list(FEATURES).index(name),
            plots.world(along, away),
            plots.id + len(_PLACES) + n,
        )
        own = uniform_by_id(ids, PlotSalt.FEATURE_PRESENT) < share * density
        own &= (
            (looks.year >= FEATURES[name].first_year) & (away > 0.4) & patch.holds(corner, points)
        )
        own &= containing_rows(cover.outlines[rows], points) == np.arange(len(rows))
        own[own] = buildings.room(points[own]) > 0.8 * REACH[model]
        on = plots.only(own)
        ground = walls.terraced(scenery.roadway.grading.heights(points[own])[2], on.terrace)
        heading = np.arctan2(-on.inward[:, 0], on.inward[:, 1]) + turn
        placed = placing.scatter(at_height(points[own], ground), heading, model, ids[own])
        found.append(placed.dated(on.built, NEVER))
    return concatenate(found)
