"""The geometrical variables of what was built, and what they feed back (Vanegas 2009, 5.1)."""

from functools import cache

import numpy as np
from scipy import ndimage

from ..geometry.containment import containing_rows
from ..model import place_types
from ..model.city import FLOOR_HEIGHT, Buildings, BuildingType, Fabric, Fields, Measures
from ..records import Array
from ..roads import measuring
from ..runtime.cache import Slot
from .cells import Cells

_NEIGHBOURHOOD = 70.0  # m over which buildings are averaged; a cell holds only a few
_SHORT = (
    0.7  # of the volume or the homes that a cell needs; with less, some of its people must move
)
_ALL_HOUSED = 0.98  # of the people; the rest is rounding
_ROAD_MEASURES = Slot[tuple[Array, Array]]()


def measure(fabric: Fabric, fields: Fields, cells: Cells) -> Measures:
    """Measures the roads and buildings of a fabric around each cell."""
    land = cells.basis.like(_land(fields, cells))
    roads, settled = fabric.network, fields.population.values + fields.jobs.values > 0
    of_roads = cells.cache.get(
        _ROAD_MEASURES, lambda: measuring.of(roads, land), same=[roads.ends], equal=land
    )
    found = *of_roads, *_of_buildings(fabric.buildings, land.values, cells)
    return Measures(*(cells.raster(values * settled) for values in found))


def _land(fields: Fields, cells: Cells) -> Array:
    """Returns the m² of each cell that are settled."""
    settled = fields.population.values + fields.jobs.values > 0
    return np.asarray(cells.usable * settled * cells.basis.cell**2)


def _of_buildings(buildings: Buildings, land: Array, cells: Cells) -> tuple[Array, Array, Array]:
    """Returns the volume, height and coverage of the buildings around each cell."""
    grid, roofs, points = cells.basis, buildings.footprints.areas, buildings.places
    amounts = roofs, roofs * buildings.height, buildings.floor_area * buildings.storey
    covered, gross, volume = (_smooth(grid.totals(points, each), cells) for each in amounts)
    area = np.maximum(_smooth(land, cells), 1)
    height = gross / np.maximum(covered, 1e-3)
    return volume / area, height, volume / np.maximum(gross, 1e-3) * covered / area


def feed_back(basis: Array, fabric: Fabric, fields: Fields, cells: Cells) -> None:
    """Fills in the capacity and the coverage of a basis, in place (Vanegas 2009, eq. 7).

    Where less was built than eq. 9 asks for, the people who do not fit will move. Where height is
    painted, the jobs will follow the land that its buildings really cover.
    """

    @cache
    def measured() -> Measures:
        return measure(fabric, fields, cells)

    people = fields.population.values
    if fabric.buildings.residents.sum() < _ALL_HOUSED * (people * cells.hectares).sum():
        land = cells.usable * (people + fields.jobs.values > 0)
        ratio = place_types.floor_area_ratio(people, fields.jobs.values)
        needed = _smooth(ratio * land, cells) / np.maximum(_smooth(land, cells), 1e-9)
        share = measured().volume.values / np.maximum(
            FLOOR_HEIGHT[BuildingType.HOUSE] * needed, 1e-9
        )
        housed = cells.basis.totals(fabric.buildings.places, fabric.buildings.residents)
        asked = _smooth(people * cells.hectares, cells)
        share = np.minimum(share, _smooth(housed, cells) / np.maximum(asked, 1e-9))
        share = np.minimum(share, _housed_in_neighbourhoods(fabric, people * cells.hectares, cells))
        short = (share < _SHORT) & (people > 0) & ~cells.locked
        basis["capacity"][short] = np.minimum(basis["capacity"], people * share)[short]

    assumed = basis["coverage"]
    filled = (basis["held_jobs"] > basis["jobs"]) & (basis["height"] > 0) & ~cells.locked
    if filled.any() and not assumed[filled].all():
        found = measured().coverage.values[filled].mean()
        assumed[filled & (assumed == 0)] = np.maximum(found, 0.05)


def _housed_in_neighbourhoods(fabric: Fabric, people: Array, cells: Cells) -> Array:
    """Returns for each cell the share of the people of its neighbourhoods who have a home there.

    A strip between a highway and its ramp has no homes, which an average over the streets around it
    would hide.
    """
    grid, outlines, buildings = cells.basis, fabric.neighbourhoods.shapes, fabric.buildings
    settled, share = people > 0, np.ones(people.shape)
    quarters = grid.cell / 4 * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    own = 1 + containing_rows(
        outlines, (grid.centres()[settled][:, None] + quarters).reshape(-1, 2)
    )
    count = len(fabric.neighbourhoods.id) + 1
    asked = np.bincount(own, np.repeat(people[settled] / 4, 4), count)
    housed = np.bincount(
        1 + containing_rows(outlines, buildings.places), buildings.residents, count
    )
    found = np.minimum(housed / np.maximum(asked, 1e-9), 1)
    found[0] = 1  # outside them all
    share[settled] = found[own].reshape(-1, 4).mean(axis=1)
    return share


def _smooth(values: Array, cells: Cells) -> Array:
    return np.asarray(ndimage.gaussian_filter(values, _NEIGHBOURHOOD / cells.basis.cell))
