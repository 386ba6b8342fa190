"""The classes of road, and what is true of each.

A class's number only picks its row here, and says nothing of its importance. Code asks a column,
as in `IS_FAST[roads.road_class]`, and never compares two numbers.
"""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from ..records import Array, read_only
from .first_release import stable_number


class RoadClass(IntEnum):
    """A stored city names its classes, so their numbers can differ between releases."""

    HIGHWAY = 0
    RAMP = 1
    ARTERIAL = 2
    DISTRIBUTOR = 3
    STREET = 4
    PEDESTRIAN = 5
    # It is never among the roads, but is drawn as they are and held in the same kinds of record.
    RAILWAY = 6


@dataclass(frozen=True)
class _Standard:
    rank: int  # of two roads, the one with the lower rank is the more important
    width: float  # m from kerb to kerb, unless a place type says otherwise
    pavement: float  # m on each side
    steepest: float  # rise over run; a drawn road of any class may have the greatest of these
    easing: float  # m over which its profile irons out bumps
    guidance: float  # how strongly the streets beside it take its direction, from 0 to 1
    slowness: float  # how slowly a growing town spreads along it
    traffic: float  # how full its lanes are, from 0 to 1
    speed: float  # km/h
    osm_name: str  # its `highway` or `railway` tag in OpenStreetMap
    is_fast: bool = False  # no street or parcel may touch it
    is_major: bool = True  # it bounds neighbourhoods
    bounds_districts: bool = True


_STANDARDS = {
    RoadClass.HIGHWAY: _Standard(
        rank=0,
        width=20.0,
        pavement=2.0,
        steepest=0.10,
        easing=45.0,
        guidance=0.25,
        slowness=0.45,
        traffic=0.6,
        speed=100.0,
        osm_name="motorway",
        is_fast=True,
    ),
    RoadClass.RAMP: _Standard(
        rank=1,
        width=7.0,
        pavement=1.0,
        steepest=0.12,
        easing=25.0,
        guidance=0.0,
        slowness=0.5,
        traffic=0.0,
        speed=60.0,
        osm_name="motorway_link",
        is_fast=True,
    ),
    RoadClass.ARTERIAL: _Standard(
        rank=2,
        width=12.0,
        pavement=3.0,
        steepest=0.16,
        easing=18.0,
        guidance=1.0,
        slowness=0.5,
        traffic=0.9,
        speed=50.0,
        osm_name="primary",
    ),
    RoadClass.DISTRIBUTOR: _Standard(
        rank=3,
        width=8.0,
        pavement=2.0,
        steepest=0.18,
        easing=12.0,
        guidance=0.6,
        slowness=0.65,
        traffic=0.5,
        speed=50.0,
        osm_name="tertiary",
        bounds_districts=False,
    ),
    RoadClass.STREET: _Standard(
        rank=4,
        width=6.5,
        pavement=2.0,
        steepest=0.185,
        easing=10.0,
        guidance=0.6,
        slowness=1.25,
        traffic=0.3,
        speed=30.0,
        osm_name="residential",
        is_major=False,
        bounds_districts=False,
    ),
    RoadClass.PEDESTRIAN: _Standard(
        rank=5,
        width=6.0,
        pavement=1.0,
        steepest=0.185,
        easing=10.0,
        guidance=0.6,
        slowness=1.25,
        traffic=0.0,
        speed=15.0,
        osm_name="pedestrian",
        is_major=False,
        bounds_districts=False,
    ),
    RoadClass.RAILWAY: _Standard(
        rank=0,
        width=8.4,
        pavement=1.0,
        steepest=0.025,
        easing=90.0,
        guidance=0.0,
        slowness=1.0,
        traffic=0.0,
        speed=80.0,
        osm_name="rail",
        is_fast=True,
    ),
}


def _column(name: str) -> Array:
    return read_only(np.array([getattr(_STANDARDS[each], name) for each in sorted(RoadClass)]))


RANK = _column("rank")
WIDTH = _column("width")
PAVEMENT = _column("pavement")
STEEPEST = _column("steepest")
EASING = _column("easing")
GUIDANCE = _column("guidance")
SLOWNESS = _column("slowness")
TRAFFIC = _column("traffic")
SPEED = read_only(_column("speed") / 3.6)  # m/s
OSM_NAME = _column("osm_name")
IS_FAST = _column("is_fast")
IS_MAJOR = _column("is_major")
BOUNDS_DISTRICTS = _column("bounds_districts")
# What stands for a class in a fingerprint, which must be the same in every release.
STABLE_NUMBER = read_only(
    np.array([stable_number("RoadClass", each.name) for each in sorted(RoadClass)], np.int64)
)

WIDEST_CORRIDOR = 16.5  # m from the centre line of a generated road to the parcels
SERVED_WITHIN = 7.5  # m from a kerb, within which a lot or a site has that road's access
STEP = 10.0  # m; the usual length of a segment
