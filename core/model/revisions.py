"""The artist's changes to whole districts and neighbourhoods, and which of them apply where."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..records import Array, digest
from . import master_plan, overrides
from .city import City, LandUse, Neighbourhoods, Revision


@dataclass(frozen=True)
class Revised:
    """What the artist's revisions ask of each neighbourhood, a row for each."""

    roll: Array  # how often it has been rolled again
    source: Array  # the row of the revision that gives it its shares, or -1
    shares: Array  # those shares, by LandUse; or zeros


def area_at(neighbourhoods: Neighbourhoods, point: Array, *, district: bool) -> Array:
    """Returns a mask of the neighbourhoods in the district, or the neighbourhood, at a point."""
    containing = neighbourhoods.shapes.holding(point[:2])
    return (
        np.isin(neighbourhoods.district, neighbourhoods.district[containing])
        if district
        else containing
    )


def applied(neighbourhoods: Neighbourhoods, revisions: Sequence[Revision]) -> Revised:
    """Works out which revisions apply to each neighbourhood.

    If two give it shares of land use, the later one holds.
    """
    count = len(neighbourhoods.id)
    found = Revised(np.zeros(count, np.int64), np.full(count, -1), np.zeros((count, len(LandUse))))
    for number, revision in enumerate(revisions if count else ()):
        own = area_at(
            neighbourhoods, np.array([revision.x, revision.y]), district=revision.district
        )
        if revision.shares:
            found.source[own], found.shares[own] = number, master_plan.normalised(revision.shares)
        else:
            found.roll[own] += 1
    return found


def recipes(revised: Revised, allotted: Array, style: str) -> Array:
    """Returns a number for each neighbourhood that changes when it must be made anew.

    It is 0 for one that is neither revised nor `allotted` shares of land use. `style` is a
    fingerprint of the place types that allotted land depends on.
    """
    found = np.zeros(len(allotted), np.int64)
    found[allotted] = int(style[:15], 16)
    for row in np.flatnonzero((revised.roll > 0) | (revised.source >= 0)):
        found[row] ^= int(digest(revised.roll[row], revised.shares[row].round(4))[:15], 16)
    return found


def land_use(city: City, chosen: Array | None = None) -> Array:
    """Returns the m² of parcels of each LandUse, in the whole city or in chosen neighbourhoods."""
    parcels = overrides.as_seen(city)[0]
    if chosen is not None:
        parcels = parcels.only(
            np.isin(parcels.neighbourhood, city.fabric.neighbourhoods.id[chosen])
        )
    return np.bincount(parcels.land_use, parcels.shapes.areas, len(LandUse))
