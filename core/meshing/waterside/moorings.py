"""Places what reaches out from the quays: jetties, marinas and breakwaters, and moored boats."""

import numpy as np
from scipy.spatial import KDTree

from ...geometry import keyed_random
from ...geometry.proximity import any_within
from ...model.motion import WIND
from ...records import Array
from ..props.boats import Boat
from ..props.harbour_parts import BAY, MOLE, Part
from ..salts import ShoreSalt
from ..terrain.shores import is_sea
from .edge import Stations
from .waterfront import Waterfront

_MARINAS_FROM, _LIGHTS_FROM, _BARGES_FROM = 1955, 1700, 1850  # the years
_BAYS = (4, 12)  # of the shortest and of the longest pier
_BREAKWATERS = 620.0  # m apart
_ONE_HARBOUR = 380.0  # m across the water, within which there is only one
_ARMS = (10, 12)  # pieces of a breakwater out from the quay, and then along it
_BEND = 1.15  # radians between the two
_OFF_BREAKWATERS = 34.0  # m
_FAIRWAY = 130.0  # m from a bridge, which a breakwater leaves free
_SWINGING = 19.0  # m between boats that ride to buoys
_ROADSTEAD = (34.0, 7)  # m from the quay to the first row of those, and the most rows
_ROADSTEADS = 210.0  # m from one cluster of them to the next


def breakwaters(front: Waterfront) -> Array:
    """Places a bent mole with a light wherever a quay faces open sea. Returns points along them."""
    at = front.stations(_BREAKWATERS, "breakwaters")
    at = at.only(is_sea(front.site, at.points))
    at = at.only(front.is_open(at.at(2.2 * MOLE * _ARMS[0]), 0.8 * MOLE * _ARMS[0]))
    elbow = at.moved(MOLE * _ARMS[0]).turned(np.where(at.draw(ShoreSalt.TURN) < 0.5, _BEND, -_BEND))
    clear = np.ones(len(at.id), bool)
    for piece in range(3, _ARMS[0]):
        clear &= front.is_open(at.at(MOLE * piece), 12.0)
    for piece in range(_ARMS[1] + 1):
        clear &= front.is_open(elbow.at(MOLE * piece), 45.0, _FAIRWAY)
    # Two from the opposite sides of an inlet would close it, so only the western one stays.
    apart = np.linalg.norm(elbow.points[:, None] - elbow.points, axis=2)
    clear &= ~((apart < _ONE_HARBOUR) & clear & (at.points[:, 0] < at.points[:, :1])).any(axis=1)
    at, elbow, taken = at.only(clear), elbow.only(clear), []
    for arm, count in zip((at, elbow), _ARMS, strict=True):
        each, number = arm.repeated(count)
        taken.append(each.at(MOLE * number))
        roots = Stations(np.repeat(at.points, count, axis=0), each.outward, each.id)
        front.put(roots, front.water(taken[-1]), Part.MOLE)
    head = front.water(elbow.at(MOLE * _ARMS[1]))
    front.put(at, front.water(elbow.points), Part.MOLE_HEAD)
    front.put(at, head, Part.MOLE_HEAD)
    if front.looks.year >= _LIGHTS_FROM:
        front.put(at, head, Part.LIGHTHOUSE)
    return np.concatenate(taken)


def piers(front: Waterfront, landings: Stations, moles: Array) -> Array:
    """Places a jetty or a marina's pontoon at some landings, with boats. Returns points on them.

    A pier takes at most a third of a river's width.
    """
    at = landings.only((landings.draw(ShoreSalt.PRESENT) < 0.75) | front.is_marina(landings))
    wanted = np.interp(at.draw(ShoreSalt.SIZE), (0, 1), _BAYS).round()
    wanted[front.is_marina(at)] = _BAYS[1]
    bays, clear = np.zeros(len(at.id), np.int64), np.ones(len(at.id), bool)
    for count in range(1, _BAYS[1] + 1):
        out = count * BAY
        clear &= front.is_open(at.at(3 * out), 0.0) & (count <= wanted)
        for aside in (-12.0, 12.0):
            clear &= front.is_open(at.at(out, aside), 0.3 * out)
        clear &= ~any_within(moles, at.at(out), _OFF_BREAKWATERS)
        bays += clear
    at, bays = at.only(bays >= _BAYS[0]), bays[bays >= _BAYS[0]]
    marina = (at.draw(ShoreSalt.MODEL) < 0.7) | front.is_marina(at)
    marina &= front.looks.year >= _MARINAS_FROM
    (each, number), marina = at.repeated(bays), np.repeat(marina, bays)
    deck = each.at(1.6 + BAY * number)
    berths = marina & (number > 0)
    model = np.select([berths, marina], [Part.BERTHS, Part.PONTOON], Part.JETTY)
    front.put(each, front.water(deck), model)

    boats, place = each.repeated(2)
    berths, number, side = np.repeat(berths, 2), np.repeat(number, 2), 2 * place - 1
    draw, old = boats.draw(ShoreSalt.MODEL), front.looks.year < _MARINAS_FROM
    yachts = np.select([draw < 0.45, draw < 0.65], [Boat.YACHT, Boat.BLUE_YACHT], Boat.LAUNCH)
    working = np.where(draw < 0.5, Boat.ROWING_BOAT, Boat.SMACK if old else Boat.LAUNCH)
    points = boats.at(1.6 + BAY * (number + 0.55), side * np.where(berths, 6.6, 3.5))
    turn = np.where(berths, -side * np.pi / 2, 0) + 0.08 * (boats.draw(ShoreSalt.TURN) - 0.5)
    kept = (berths | (number % 3 == 1)) & _is_moored(front, boats)
    size = 0.8 + 0.28 * boats.draw(ShoreSalt.SIZE)
    front.put(
        boats.only(kept),
        front.water(points[kept]),
        np.where(berths, yachts, working)[kept],
        turn=turn[kept],
        size=size[kept],
    )
    return deck


