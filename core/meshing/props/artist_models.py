"""Fits the artist's own models of buildings to lots."""

import numpy as np

from ...geometry import random_kernels
from ...model.city import BuildingType
from ...model.tiles import Scatter, Surface
from ...records import Array
from .. import faces
from ..buildings.walls import SurveyedBuildings
from ..roads import piers
from ..salts import BuildingSalt
from . import placing

_STRETCH = 1.25  # the most by which one axis of a model strays from an even scaling
_LEEWAY = 0.6  # how much worse a model may fit and still be chosen, as a logarithm
_FOUNDATION = 5.0  # m that a plinth reaches below the lot's lowest ground


def fit(
    built: SurveyedBuildings, sizes: dict[str, Array]
) -> tuple[Array, dict[str, Scatter], list[faces.Faces]]:
    """Returns a mask of the buildings that give way to a model, the instances, and their plinths.

    `sizes` has the (models, 3) extents in metres of the artist's models, by the name of a building
    type; the instances go by the same names. A model's front faces -Y, and its origin is under its
    middle.
    """
    replaced, scatters, plinths = np.zeros(len(built.use), bool), {}, []
    for name, models in sizes.items():
        own = built.buildings.type == BuildingType[name]
        if not own.any():
            continue
        replaced |= own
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
        model = (np.abs(np.log(wanted[:, None] / models)).sum(axis=2) + _LEEWAY * draws).argmin(
            axis=1
        )
        scale = wanted / models[model]
        least = scale[:, :2].min(axis=1, keepdims=True)
        scale = np.clip(scale, least / _STRETCH, least * _STRETCH)
        width, depth, _ = (scale * models[model]).T

        sideways = buildings.inward[:, ::-1] * (1, -1)
        middle = buildings.front + sideways * (low + high)[:, :1] / 2
        middle += buildings.inward * (low[:, 1] + depth / 2)[:, None]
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
                tint=piers.CONCRETE,
            )
        )
    return replaced, scatters, plinths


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
