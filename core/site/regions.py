"""The artist's regions and painted place types, on the fine grid."""

import numpy as np
import shapely
from scipy import ndimage

from ..errors import CityError
from ..geometry.raster import Raster
from ..model.design import Design, Region
from ..model.place_types import GREY_STEP
from ..records import Array

_SPECK = 24.0  # m; a narrower band of painted type is only the fringe between two strokes
_JOBS_FOR_A_RESIDENT = 0.7  # where a place type has no homes


def shape(region: Region) -> shapely.Geometry:
    """Returns the land within a region's outline, or says that it encloses nothing."""
    noded = shapely.union_all(shapely.linestrings(region.outline.round(2)))
    area = shapely.union_all(shapely.get_parts(shapely.polygonize(shapely.get_parts(noded))))
    if area.is_empty:
        raise CityError(
            f"The region '{region.label}' encloses nothing. Close its curve (Alt+C in Edit Mode)."
        )
    return area


def assigned(design: Design, grid: Raster, painted: Array) -> Array:
    """Returns the row in Design.types that the artist gave each cell, or -1.

    A region wins over paint, and a smaller region over a larger one.
    """
    rows = np.rint(painted / GREY_STEP).astype(np.int16) - 1
    rows[rows >= len(design.place_types)] = -1
    if (rows >= 0).any():
        size = int(_SPECK / grid.cell) | 1
        steady = ndimage.minimum_filter(rows, size) == ndimage.maximum_filter(rows, size)
        if steady.any():
            rows = rows[
                tuple(
                    ndimage.distance_transform_edt(
                        ~steady, return_distances=False, return_indices=True
                    )
                )
            ]
    areas = [shape(region) for region in design.regions]
    for index in np.argsort([-area.area for area in areas]):
        points = grid.crop(*np.reshape(areas[index].bounds, (2, 2))).centres().reshape(-1, 2)
        shapely.prepare(areas[index])
        rows[grid.cells(points[shapely.contains_xy(areas[index], *points.T)])] = (
            len(design.place_types) + index
        )
    return rows


def densities(
    design: Design, rows: Array, population: Array, jobs: Array
) -> tuple[Array, Array, Array]:
    """Returns the place type of each cell, and its people and jobs per hectare.

    The type of the whole city fills the cells that have none. Land that has a type but no paint
    gets the density of that type, and a type without homes turns painted people into jobs.
    """
    if design.settings.place_type == "AUTO" and rows.max() < 0:
        return rows, population, jobs
    types, population, jobs = design.types, population.copy(), jobs.copy()
    bare = (rows >= 0) & (population + jobs == 0)
    population[bare] = np.array([place.population for place in types])[rows[bare]]
    jobs[bare] = np.array([place.jobs for place in types])[rows[bare]]
    if design.settings.place_type != "AUTO":
        rows = np.where(rows < 0, list(design.place_types).index(design.settings.place_type), rows)
    homeless = rows >= 0
    homeless[homeless] = np.array([place.use != "MIXED" for place in types])[rows[homeless]]
    jobs[homeless] += _JOBS_FOR_A_RESIDENT * population[homeless]
    population[homeless] = 0
    return rows, population, jobs
