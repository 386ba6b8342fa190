"""Furnishes the quays: a promenade with its steps, lamps and trees, and a dock with its cranes."""

import numpy as np

from ...geometry import keyed_random
from ...geometry.proximity import any_within
from ...model.looks.periods import Lighting
from ...records import Array, concatenate
from ..props import furniture, placing
from ..props.cranes import PORTAL_HEIGHT
from ..props.harbour_parts import CONTAINERS, CONTAINERS_FROM, FLIGHT, Part
from ..salts import ShoreSalt
from ..terrain.shores import is_sea
from .edge import Stations
from .waterfront import Waterfront

_STEAM_FROM = 1850  # the year
_LANDINGS, _CRANES, _STACKS = 130.0, 48.0, 14.0  # m apart
_CONTAINER = (2.55, 2.6)  # m from one row to the next, and from one tier to the next
_ROWS, _TIERS = 5, 3
_CROWN = 3.4  # m of radius for a tree on a promenade
_ROCKS_APART, _HEAPS = 2.4, 120.0  # m between the rocks at a wall's foot, and between their heaps
_OFF_LANDINGS = 16.0  # m
_MARINA_LANDINGS = 38.0  # m apart


def landings(front: Waterfront) -> Stations:
    """Returns the places at which steps come down to the water."""
    at = front.stations(_LANDINGS, "landings", docks=False)
    close = front.stations(_MARINA_LANDINGS, "marinas", docks=False)
    at = concatenate([at.only(~front.is_marina(at)), close.only(front.is_marina(close))])
    ends = [at.at(3.0, along) for along in (4.0, -_run(front, at))]
    at = at.only(front.is_open(ends[0], 1.0) & front.is_open(ends[1], 1.0))
    # The wall must be straight behind them.
    head = at.moved(0.0, -_run(front, at))
    return at.only(front.has_room(head, (-0.5, -1.5), 1.0) & ~front.has_room(head, (1.0, 1.0), 0.0))


def _flights(front: Waterfront, at: Stations) -> tuple[Array, Array]:
    """Returns how many flights lead down from the quay to each landing, and the rise of one."""
    drop = front.quay(at.at(-0.5))[:, 2] - front.water(at.points)[:, 2] - 0.5
    counts = np.rint(drop / FLIGHT[1]).clip(1).astype(np.int64)
    return counts, drop / counts


def _run(front: Waterfront, at: Stations) -> Array:
    return np.asarray(_flights(front, at)[0] * FLIGHT[0] + 2.0)


def steps(front: Waterfront, at: Stations) -> Array:
    """Places the steps beside the wall at some landings, and returns their (n, 2) heads."""
    counts, rise = _flights(front, at)
    (each, number), rise = at.repeated(counts), np.repeat(rise, counts)
    foot = front.water(each.at(0.0, -1.0 - FLIGHT[0] * number))
    foot[:, 2] = front.water(each.points)[:, 2] + 0.5 + rise * number
    size = np.stack([1 + 0 * rise, 1 + 0 * rise, rise / FLIGHT[1]], axis=1)
    front.put(each, foot, Part.FLIGHT, size=size)
    heads = front.quay(at.at(-0.5))
    heads[:, :2] = at.at(0.0, -_run(front, at))
    front.put(at, heads, Part.LANDING)
    front.put(at, front.water(at.points) + (0, 0, 0.5), Part.LANDING)
    return np.asarray(heads[:, :2])


def riprap(front: Waterfront, taken: Array) -> Array:
    """Heaps rocks against stretches of sea wall, clear of (n, 2) `taken` points. Returns theirs."""
    at = front.stations(_ROCKS_APART, "riprap", docks=False)
    heaped = keyed_random.noise(keyed_random.key(0, "riprap"), at.points, _HEAPS)
    own = (heaped > 0) & is_sea(front.site, at.points) & ~front.is_marina(at)
    own &= front.is_open(at.at(10.0), 4.0) & ~any_within(taken, at.points, _OFF_LANDINGS)
    at, row = at.only(own).repeated(1 + (4 * heaped[own]).clip(max=2).astype(np.int64))
    points = at.at(1.4 + 2.4 * row + 1.5 * at.draw(ShoreSalt.SHIFT))
    feet = front.water(points) + np.outer(0.7 - 0.4 * row, (0, 0, 1))
    model = np.where(row == 0, Part.BOULDER, Part.ROCKS)
    turn, size = 2 * np.pi * at.draw(ShoreSalt.TURN), 1 + 0.6 * at.draw(ShoreSalt.SIZE)
    front.put(at, feet, model, turn=turn, size=size)
    return points


def promenade(front: Waterfront) -> None:
    """Places a row of lamps, benches that face the water, and a row of trees behind them."""
    for place in (_lamps, _benches, _trees):
        place(front)


