"""Places pools, beds, tables, bins and the like in the gardens of a tile."""

from typing import Any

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
_PUT_OUT = 0.45  # the share of households whose bins are at the street
_DEEP_FRONT = 6.5  # m of front garden that have room for a bed
_ASKEW = 0.4  # radians over which things by a house are turned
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
    """Returns what has a place of its own in some gardens: by the terrace, drive or street."""
    cover, looks, found = scenery.cover, scenery.looks, []
    plots = cover.plots.only(rows)
    lot, street = plots.lot, 0 * plots.setback
    middle, _, _, far = lot.paved(street)[-1]
    aside, has_drive = np.where(plots.drive > plots.path, 1, -1), plots.drive < NOWHERE
    is_open = np.array([look.front_boundary < 0.3 for look in looks.every])[plots.look]

    def by_the_drive(away: Array, side: Array, gap: Array | float) -> Array:
        drive, width = lot.paved(away)[0][:2]
        return np.asarray(np.where(has_drive, drive + side * (width / 2 + gap), plots.path + 2.6))

    habit, half_way = uniform_by_id(plots.id, PlotSalt.BINS_OUT), plots.setback / 2
    put_out, sorts = habit < _PUT_OUT, habit * 17 % 1 < 0.4
    kept = np.where(put_out, 0.7, plots.setback - 2.9)
    bins = by_the_drive(kept, aside, np.where(put_out, 1.3, 0.5)), kept, np.pi / 2 * ~put_out
    box = np.where(lot.joined, by_the_drive(street, -aside, 0.5), plots.path - 0.9 * aside)
    hoop = by_the_drive(half_way, aside, 0.5), half_way, np.pi / 2 * (1 + aside)
    deep = plots.setback > _DEEP_FRONT
    things: tuple[tuple[str, tuple[Array, Array, Any], Any], ...] = (
        ("Patio Table", (middle, far - 1.8, 0.0), 1.2),
        ("Bins", bins, 1.7 * sorts),
        ("Two Bins", bins, 1.7 * ~sorts),
        ("Letter Box", (box, street + 0.5, 0.0), 1.8 * is_open),
        ("Hoop", hoop, 0.3 * is_open * has_drive),
        ("Flower Bed", (plots.path - 3.4 * aside, half_way, 0.0), 0.9 * deep),
        ("Toys", (middle - 4.4 * aside, far + 0.5, 1.0), 0.5),
    )
    for n, (name, (along, away, turn), share) in enumerate(things):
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
        own &= (plots.path > ground_patterns.ALL_ALONG) | (away > plots.setback)
        own &= (lot.to_paving(along, away) > 0.25 * REACH[model]) | (away > plots.setback)
        own[own] = buildings.room(points[own]) > 0.8 * REACH[model]
        on = plots.only(own)
        ground = walls.terraced(scenery.roadway.grading.heights(points[own])[2], on.terrace)
        askew = _ASKEW * (uniform_by_id(ids, PlotSalt.FEATURE_TURN) - 0.5)
        heading = np.arctan2(-on.inward[:, 0], on.inward[:, 1]) + (turn + askew)[own]
        placed = placing.scatter(at_height(points[own], ground), heading, model, ids[own])
        found.append(placed.dated(on.built, NEVER))
    return concatenate(found)
