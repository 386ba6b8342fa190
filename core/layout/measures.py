"""The geometrical variables of what was built, and what they feed back (Vanegas 2009, 5.1)."""

import numpy as np
from scipy import ndimage

from .. import places
from ..city import FLOOR_HEIGHT, BuildingType, Fabric, Fields, Measures
from ..memo import of_same
from ..records import Array
from ..roads import gauge
from .cells import Cells

_NEIGHBOURHOOD = 70.0  # m over which buildings are averaged; a cell holds only a few
_SHORT = (
    0.7  # of the volume or the homes that a cell needs; with less, some of its people must move
)
_ALL_HOUSED = 0.98  # of the people; the rest is rounding


def measure(fabric: Fabric, fields: Fields, cells: Cells) -> Measures:
    buildings, grid = fabric.buildings, cells.basis
    settled = fields.population.values + fields.jobs.values > 0
    land = cells.usable * settled * grid.cell**2
    roads, served = fabric.network, grid.like(land)
    density, tortuosity = of_same("roads", [roads.ends], lambda: gauge.of(roads, served), served)
    roofs, points = buildings.footprints.areas, buildings.places
    area, covered, envelope, volume = (
        _smooth(values, cells)
        for values in (
            land,
            grid.totals(points, roofs),
            grid.totals(points, roofs * buildings.height),
            grid.totals(points, buildings.floor_area * buildings.storey),
        )
    )
    return Measures(
        *(
            cells.raster(values * settled)
            for values in (
                density,
                tortuosity,
                volume / np.maximum(area, 1),
                envelope / np.maximum(covered, 1e-3),
                volume / np.maximum(envelope, 1e-3) * covered / np.maximum(area, 1),
            )
        )
    )


def feed_back(
    basis: Array, measured: Measures, fabric: Fabric, fields: Fields, cells: Cells
) -> None:
    """Eq. 7 for volume. Fills in the capacity and coverage of a basis.

    Where less was built than eq. 9 asks for, the people who do not fit move. Where height is
    painted, the jobs follow the land that its buildings really cover.
    """
    people = fields.population.values
    if fabric.buildings.residents.sum() < _ALL_HOUSED * (people * cells.hectares).sum():
        land = cells.usable * (people + fields.jobs.values > 0)
        ratio = places.floor_area_ratio(people, fields.jobs.values)
        needed = _smooth(ratio * land, cells) / np.maximum(_smooth(land, cells), 1e-9)
        share = measured.volume.values / np.maximum(FLOOR_HEIGHT[BuildingType.HOUSE] * needed, 1e-9)
        housed = cells.basis.totals(fabric.buildings.places, fabric.buildings.residents)
        asked = _smooth(people * cells.hectares, cells)
        share = np.minimum(share, _smooth(housed, cells) / np.maximum(asked, 1e-9))
        short = (share < _SHORT) & (people > 0) & ~cells.locked
        basis["capacity"][short] = np.minimum(basis["capacity"], people * share)[short]

    found, assumed = measured.coverage.values, basis["coverage"]
    filled = (basis["held_jobs"] > basis["jobs"]) & (basis["height"] > 0) & ~cells.locked
    if filled.any() and not assumed[filled].all():
        assumed[filled & (assumed == 0)] = np.maximum(found[filled].mean(), 0.05)


def _smooth(values: Array, cells: Cells) -> Array:
    return np.asarray(ndimage.gaussian_filter(values, _NEIGHBOURHOOD / cells.basis.cell))
