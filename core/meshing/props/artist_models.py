"""Fits the artist's own models of buildings to lots."""

import numpy as np
import shapely

from ...geometry import random_kernels, shapes
from ...model.city import Buildings, BuildingType, Parcels
from ...model.notes import CHOSEN
from ...model.tiles import Scatter, Surface
from ...records import Array
from .. import faces
from ..buildings.walls import SurveyedBuildings
from ..restyling import UNSET
from ..roads import bridges
from ..salts import BuildingSalt
from . import placing

_STRETCH = 1.25  # the most by which one axis of a model strays from an even scaling
_LEEWAY = 0.6  # how much worse a model may fit and still be chosen, as a logarithm
_OVERHANG = 0.05  # m by which a model at its true size may cross the edge of its lot
# Where such a model is tried, as shares of the building's offset along the street and its setback.
_PLACINGS = ((1.0, 1.0), (0.0, 1.0), (1.0, 0.5), (0.0, 0.5), (0.0, 0.0))
_FOUNDATION = 5.0  # m that a plinth reaches below the lot's lowest ground


def kinds(built: SurveyedBuildings, sizes: dict[str, Array]) -> Array:
    """Returns the name of the models that each building may give way to, or an empty text."""
    names = np.array([kind.name * (kind.name in sizes) for kind in BuildingType])
    return np.where(built.styled.asked.model != UNSET, CHOSEN, names[built.buildings.type])


def fit(
    built: SurveyedBuildings, sizes: dict[str, Array], parcels: Parcels, *, scaled: bool
) -> tuple[Array, dict[str, Scatter], list[faces.Faces]]:
    """Returns a mask of the buildings that give way to a model, the instances, and their plinths.

    `sizes` has the (models, 3) extents in metres of the artist's models, by the name of a building
    type or as CHOSEN; the instances go by the same names. A model's front faces -Y, and its origin
    is under its middle. Unless they are `scaled` or chosen, a building gives way only to a model
    that fits its parcel.
    """
    replaced, scatters, plinths = np.zeros(len(built.use), bool), {}, []
    for name, models in sizes.items():
        own = kinds(built, sizes) == name
        if not own.any():
            continue
        part = built.only(own)
        buildings, (low, high) = part.buildings, _rectangles_to_fill(part)
        wanted = np.column_stack([high - low, buildings.height + 2])
        draws = np.stack(
            [
                random_kernels.uniform_by_id(buildings.id, BuildingSalt.FIRST_ARTIST_MODEL + row)
                for row in range(len(models))
            ],
            axis=1,
        )
        misfit = np.abs(np.log(wanted[:, None] / models)).sum(axis=2) + _LEEWAY * draws
        if name == CHOSEN:
            misfit[part.styled.asked.model[:, None] != np.arange(len(models))] = np.inf
        if scaled or name == CHOSEN:
            model = misfit.argmin(axis=1)
            scale = wanted / models[model]
            least = scale[:, :2].min(axis=1, keepdims=True)
            scale = np.clip(scale, least / _STRETCH, least * _STRETCH)
            across = (low + high)[:, 0] / 2
            middle = _middles(buildings, across, low[:, 1], (scale * models[model])[:, 1])
        else:
            places = _true_size_places(buildings, parcels, low, high, models)
            fits = np.isfinite(places[..., 0])
            if not (housed := fits.any(axis=1)).any():
                continue
            model = np.where(fits, misfit, np.inf).argmin(axis=1)[housed]
            middle, scale = places[housed, model], np.ones((len(model), 3))
            own[np.flatnonzero(own)[~housed]] = False
            part = part.only(housed)
            buildings = part.buildings
        replaced |= own
        width, depth, _ = (scale * models[model]).T

        sideways = buildings.inward[:, ::-1] * (1, -1)
        turn = np.arctan2(sideways[:, 1], sideways[:, 0])
        scatters[name] = placing.scatter(
            faces.at_height(middle, buildings.level), turn, model, buildings.id, scale
        ).dated(buildings.built, buildings.replaced)
        ring, bottom = (
            faces.rectangles(middle, sideways, width - 0.1, depth - 0.1),
            part.lots.lowest - _FOUNDATION,
        )
        plinths.append(
            faces.boxes(
                ring,
                bottom,
                buildings.level - 0.01,
                Surface.CONCRETE,
                np.flatnonzero(own),
                tint=bridges.CONCRETE,
            )
        )
    return replaced, scatters, plinths


def _middles(buildings: Buildings, across: Array, setback: Array, depth: Array | float) -> Array:
    """Returns the middles in plan of models that stand so far along and behind the frontage."""
    middle = buildings.front + buildings.inward[:, ::-1] * (1, -1) * across[:, None]
    return np.asarray(middle + buildings.inward * (setback + depth / 2)[:, None])


def _true_size_places(
    buildings: Buildings, parcels: Parcels, low: Array, high: Array, models: Array
) -> Array:
    """Returns (buildings, models, 2): each model's middle on each lot, or NaN if it does not fit.

    A model takes the place of the building's front, whose room runs from `low` to `high`. Failing
    that, it moves to the middle of the frontage, and then towards the street.
    """
    lots = shapes.to_shapely(parcels.shapes[np.searchsorted(parcels.id, buildings.parcel)])
    shapely.prepare(lots)
    sideways, across = buildings.inward[:, ::-1] * (1, -1), (low + high)[:, 0] / 2
    places = np.full((len(lots), len(models), 2), np.nan)
    for row, size in enumerate(models):
        width, depth = np.maximum(size[:2] - 2 * _OVERHANG, _OVERHANG)
        for aside, back in _PLACINGS:
            left = np.flatnonzero(np.isnan(places[:, row, 0]))
            middle = _middles(buildings, aside * across, back * low[:, 1], size[1])[left]
            outlines = shapely.polygons(faces.rectangles(middle, sideways[left], width, depth))
            inside = shapely.contains(lots[left], outlines)
            places[left[inside], row] = middle[inside]
    return places


def _rectangles_to_fill(built: SurveyedBuildings) -> tuple[Array, Array]:
    """Returns the lowest and highest corner of the room for a model, in each lot's frame.

    A free-standing building gives all of its envelope; one between others gives its front range.
    """
    buildings = built.buildings
    frame = np.stack([buildings.inward[:, ::-1] * (1, -1), buildings.inward], axis=2)
    footprints = buildings.footprints
    local = np.einsum(
        "ni,nij->nj", footprints.points - buildings.front[footprints.owner], frame[footprints.owner]
    )
    low, high = (side.reduceat(local, footprints.starts) for side in (np.minimum, np.maximum))
    main = buildings.ranges.points[buildings.ranges.starts[:, None] + np.arange(4)]
    inner = np.sort((main - buildings.front[:, None]) @ frame, axis=1)
    between = buildings.attached[:, None]
    low = np.where(between, inner[:, 1], low)
    return low, np.maximum(np.where(between, inner[:, 2], high), low + 1)
