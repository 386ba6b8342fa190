"""The water of an imported place, and its streets that are to be filled in, on the fine grid."""

import numpy as np
from scipy import ndimage

from ..geometry.polygons import Polygons
from ..geometry.raster import Raster
from ..model.mapped import MappedPlace
from ..records import Array, concatenate
from ..runtime.cache import Cache, Slot

_BESIDE_A_STREET = 40.0  # m, which is the depth of a lot
_INFILL = 35.0  # people per hectare, as in a suburb
_WATER, _VACANT = Slot[Array](), Slot[Array]()


def _frame(grid: Raster) -> tuple[object, ...]:
    return grid.low, grid.high, grid.cell


def water(place: MappedPlace, grid: Raster, cache: Cache) -> Array:
    """Returns the Water layer's grey in each cell. No water lies under a building."""

    def greys() -> Array:
        wet = grid.enclosed(place.water.sides)
        wet &= ~grid.enclosed(place.fabric.buildings.footprints.sides)
        return np.asarray(ndimage.gaussian_filter(wet.astype(np.float32), 0.8))

    return cache.get(_WATER, greys, same=[place], equal=_frame(grid))


def taken(shapes: Polygons, grid: Raster) -> Array:
    """Returns a mask of the cells whose middles or whose land some polygons have."""
    sides = shapes.sides
    return np.asarray(
        grid.enclosed(sides) | grid.marked(shapes.points) | grid.marked(sides.mean(1))
    )


def infill(place: MappedPlace, grid: Raster, cache: Cache) -> Array:
    """Returns people per hectare for the open land beside the streets that have no buildings."""

    def density() -> Array:
        near = ndimage.distance_transform_edt(~grid.marked(place.vacant)) * grid.cell
        used = concatenate([place.fabric.parcels.shapes, place.details.grounds.shapes])
        free = (near < _BESIDE_A_STREET) & ~taken(used, grid) & bool(len(place.vacant))
        return np.asarray(np.float32(_INFILL) * free)

    return cache.get(_VACANT, density, same=[place], equal=_frame(grid))