def alongside(front: Waterfront, taken: Array) -> None:
    """Moors barges at the docks, and a few boats at other quays, clear of (n, 2) `taken` points."""
    late = front.looks.year >= _BARGES_FROM
    small = Boat.LAUNCH if front.looks.year >= _MARINAS_FROM else Boat.SMACK
    for docks, spacing, model, half, out in (
        (True, 62.0, Boat.BARGE if late else Boat.SMACK, 20.0, 4.2 if late else 2.8),
        (False, 44.0, small, 6.0, 2.8),
    ):
        at = front.stations(spacing, "moorings", docks=docks)
        clear = _is_moored(front, at) & ~any_within(taken, at.at(out), half + 18.0)
        for along in (-half, 0.0, half):
            clear &= front.is_open(at.at(out + 4.0, along), out + 3.0)
            clear &= ~front.has_room(at.moved(0.0, along), (0.9, 0.9), 0.0)
        at = at.only(clear)
        turn = np.where(at.draw(ShoreSalt.TURN) < 0.5, 0.5, -0.5) * np.pi
        front.put(at, front.water(at.at(out)), model, turn=turn)


def at_buoys(front: Waterfront, taken: Array) -> None:
    """Moors clusters of small boats off the sea's quays, clear of (n, 2) `taken` points.

    Each rides head to wind.
    """
    at = front.stations(_SWINGING, "buoys", docks=False)
    at, row = at.only(is_sea(front.site, at.points)).repeated(_ROADSTEAD[1])
    shift = at.draw(ShoreSalt.SHIFT)
    points = at.at(
        _ROADSTEAD[0] + _SWINGING * (row + 0.6 * shift), 0.6 * _SWINGING * (37 * shift % 1)
    )
    cluster = keyed_random.noise(keyed_random.key(0, "buoys"), points, _ROADSTEADS)
    share = front.settings.parked_density * (1.1 + 1.6 * cluster - 0.2 * row)
    kept = (at.draw(ShoreSalt.PRESENT) < share) & front.is_open(points, _ROADSTEAD[0] - 8, 60.0)
    # A channel stays free, so there are none in a narrow inlet.
    kept &= front.is_open(points + 70.0 * at.outward, 45.0) & ~any_within(taken, points, 22.0)
    at, points = at.only(kept), points[kept]
    # The rows run together in a bay.
    pairs = KDTree(points).query_pairs(0.65 * _SWINGING, output_type="ndarray")
    kept = ~np.isin(at.id, at.id[pairs].max(axis=1))
    at, points = at.only(kept), points[kept]
    early = (Boat.ROWING_BOAT, Boat.ROWING_BOAT, Boat.SMACK)
    late = (Boat.YACHT, Boat.YACHT, Boat.BLUE_YACHT, Boat.LAUNCH, Boat.LAUNCH, *early[1:])
    fleet = np.array(late if front.looks.year >= _MARINAS_FROM else early)
    to_windward = np.arctan2(-WIND[1], -WIND[0]) + 0.6 * (at.draw(ShoreSalt.TURN) - 0.5)
    front.put(
        at,
        front.water(points),
        fleet[(at.draw(ShoreSalt.MODEL) * len(fleet)).astype(np.int64)],
        turn=to_windward - at.heading,
        size=0.62 + 0.45 * at.draw(ShoreSalt.SIZE),
    )


def _is_moored(front: Waterfront, at: Stations) -> Array:
    return np.asarray(at.draw(ShoreSalt.PRESENT) < 1.4 * front.settings.parked_density)