def _lamps(front: Waterfront) -> None:
    density, looks = front.settings.lamp_density, front.looks
    at = front.stations(13 / max(density, 0.05), "quay lamps")
    by_look = np.array([Lighting[name] for name in looks.in_period("side_lamps")])
    model = by_look[looks.at(at.points)]
    lit = front.has_room(at, (-0.8, -1.6), 0.5) & (model != Lighting.NONE) & (density > 0)
    at, points = at.only(lit), at.at(-1.3)[lit]
    lamps = placing.scatter(front.quay(points), at.heading + np.pi, model[lit], at.id)
    front.add("lamps", points, lamps)


def _benches(front: Waterfront) -> None:
    at = front.stations(15.0, "quay benches", docks=False)
    share = 1.3 * front.settings.prop_density * (front.looks.year >= _STEAM_FROM)
    at = at.only((at.draw(ShoreSalt.PRESENT) < share) & front.has_room(at, (-3.0, -5.0), 1.0))
    points, model = at.at(-4.0), furniture.NAMES.index("Bench")
    benches = placing.scatter(front.quay(points), at.heading + np.pi, model, at.id)
    front.add("furniture", points, benches)


def _trees(front: Waterfront) -> None:
    at, looks = front.stations(8.5, "quay trees", docks=False), front.looks
    share = 1.8 * front.settings.tree_density * looks.in_period("avenues")[looks.at(at.points)]
    at = at.only((at.draw(ShoreSalt.PRESENT) < share) & front.has_room(at, (-6.0, -8.5), 1.0))
    points = at.at(-6.5)
    kind = placing.species(looks, points, np.full(len(points), 0.1))  # a row is of one species
    size, ground = 0.7 + 0.2 * at.draw(ShoreSalt.SIZE), front.quay(points)
    planted = placing.has_room(kind, size, _CROWN)
    front.add("trees", points[planted], placing.trees(ground, kind, at.id, size, _CROWN))
    front.add("pits", points[planted], placing.scatter(ground, at.heading, 0, at.id).only(planted))


def docks(front: Waterfront) -> None:
    """Places bollards and fenders, the cranes of the year, and the cargo between them."""
    at = front.stations(11.0, "bollards", docks=True)
    at = at.only(front.has_room(at, (-0.4, -1.2), 0.5))
    front.put(at, front.quay(at.at(-0.05)), Part.MOORING)
    _cargo(front, _cranes(front))


def _cranes(front: Waterfront) -> Array:
    """Places the cranes, and returns their (n, 3) feet."""
    year = front.looks.year
    at = front.stations(_CRANES, "cranes", docks=True)
    at = at.only((at.draw(ShoreSalt.PRESENT) < 0.75) & front.has_room(at, (-1.0, -8.5), 4.0))
    cranes = front.quay(at.at(-5.0))
    if year < _STEAM_FROM:
        front.put(at, cranes, Part.TREADWHEEL_CRANE, turn=1.6 * (at.draw(ShoreSalt.TURN) - 0.5))
    else:
        front.put(at, cranes, Part.PORTAL)
        jib = Part.BLUE_JIB if year >= CONTAINERS_FROM else Part.GREY_JIB
        size = 0.9 + 0.2 * at.draw(ShoreSalt.SIZE)
        front.put(
            at,
            cranes + (0, 0, PORTAL_HEIGHT),
            jib,
            turn=2.4 * (at.draw(ShoreSalt.TURN) - 0.5),
            size=size,
        )
    return cranes


def _cargo(front: Waterfront, cranes: Array) -> None:
    year, wanted = front.looks.year, 1.6 * front.settings.prop_density
    at, row = front.stations(_STACKS, "cargo", docks=True).repeated(_ROWS)
    at = at.moved(-6.0 - _CONTAINER[0] * (row + row // 2))
    free = front.has_room(at, (1.3, -1.3), 6.2) & ~any_within(cranes[:, :2], at.points, 12.0)
    at = at.only(
        free & (at.draw(ShoreSalt.PRESENT) < wanted * (0.9 if year >= CONTAINERS_FROM else 0.5))
    )
    if year < CONTAINERS_FROM:
        goods = np.where(at.draw(ShoreSalt.MODEL) < 0.55, Part.CRATES, Part.TIMBER)
        front.put(at, front.quay(at.points), goods, turn=np.pi * (at.draw(ShoreSalt.TURN) < 0.5))
        return
    at, tier = at.repeated(1 + (_TIERS * at.draw(ShoreSalt.SIZE) ** 1.5).astype(np.int64))
    positions = front.quay(at.points) + np.outer(tier, (0, 0, _CONTAINER[1]))
    front.put(at, positions, CONTAINERS[(3 * at.draw(ShoreSalt.MODEL)).astype(np.int64)])
