"""Which vehicles there are in each year, with their sizes, speeds and wheels.

Lengths are in metres. A vehicle faces +X, and its origin is at the middle of its length, on the
ground, the top of the rails or the waterline.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum, auto
from functools import cache
from typing import NamedTuple

import numpy as np

from ...records import Array

_EVER, _STILL = -9999, 9999  # the years of what has always been there, and of what still is


class Role(IntEnum):
    """What a vehicle is used for. A cart is a LORRY or a VAN, and a horse carriage a CAR."""

    CAR = 0
    TAXI = auto()
    VAN = auto()
    BUS = auto()
    LORRY = auto()
    TRAM = auto()
    LOCOMOTIVE = auto()
    CARRIAGE = auto()
    BOAT = auto()
    SHIP = auto()


ON_ROADS = (Role.CAR, Role.TAXI, Role.VAN, Role.BUS, Role.LORRY)
PRIVATE = (Role.CAR, Role.VAN)  # the roles that fit a parking bay


class Wheel(NamedTuple):
    """Where the middle of a wheel is in plan. Its axle is as high as its radius."""

    x: float
    y: float
    radius: float
    steers: bool


@dataclass(frozen=True)
class Vehicle:
    """One model. Its box includes a horse, a mast or a pantograph, but no mirrors and no wake."""

    name: str
    role: Role
    years: tuple[int, int]  # the first and the last in which it is in use
    share: float  # its weight among those of its role
    length: float
    width: float
    height: float
    top_speed: float  # m/s
    wheels: tuple[Wheel, ...] = ()  # front first; none if they are part of the body


def _pair(x: float, y: float, radius: float, steers: bool = False) -> tuple[Wheel, ...]:
    """Returns the left and the right wheel of an axle."""
    return Wheel(x, y, radius, steers), Wheel(x, -y, radius, steers)


def _four(front: float, rear: float, y: float, radius: float) -> tuple[Wheel, ...]:
    """Returns four equal wheels, of which the front two steer."""
    return _pair(front, y, radius, True) + _pair(rear, y, radius)


_CARRIAGE_WHEELS = _pair(-0.45, 0.73, 0.42, True) + _pair(-1.92, 0.73, 0.58)
_OMNIBUS_WHEELS = _pair(0.2, 0.86, 0.48, True) + _pair(-2.5, 0.86, 0.68)
_WAGON_WHEELS = _pair(-0.2, 0.87, 0.48, True) + _pair(-2.45, 0.87, 0.62)
_TRAM_WIRE, _TRAIN_WIRE = 6.2, 5.0  # m above the rails, which the pantographs reach
_STEAM = (1830, 1964)
_TODAY, _POSTWAR, _EARLY = (1980, _STILL), (1946, 1979), (1908, 1945)
_CAR, _TAXI, _VAN, _BUS, _LORRY = ON_ROADS
_SIXTIES = (1958, 1989)
# Those of the roads come first, so that the library of parked ones can number them alike.
FLEET = (
    Vehicle("Saloon", _CAR, _TODAY, 20, 4.7, 1.84, 1.44, 50, _four(1.46, -1.34, 0.795, 0.335)),
    Vehicle("Hatchback", _CAR, _TODAY, 22, 4.26, 1.8, 1.46, 48, _four(1.26, -1.37, 0.78, 0.32)),
    Vehicle("City Car", _CAR, _TODAY, 11, 3.7, 1.68, 1.5, 42, _four(1.1, -1.27, 0.725, 0.295)),
    Vehicle("Estate", _CAR, _TODAY, 13, 4.76, 1.84, 1.48, 50, _four(1.49, -1.32, 0.795, 0.335)),
    Vehicle("SUV", _CAR, (1990, _STILL), 28, 4.6, 1.85, 1.68, 48, _four(1.39, -1.33, 0.79, 0.37)),
    Vehicle("Pickup", _CAR, _TODAY, 5, 5.2, 1.85, 1.8, 45, _four(1.68, -1.42, 0.785, 0.39)),
    Vehicle("Taxi", _TAXI, _TODAY, 1, 4.7, 1.84, 1.57, 50, _four(1.46, -1.34, 0.795, 0.335)),
    Vehicle("Van", _VAN, _TODAY, 9, 5.0, 1.96, 2.0, 40, _four(1.56, -1.46, 0.85, 0.34)),
    Vehicle("Bus", _BUS, _TODAY, 1, 10.8, 2.45, 3.1, 22, _four(3.0, -2.5, 1.05, 0.48)),
    Vehicle("Lorry", _LORRY, _TODAY, 1, 7.8, 2.45, 3.45, 25, _four(2.6, -1.9, 1.0, 0.46)),
    Vehicle("1950s Saloon", _CAR, _POSTWAR, 35, 4.9, 1.84, 1.52, 38, _four(1.58, -1.3, 0.77, 0.35)),
    Vehicle("1950s Coupe", _CAR, _POSTWAR, 35, 3.8, 1.56, 1.5, 30, _four(1.17, -1.08, 0.65, 0.31)),
    Vehicle("1960s Estate", _CAR, _SIXTIES, 18, 4.7, 1.74, 1.45, 40, _four(1.52, -1.2, 0.73, 0.32)),
    Vehicle("1950s Taxi", _TAXI, _POSTWAR, 1, 4.9, 1.84, 1.65, 36, _four(1.58, -1.3, 0.77, 0.35)),
    Vehicle("1950s Van", _VAN, _POSTWAR, 9, 4.3, 1.76, 1.94, 26, _four(1.15, -1.25, 0.73, 0.33)),
    Vehicle("1950s Bus", _BUS, _POSTWAR, 1, 9.6, 2.4, 2.9, 19, _four(2.9, -2.2, 1.02, 0.48)),
    Vehicle("1950s Lorry", _LORRY, _POSTWAR, 1, 6.6, 2.2, 2.75, 21, _four(2.3, -1.7, 0.88, 0.45)),
    Vehicle("Early Car", _CAR, _EARLY, 60, 3.9, 1.7, 1.8, 22, _four(1.42, -1.25, 0.73, 0.38)),
    Vehicle("Early Taxi", _TAXI, _EARLY, 3, 3.9, 1.7, 1.93, 20, _four(1.42, -1.25, 0.73, 0.38)),
    Vehicle("Early Van", _VAN, _EARLY, 12, 4.2, 1.7, 2.1, 18, _four(1.57, -1.25, 0.73, 0.38)),
    Vehicle("Early Bus", _BUS, _EARLY, 1, 7.4, 2.2, 2.7, 14, _four(3.03, -1.8, 0.93, 0.47)),
    Vehicle("Early Lorry", _LORRY, _EARLY, 2, 5.8, 2.0, 2.5, 14, _four(2.28, -1.5, 0.84, 0.44)),
    Vehicle("Carriage", _CAR, (1600, 1919), 40, 5.0, 1.66, 2.3, 3.5, _CARRIAGE_WHEELS),
    Vehicle("Cab", _TAXI, (1650, 1919), 3, 5.0, 1.66, 2.3, 3.5, _CARRIAGE_WHEELS),
    Vehicle("Cart", _VAN, (_EVER, 1929), 14, 5.0, 1.8, 2.2, 1.8, _pair(-1.45, 0.78, 0.66)),
    Vehicle("Omnibus", _BUS, (1830, 1907), 1, 7.0, 1.96, 2.6, 3, _OMNIBUS_WHEELS),
    Vehicle("Wagon", _LORRY, (_EVER, 1929), 1, 6.6, 1.96, 2.5, 1.6, _WAGON_WHEELS),
    Vehicle("Tram", Role.TRAM, (1975, _STILL), 1, 14.0, 2.4, _TRAM_WIRE, 19),
    Vehicle("Old Tram", Role.TRAM, (1860, 1974), 1, 9.2, 2.2, _TRAM_WIRE, 11),
    Vehicle("Multiple Unit", Role.LOCOMOTIVE, (1965, _STILL), 1, 20.0, 2.8, _TRAIN_WIRE, 38),
    Vehicle("Unit Carriage", Role.CARRIAGE, (1965, _STILL), 1, 20.0, 2.8, 4.0, 38),
    Vehicle("Steam Engine", Role.LOCOMOTIVE, _STEAM, 1, 10.0, 2.6, 3.9, 22),
    Vehicle("Coach", Role.CARRIAGE, _STEAM, 3, 14.0, 2.7, 3.6, 22),
    Vehicle("Goods Wagon", Role.CARRIAGE, _STEAM, 1, 7.0, 2.5, 3.0, 17),
    Vehicle("Motor Boat", Role.BOAT, (1930, _STILL), 4, 8.4, 2.8, 3.0, 8),
    Vehicle("Sailing Boat", Role.BOAT, (1930, _STILL), 1.5, 10.0, 3.2, 13.0, 3),
    Vehicle("Smack", Role.BOAT, (_EVER, 1929), 6, 11.0, 3.5, 11.0, 2.5),
    Vehicle("Barge", Role.BOAT, (1900, _STILL), 1, 30.0, 5.2, 4.5, 3),
    Vehicle("Ferry", Role.BOAT, (1960, _STILL), 1, 30.0, 7.6, 9.5, 6),
    Vehicle("Steamer", Role.SHIP, (1850, 1959), 2, 52.0, 8.4, 17.0, 6),
    Vehicle("Cargo Ship", Role.SHIP, (1960, _STILL), 1, 90.0, 14.0, 21.0, 7),
    Vehicle("Sailing Ship", Role.SHIP, (_EVER, 1899), 1, 40.0, 13.0, 26.0, 4),
)  # fmt: skip


@cache
def of_year(year: int) -> tuple[Vehicle, ...]:
    """Returns the vehicles that are in use in a year. A model number is a position among them."""
    return tuple(each for each in FLEET if each.years[0] <= year <= each.years[1])


def choose(year: int, roles: Iterable[Role], draws: Array) -> Array:
    """Returns a model number for each draw from [0, 1), by share among the vehicles of some roles.

    The numbers are -1 if the year has no such vehicle.
    """
    wanted = set(roles)
    ends = np.cumsum([each.share * (each.role in wanted) for each in of_year(year)])
    if not ends.any():
        return np.full(np.shape(draws), -1, np.int64)
    found = np.searchsorted(ends / ends[-1], draws, side="right")
    return np.minimum(found, ends.argmax()).astype(np.int64)  # a draw may have been rounded to 1
