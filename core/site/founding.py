"""Where a city that needs no paint is founded, and how large it is unless the artist says."""

import numpy as np
from scipy import ndimage

from ..errors import CityError
from ..model.design import Design
from ..model.layers import JOBS, MASK_LEVEL, PARK, WATER
from ..records import Array
from . import water
from .surface import TopSurface, greys

USUAL_DENSITY = 45.0  # residents on a hectare of a whole city
USUAL_POPULATION = 30_000  # where the land has room for them
_PROBES = 201  # along a side; odd, so that one lies in the middle
_EASY_SLOPE = 0.12
_CORE = 250.0  # m around the centre, which matter most
_WATERFRONT = 0.6  # the weight of having water near, beside having land


def radius(design: Design) -> float:
    """Returns the radius that the city would have if nothing were in its way, in metres."""
    given = design.master_plan.settings.area * design.traits.has_master_plan
    area = 1e6 * given or 1e4 * (design.settings.population or USUAL_POPULATION) / USUAL_DENSITY
    return float(np.sqrt(area / np.pi))


def centres(design: Design, surface: TopSurface) -> Array:
    """Returns rows of x, y and weight, the heaviest first.

    They are the artist's Centres, or else the one best place.
    """
    if not len(design.centres):
        return np.append(_best_place(design, surface), 1.0)[None]
    if (surface.locate(design.centres[:, :2])[0] < 0).any():
        raise CityError("One of the Centres is off the terrain. Move it onto it, or delete it.")
    found = design.centres[np.argsort(-design.centres[:, 2], kind="stable")]
    return np.column_stack([found[:, :2], np.maximum(found[:, 2] / (found[0, 2] or 1), 0.01)])


def _best_place(design: Design, surface: TopSurface) -> Array:
    """Returns a painted downtown if there is one, or else a place among level land.

    It lies by water if that costs little of the land.
    """
    shares = np.linspace(0, 1, _PROBES)
    even = np.stack(np.meshgrid(shares, shares), axis=-1)
    points, step = surface.low + even * (surface.high - surface.low), surface.high - surface.low
    step = step[::-1] / (_PROBES - 1)
    triangle, weights, heights = surface.locate(points.reshape(-1, 2))

    def painted(name: str) -> Array:
        paint = design.paint.get(name)
        found = (
            greys(paint, surface.terrain, triangle, weights, False)
            if paint
            else np.zeros(len(triangle))
        )
        return found.reshape(_PROBES, _PROBES)

    def around(values: Array, reach: float) -> Array:
        return np.asarray(ndimage.gaussian_filter(1.0 * values, reach / step, mode="constant"))

    heights, sea = heights.reshape(_PROBES, _PROBES), water.sea_surface(design)
    wet = (heights <= (-np.inf if sea is None else sea)) | (painted(WATER.name) > MASK_LEVEL)
    slope = np.nan_to_num(np.hypot(*np.gradient(heights, *step)), nan=np.inf)
    land = ~wet & np.isfinite(heights) & (painted(PARK.name) <= MASK_LEVEL)
    good, reach = land * (0.03 + np.exp(-((slope / _EASY_SLOPE) ** 2))), radius(design) / 2
    score = around(good, reach) * around(good, _CORE) * good**0.25
    score *= 1 + _WATERFRONT * np.minimum(5 * around(wet, reach), 1)
    score *= around(np.isfinite(heights), reach) ** 3  # a city cut off by the edge looks wrong
    score *= 1 - 0.15 * np.linalg.norm(even - 0.5, axis=-1)
    downtown = around(painted(JOBS.name), _CORE / 2) * land
    best = downtown if downtown.max() > MASK_LEVEL else score
    return np.asarray(points.reshape(-1, 2)[best.argmax()])
