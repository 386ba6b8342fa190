"""Decides how many residents and jobs each lot holds."""

import numpy as np

from ..geometry import convex
from ..model import place_types
from ..model.road_classes import IS_MAJOR
from ..records import Array
from . import sharing
from .build_limits import BuildLimits

_HOUSEHOLD = 2.1  # residents; where a lot would get fewer, some detached lots stay empty
_SMALLEST_FIRM = 4.0  # jobs; where a workplace would get fewer, some detached lots stay empty
_MOSTLY_HOMES = 0.3  # the share of floor for work, under which no office rises above the homes
_HOUSE_FLOORS = 1.85  # of its whole envelope that a house fills at the usual space for a resident
_CROWDED = 2.4  # such floors whose people crowd into two, before a house is given a third
_STOREY = 3.7  # m
_OPEN_LOT = 4.5  # a lot over this many times its largest footprint gets no more people for it


def as_allotted(limits: BuildLimits) -> tuple[Array, Array]:
    """Returns the whole residents and jobs of lots that have been allotted some.

    The residents keep their sum as far as there is room, but are shared again by stature and room.
    The jobs of each lot are scaled by its stature and limited by its room.
    """
    people, work = limits.lots.residents, limits.lots.jobs
    room = limits.area * limits.most_floors
    # A small building on a large lot, or an office among houses, must not become a tower.
    usual = np.minimum(
        _OPEN_LOT * limits.area / convex.areas(limits.lots.corners, limits.lots.sizes), 1
    )
    floors = np.where(
        limits.attached | limits.painted,
        limits.most_floors,
        np.ceil(limits.most_floors / 3),
    )
    least = np.where(work > 0, 0, _HOUSEHOLD)
    appeal = np.where(limits.attached, people, np.maximum(people, least)) * limits.stature * usual
    appeal *= (limits.draw("vacancy") * least < people) | limits.attached
    jobs = np.minimum(
        np.maximum(work * limits.stature, work > 0), limits.area * floors / limits.job_area
    )
    room = np.maximum(room - limits.job_area * jobs, 0) / place_types.HOME_AREA
    return sharing.whole(sharing.fill(people.sum(), appeal, room)), sharing.whole(jobs)


def by_demand(limits: BuildLimits, demand: Array) -> tuple[Array, Array]:
    """Returns the whole residents and jobs of each lot, shared out from the demand around it.

    `demand` has rows of x, y, residents and jobs.
    """
    points, (people, work) = demand[:, :2], demand[:, 2:].T
    lots, envelope, job_area = limits.lots, limits.area, limits.job_area
    homes = limits.use == "MIXED"
    around, floor_space = sharing.Catchment(points, lots.door), envelope * limits.most_floors

    # A first, even share shows what each neighbourhood holds. From it, lots take one main use.
    unlimited = np.full(len(envelope), np.inf)
    residents = around.share(people, envelope * homes, unlimited)
    jobs = around.share(work, envelope, unlimited)
    job_share = (
        job_area * jobs / np.maximum(job_area * jobs + place_types.HOME_AREA * residents, 1e-9)
    )
    pull = np.where(IS_MAJOR[lots.road_class], 2.8, 0.55)  # shops seek the main roads
    workplace = ~homes | (
        limits.draw("use") < job_share * pull / (job_share * pull + 1 - job_share)
    )
    occupied = (
        limits.draw("vacancy") * np.where(workplace, _SMALLEST_FIRM, _HOUSEHOLD) < residents + jobs
    )
    occupied |= limits.attached
    if len(envelope) and not occupied.any():
        occupied[np.argmax(residents + jobs)] = True

    # The lesser use takes little: a shop under flats, or a flat above a shop.
    appeal, mixed = (
        envelope * limits.stature * occupied,
        np.where(limits.attached, 0.06, 1e-4),
    )
    among_houses = homes & ~limits.attached & ~limits.painted & (job_share < _MOSTLY_HOMES)
    lowest = np.minimum(limits.most_floors, np.ceil(limits.height / _STOREY).clip(2))
    offices = np.where(among_houses, envelope * lowest, floor_space)
    jobs = around.share(work, appeal * np.where(workplace, 1, mixed), offices / job_area)
    room = np.maximum(floor_space - job_area * jobs, 0) / place_types.HOME_AREA
    # Every house fills up before any of them grows into a block of flats.
    appeal = appeal * homes * np.where(workplace, 1e-3, 1)
    houses, per_floor = limits.is_low_house, envelope / place_types.HOME_AREA
    # Rounding to whole people must not push a crowded house over.
    first, crowded = (
        np.where(houses, np.minimum(room, most), room)
        for most in (_HOUSE_FLOORS * per_floor, np.floor(_CROWDED * per_floor))
    )
    residents = around.share(people, appeal, first)
    reached = around.share(people, appeal, unlimited).sum() if houses.any() else 0.0
    for most in (crowded, room):
        if reached and (left := 1 - residents.sum() / reached) > 1e-3:
            residents = residents + around.share(left * people, appeal, (most - residents).clip(0))
    return sharing.whole(residents), sharing.whole(jobs)


def floor_needed(limits: BuildLimits, usual: Array) -> Array:
    """Returns the m² of floor that occupants take, given their `usual` need.

    Those of a house would rather crowd into two floors than build a third.
    """
    crowds = limits.is_low_house & ~limits.exact & (usual <= _CROWDED * limits.area)
    return np.where(crowds, np.minimum(usual, 2 * limits.area), usual)
