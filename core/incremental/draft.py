"""A city between two iterations, and the one from which a solution starts."""

from dataclasses import dataclass, replace

import numpy as np

from ..geometry.polygons import Polygons
from ..geometry.raster import Raster
from ..model.city import Blocks, Buildings, City, Fabric, Fields, LandUse, Neighbourhoods, Parcels
from ..roads import network as net
from ..runtime.cache import Slot
from ..settlement import cells
from ..site.survey import Site
from . import locks as locking

_IDS, _FLAGS, _POINTS = np.empty(0, np.int64), np.empty(0, bool), np.empty((0, 2))
_SHAPES = Polygons(_POINTS, _IDS, _IDS)
_NOTHING = Fabric(
    net.EMPTY,
    net.EMPTY,
    Neighbourhoods(_SHAPES, _IDS, _IDS, _IDS, np.empty((0, len(LandUse))), np.empty(0)),
    Blocks(_SHAPES, _IDS, _IDS, _FLAGS),
    Parcels(_SHAPES, _IDS, _IDS, np.empty(0, str), _FLAGS, _IDS),
    Buildings(
        **dict.fromkeys(("id", "parcel", "type", "floors", "podium", "residents", "jobs"), _IDS),
        footprints=_SHAPES,
        ranges=_SHAPES,
        attached=_FLAGS,
        front=_POINTS,
        inward=_POINTS,
        **dict.fromkeys(("shaft", "level", "founded", "built", "replaced"), np.empty(0)),
    ),
)

_CARRIED = Slot[Fabric]()


@dataclass(frozen=True)
class Draft:
    """A city between two rounds of the loop. Its roads have no heights yet."""

    fields: Fields
    basis: Raster
    fabric: Fabric


def same_grid(city: City, site: Site) -> bool:
    """Returns whether a city was solved on the same coarse grid as a site has."""
    old, new = city.basis, cells.blank(site)
    return (old.x, old.y, old.cell, old.values.shape) == (new.x, new.y, new.cell, new.values.shape)


def start(site: Site, previous: City | None, locks: locking.Locks, *, from_scratch: bool) -> Draft:
    """Returns the draft from which a solution starts.

    That is the previous city, or only its locked parts with `from_scratch`.
    """
    basis = cells.blank(site)
    if previous is None:
        zeros = basis.like(np.zeros(basis.values.shape, np.float32))
        return Draft(Fields(*[zeros] * 6), basis, _NOTHING)
    standing = previous.fabric
    fabric = site.cache.get(
        _CARRIED, lambda: carried(locking.marked(standing, locks, site)), same=[standing, locks]
    )
    if not from_scratch:
        return Draft(previous.fields, previous.basis, fabric)

    points = basis.centres()
    locked = site.locked.at(points) < 0
    basis.values[locked] = previous.basis.at(points[locked])
    for name in ("people", "jobs", "held_jobs"):  # counts
        basis.values[name] *= (basis.cell / previous.basis.cell) ** 2
    rasters = (basis.like(raster.at(points) * locked) for raster in vars(previous.fields).values())
    return Draft(Fields(*rasters), basis, locking.remnant(fabric, locks))


def carried(fabric: Fabric) -> Fabric:
    """Returns a fabric with all of its roads marked as kept."""
    network, planned = (net.flagged(roads, kept=True) for roads in (fabric.network, fabric.planned))
    return replace(fabric, network=network, planned=planned)
