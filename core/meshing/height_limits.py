"""Works out how high each building may be in the year in which its city is seen.

The limits are laid over the generated buildings by `model.overrides`, so the plan never moves.
"""

from dataclasses import replace

import numpy as np

from ..geometry import keyed_random
from ..model import overrides
from ..model.city import FLOOR_HEIGHT, Buildings, BuildingType, City
from ..model.design import Design
from ..model.looks.periods import UNLIMITED
from ..records import Array
from .look_map import LookMap

_NOTE = "The Year lowers"  # how the report's note begins
_HOUSED = ("residents", "jobs")


def of(buildings: Buildings, design: Design) -> Array | None:
    """Returns the most floors that each building may have, or None if the year sets no limit.

    A period counts in floors of apartments, so a building with taller floors gets fewer.
    """
    looks = LookMap(design)
    spans = np.array([period.floors for period in looks.periods])
    if spans.min() >= UNLIMITED:
        return None
    low, high = spans[looks.at(buildings.places)].T
    draw = keyed_random.uniform_at(keyed_random.key(0, "height limit"), buildings.front)
    floors = np.floor(low + (high + 1 - low) * draw)
    own = np.rint(floors * FLOOR_HEIGHT[BuildingType.APARTMENTS] / buildings.storey)
    return np.asarray(np.clip(own, 1, floors), np.int16)


def imposed(city: City, design: Design) -> City:
    """Returns the city under the limits of a design's year, in place of any that it had.

    The occupants of floors that are gone leave the report's totals, and a note counts them.
    """
    limits = of(city.fabric.buildings, design)
    if limits is None and city.floor_limits is None:
        return city
    before, free, after = (
        overrides.apply(city.fabric, city.overrides, each)[1]
        for each in (city.floor_limits, None, limits)
    )
    notes = [note for note in city.report.notes if not note.startswith(_NOTE)]
    if lowered := np.count_nonzero(after.floors < free.floors):
        lost = {name: (getattr(free, name) - getattr(after, name)).sum() for name in _HOUSED}
        fewer = " and ".join(f"{count:,} fewer {name}" for name, count in lost.items() if count)
        loss = f", so the city of {design.finish.dressing.year} has {fewer}" if fewer else ""
        notes.append(f"{_NOTE} {lowered:,} of the buildings{loss}. A later Year brings them back.")
    report = replace(
        city.report,
        population=city.report.population + int(after.residents.sum() - before.residents.sum()),
        jobs=city.report.jobs + int(after.jobs.sum() - before.jobs.sum()),
        notes=tuple(notes),
    )
    return replace(city, floor_limits=limits, report=report)
