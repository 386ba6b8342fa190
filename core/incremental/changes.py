"""Where the design differs from what stands, and so what is made again."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import shapely
from scipy import ndimage

from ..model.basis import PAINTED, UNBUILT
from ..model.city import Fields
from ..model.design import Design
from ..model.first_release import stated
from ..model.place_types import PlaceType
from ..records import Array, copied, digest
from ..roads import demand
from ..settlement.cells import Cells
from ..settlement.settled import Settlement

_MOVED = 0.5  # m by which a cell's ground must move to unsettle its roads; all else counts more
_REPAINTED = 0.02  # share by which paint must differ, which absorbs its rounding
_RETOUCHED = 0.1  # share by which it must differ, for the cell to be built just as it is painted
_REFILLED = 0.15  # share by which the jobs that painted height brings must differ
_REBUILT = 0.04  # share by which people and jobs must differ for new buildings
_REGROWN = 0.15  # share by which the road that they ask for must differ for new streets
_LARGEST_STROKE = 80.0  # hectares; a larger edit of population is answered by the whole city
_OFF_ROADS = 70.0  # m from any road, beyond which land is open
_STROKE_REACH = 130.0  # m
_SMALLEST_QUARTER = 150.0  # m across; less is not worth a street pattern of its own


@dataclass(frozen=True)
class Changes:
    """Masks of the cells to make again. Each of the first four includes those before it."""

    ground: Array  # every road through them goes
    cleared: Array  # their streets go, but for those that others depend on
    regrown: Array  # new streets may grow
    rebuilt: Array  # parcels and buildings are made again
    settled: Array  # they have joined a town
    lots: shapely.Geometry | None = None  # further land on which parcels are made again

    @classmethod
    def only_on(cls, land: shapely.Geometry | None, cells: Cells) -> "Changes":
        """Returns changes that leave every road alone, and make the lots of some land again."""
        none = np.zeros_like(cells.locked)
        return cls(none, none, none, none, none, land)


def _differs(now: Array, before: Array, share: float) -> Array:
    return np.asarray(np.abs(now - before) > share * np.maximum(now, before) + 1e-3)


def ground(cells: Cells, built: Array) -> Array:
    """Returns the cells whose land, drawn roads or given place type differ from the basis."""
    return np.asarray(np.abs(cells["ground"] - built["ground"]) > _MOVED)


def edited(cells: Cells, built: Array) -> Array:
    """Returns the cells whose paint or ground is not what they were built from."""
    found = ground(cells, built)
    for name in PAINTED:
        found |= _differs(
            cells[name], built[name], _REPAINTED / (10 if name == "tortuosity" else 1)
        )
    return found


def retouched(cells: Cells, built: Array) -> Array:
    """Returns the cells whose people or jobs have been painted again since the city was new."""
    again = _differs(cells["people"], built["people"], _RETOUCHED)
    again |= _differs(cells["jobs"], built["jobs"], _RETOUCHED)
    return np.asarray(built["retouched"] | (again & (built["ground"] != UNBUILT["ground"])))


def refilled(held_jobs: Array, built: Array) -> Array:
    """Returns the cells in which the held jobs, such as those of painted height, have changed."""
    return _differs(held_jobs, built["held_jobs"], _REFILLED)


def reach(cells: Cells, stroke: Array) -> Array | None:
    """Returns the cells that may answer a stroke of population, or None if it is so large that all
    do.
    """
    small = stroke.sum() * cells.area <= max(_LARGEST_STROKE, 12 * cells.area)
    return cells.around(stroke, _STROKE_REACH) if small else None


def find(
    design: Design, cells: Cells, built: Array, before: Fields, settlement: Settlement
) -> tuple[Changes, Array]:
    """Returns the cells to make again, and the basis that the city will then have.

    `built` and `before` are the basis and the fields of the city that stands, and `settlement` is
    where people and jobs are now.
    """
    now, zoning = settlement.fields, settlement.zoning
    was_town, is_town = built["town"], settlement.towns.label.values > 0
    activity = now.population.values + now.jobs.values
    moved, repainted = ground(cells, built), edited(cells, built)
    shift = np.abs(now.population.values - before.population.values)
    shift += np.abs(now.jobs.values - before.jobs.values)
    rebuilt = moved | (shift > _REBUILT * activity + 0.01) | (was_town != is_town)
    rebuilt |= repainted & (cells["height"] != built["height"])

    # A cell whose people stay keeps the place type that AUTO gave it, but follows that type.
    streets, lots = np.array([_styles(place) for place in design.types]).T
    chosen = zoning.grid.at(cells.basis.centres())
    zone = np.where(rebuilt | (cells.given >= 0), chosen, built["zone"].clip(max=len(streets) - 1))
    rebuilt |= lots[zone] != built["lot_style"]

    cleared = _outgrown(built, zone, activity, streets[zone])
    size = max(round(_SMALLEST_QUARTER / cells.basis.cell), 1)
    cleared = ndimage.binary_opening(cleared & rebuilt & was_town & is_town, np.ones((size, size)))
    cleared |= (streets[zone] != built["street_style"]) & (zone == built["zone"])
    for name in ("road_density", "tortuosity"):
        cleared |= repainted & (cells[name] != built[name])

    # The cells around a town count too, since the edge of one can be in town.
    matters = ~cells.locked & ndimage.binary_dilation(was_town | is_town, np.ones((3, 3)))
    settled = is_town & ~was_town & ~cells.locked
    cleared = (cleared & matters) | moved
    regrown = cleared | settled

    basis = copied(cells.basis.values)
    for name in (*PAINTED, "ground"):  # small differences add up until they count
        basis[name] = np.where(repainted, basis[name], built[name])
    basis["zone"], basis["lot_style"], basis["street_style"] = zone, lots[zone], streets[zone]
    basis["street_demand"] = np.where(regrown, activity, built["street_demand"])
    basis["town"] = is_town
    basis[cells.locked] = built[cells.locked]
    return Changes(moved, cleared, regrown, (rebuilt & matters) | regrown, settled), basis


def with_opened_land(found: Changes, cells: Cells, built: Array, roads: Array) -> Changes:
    """Returns the changes with streets let into any open land that has just been painted again.

    `roads` are the (n, 2) points of those that stand. The new ones may cross open land to them.
    """
    again = cells.basis.values["retouched"] & ~built["retouched"] & built["town"]
    if not again.any():
        return found
    roadless = ~cells.around(cells.basis.marked(roads), _OFF_ROADS)
    opened = cells.around(again & roadless, _STROKE_REACH) & (roadless | again)
    opened = cells.around(opened, _OFF_ROADS + cells.basis.cell) & ~cells.locked
    return replace(found, regrown=found.regrown | opened, rebuilt=found.rebuilt | (opened & again))


def _outgrown(built: Array, zone: Array, activity: Array, street_style: Array) -> Array:
    """Returns the cells whose streets no longer suit their zone, or their people and jobs."""
    rezoned = (zone != built["zone"]) & (street_style != built["street_style"])
    now, before = demand.road_density(activity), demand.road_density(built["street_demand"])
    return np.asarray(rezoned | _differs(now, before, _REGROWN))


@lru_cache(256)
def _styles(place: PlaceType) -> tuple[int, int]:
    """Returns a fingerprint of a place type's parameters for streets, and one of all the others."""
    values = stated(place)
    streets = {name: values.pop(name) for name in list(values) if name.startswith("street_")}
    return int(digest(streets)[:15], 16), int(digest(values)[:15], 16)
