"""The boats and ships under way, each with its wake. Lengths are in metres."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ...model.tiles import Surface
from . import cabin
from . import finishes as f
from .fleet import Vehicle
from .hulls import Hull, deckhouse, railing, sail
from .patches import Finish, Patch, box, cushion, lathe, rows, tube, xyz

_TAR, _OXIDE = f.dull(0.018, 0.017, 0.017), f.dull(0.17, 0.03, 0.02)
_TEAK, _DECK_GREEN = f.dull(0.26, 0.18, 0.1), f.dull(0.06, 0.11, 0.08)
_NAVY, _BUFF, _ORANGE = f.livery(0.012, 0.03, 0.1), f.dull(0.5, 0.3, 0.1), f.dull(0.7, 0.15, 0.02)
_SAILCLOTH, _TAN = (
    Finish(Surface.TRIM, (0.46, 0.45, 0.41)),
    Finish(Surface.TRIM, (0.25, 0.08, 0.04)),
)
_WHITE_LIGHT, _PORT, _STARBOARD = (
    Finish(Surface.LIGHT, tint) for tint in ((0.8, 0.75, 0.6), (0.7, 0.02, 0.01), (0.02, 0.6, 0.2))
)
_CONTAINERS = (
    (0.25, 0.04, 0.025),
    (0.03, 0.09, 0.22),
    (0.3, 0.3, 0.29),
    (0.2, 0.06, 0.03),
    (0.04, 0.14, 0.09),
)


def _helmsman(x: float, deck: float, near: bool) -> list[Patch]:
    return [part.moved((x, 0.3, deck + 0.72)) for part in cabin.seated(_NAVY)] if near else []


def _mast(x: float, foot: float, top: float, finish: Finish, near: bool) -> Patch:
    radius = 0.03 + 0.007 * (top - foot)
    return tube([(x, 0, foot), (x, 0, top)], (radius, 0.6 * radius), finish, 6 if near else 3)


def _lights(boat: Vehicle, masthead: tuple[float, float], deck: float) -> list[Patch]:
    """Returns a boat's white lights at the x and height of its masthead and at its stern.

    It has a red one to port and a green one to starboard, `deck` metres above the water.
    """
    size, beam = np.full(3, 0.2 + 0.004 * boat.length), 0.36 * boat.width
    places = (
        ((masthead[0], 0, masthead[1] - size[0]), _WHITE_LIGHT),
        ((0.5 - boat.length / 2, 0, deck), _WHITE_LIGHT),
        ((0.1 * boat.length, beam, deck), _PORT),
        ((0.1 * boat.length, -beam, deck), _STARBOARD),
    )
    return [box(at - size / 2, at + size / 2, glass) for at, glass in places]


def _stays(head: tuple[float, float], feet: list[tuple[float, float, float]]) -> Patch:
    """Returns ropes from the x and height of a masthead to some points, and their mirror images."""
    return tube(
        [[foot, (head[0], 0, head[1])] for foot in feet], 0.0012 * head[1], _TAR, 3
    ).paired()


def _funnel(
    x: float, radius: float, heights: tuple[float, float], paint: Finish, near: bool
) -> Patch:
    foot, top = heights
    profile = [(radius, foot), (radius, top - radius), (radius, top), (0, top - 0.1)]
    return lathe(profile, rows([paint, _TAR, _TAR]), 12 if near else 5, smooth=False).moved(
        (x, 0, 0)
    )


def _lifeboats(places: list[tuple[float, float, float]], paint: Finish) -> Patch:
    return cushion((0, 0, 0), (4.5, 1.4, 1.1), paint, boxy=0.25).repeated(places).paired()


def _motor_boat(boat: Vehicle, near: bool) -> list[Patch]:
    hull = Hull(boat.length, boat.width, 0.95, 2.4, (_NAVY, f.WHITE, _NAVY, f.PLATE), 0.3, 0.2)
    found = [
        *hull.faces(near),
        hull.wake(1.0, near),
        *deckhouse((1.5, -1.3), 1.05, (0.75, 2.2), near, rake=1.1, pane=0.88),
        _mast(-0.8, 2.2, boat.height, f.WHITE, near),
        *_lights(boat, (-0.8, boat.height), 1.15),
    ]
    if near:
        found += [
            cushion((1.7, 0, 1.0), (3.0, 1.6, 0.8), f.WHITE, boxy=0.3, sides=12),
            cushion((-3.6, 0, 0.9), (0.6, 1.9, 0.5), f.CANVAS),
            cushion((-0.3, 0, 2.22), (2.3, 2.0, 0.14), f.WHITE, boxy=0.7, sides=12),
            *hull.railing(1, 0, f.CHROME),
        ]
    return found + _helmsman(-2.4, 0.8, near)


def _sailing_boat(boat: Vehicle, near: bool, *, gaff: bool) -> list[Patch]:
    """Returns a yacht of today, or a fishing smack with a `gaff` and tanned sails."""
    paints = (_OXIDE, _TAR, f.WOOD, _TEAK) if gaff else (_NAVY, f.WHITE, f.WHITE, _TEAK)
    hull, top, end = Hull(boat.length, boat.width, 1.0, 2.1, paints), boat.height, boat.length / 2
    cloth, spar = (_TAN, f.WOOD) if gaff else (_SAILCLOTH, f.ALLOY)
    tack, clew = (0.9, 0, 2.0), (1 - end, -1.25, 2.1)
    throat, peak = (
        ((0.9, 0, 0.68 * top), (-2.2, -1.3, top - 0.2))
        if gaff
        else ((0.9, 0, top - 0.2), (0.7, -0.1, top - 0.2))
    )
    head = (1.05, 0, 0.86 * top)
    found = [
        *hull.faces(near),
        hull.wake(0.4, near),
        _mast(1.0, 0.9, top, spar, near),
        *_lights(boat, (1.0, top), 1.2),
        sail([tack, clew, throat, peak], (0, -0.5, 0), cloth, near),
        sail([(end - 0.1, 0, 1.5), (0.7, -1.15, 1.7), head, head], (0.1, -0.55, 0), cloth, near),
    ]
    if near:
        shrouds = [(0.6, boat.width / 2 - 0.15, 1), (0.1 - end, 0.5, 1.1), (end - 0.1, 0.02, 1.35)]
        found += [
            tube([[tack, clew], [throat, peak]], 0.05, spar),
            _stays((1.0, 0.9 * top), shrouds),
        ]
        found += (
            [box((-1.8, -0.7, 0.9), (0.2, 0.7, 1.25), f.WOOD)]
            if gaff
            else [
                *deckhouse((2.4, -1.5), 0.95, (0.9, 1.5), near, rake=1.2, pane=0.6),
                *hull.railing(1, -1, f.CHROME),
            ]
        )
    return found + _helmsman(1.3 - end, 0.95, near)


def _barge(boat: Vehicle, near: bool) -> list[Patch]:
    hull = Hull(boat.length, boat.width, 1.0, 9, (_OXIDE, _TAR, _TAR, _DECK_GREEN), 0.6)
    x = np.arange(-8.0, 11, 2.4) if near else np.array([-8.0])
    hatches = xyz(x + (2.3 if near else 19), 2.0, 1.7)
    found = [
        *hull.faces(near),
        hull.wake(0.45, near),
        box(xyz(x, -2.0, 0.9), hatches, f.dull(0.17, 0.18, 0.18)),
        *deckhouse((-8.6, -10.8), 1.5, (0.9, 3.7), near, rake=0.15, pane=0.85),
        *deckhouse((-10.6, -13.8), 1.8, (0.9, 2.4), near, pane=0.45),
        _mast(13, 1.2, boat.height, f.WHITE, near),
        *_lights(boat, (13, boat.height), 1.8),
    ]
    return found + (hull.railing(-0.6, -1) if near else [])


def _ferry(boat: Vehicle, near: bool) -> list[Patch]:
    hull = Hull(boat.length, boat.width, 1.7, 3, (_OXIDE, _NAVY, f.WHITE, _DECK_GREEN), bulwark=0.4)
    found = [
        *hull.faces(near),
        hull.wake(0.85, near),
        *deckhouse((9, -11), 3.2, (1.3, 4.0), near, rake=1.0, pane=0.82),
        *deckhouse((6.5, -1), 2.5, (4.0, 6.3), near, rake=0.8, pane=0.85),
        _funnel(-3, 0.8, (4, 7.2), f.RED, near),
        _mast(3, 6.3, boat.height, f.WHITE, near),
        *_lights(boat, (3, boat.height), 4.15),
    ]
    if near:
        benches = np.arange(-10, -4.5, 1.3)
        found += [
            *hull.railing(1, 0.5),
            *railing(xyz(np.linspace(5, -10.9, 12), 2.8, 4), 1.0, f.WHITE),
            box(xyz(benches, -2, 4.3), xyz(benches + 0.45, 2, 4.5), _ORANGE),
        ]
    return found


def _steamer(boat: Vehicle, near: bool) -> list[Patch]:
    hull = Hull(boat.length, boat.width, 2.8, 3, (_OXIDE, _TAR, f.PLATE, _TEAK), 0.5, 0.5)
    found = [
        *hull.faces(near),
        hull.wake(0.7, near),
        *deckhouse((9, -12), 3.0, (2.3, 5.0), near, pane=0.35),
        *deckhouse((8, 3.5), 2.4, (5.0, 7.3), near),
        _funnel(-1, 1.1, (5, 12), _BUFF, near),
        *(_mast(x, 2.3, boat.height, _BUFF, near) for x in (15, -16)),
        *_lights(boat, (15, boat.height), 5.15),
    ]
    if near:
        cowl = tube(
            [(0, 0, 5), (0, 0, 6.5), (0.2, 0, 6.9), (0.6, 0, 7)], (0.22, 0.22, 0.3, 0.42), _BUFF, 8
        )
        found += [
            _lifeboats([(-4, 2.6, 5.9), (-9.3, 2.6, 5.9)], f.PLATE),
            cowl.moved((1.4, 1.6, 0)).paired(),
            *railing(xyz(np.linspace(7.5, -11.9, 12), 2.95, 5), 1.0, f.WHITE),
            *(_stays((x, 15), [(x - 1.5, 3, 3.2), (1.6 * x, 0.05, 3.6)]) for x in (15, -16)),
            box((10, -1.8, 2.3), (14, 1.8, 3.4), f.CANVAS),
        ]
    return found


def _cargo_ship(boat: Vehicle, near: bool) -> list[Patch]:
    hull = Hull(boat.length, boat.width, 4.5, 5, (_OXIDE, _NAVY, _NAVY, _OXIDE), 0.6, 0.6)
    levels = (4, 6.8, 9.6, 12.4) if near else (4, 12.4)
    found = [
        *hull.faces(near),
        hull.wake(0.7, near),
        *deckhouse((-28.5, -35), 6.4, (12.4, 15.2), near, pane=0.88),
        _funnel(-38.5, 1.4, (4, 16.5), f.RED, near),
        _mast(-32, 15.2, boat.height, f.WHITE, near),
        *_lights(boat, (-32, boat.height), 4.8),
    ]
    for foot, top in zip(levels, levels[1:], strict=False):
        found += deckhouse((-29, -37), 5.4, (foot, top), near, pane=0.35)
    for bay, x in enumerate(np.arange(-25.0, 20, 12.8).tolist()):
        for row, y in enumerate(np.arange(-5.0, 5, 2.5).tolist() if near else [-5.0]):
            for tier in range(2 + (bay + row) % 3 // 2 if near else 1):
                paint = f.dull(*_CONTAINERS[(3 * bay + row * row + 2 * tier) % len(_CONTAINERS)])
                low = np.array([x, y, 4.4 + 2.6 * tier])
                found.append(
                    box(low, low + ((12.2, 2.42, 2.56) if near else (12.2, 10, 5.8)), paint)
                )
    if near:
        found += [*hull.railing(1, 0.6), *hull.railing(-0.6, -1), _mast(39, 6, 14, f.WHITE, near)]
        found.append(_lifeboats([(-34, 6.2, 7.6)], _ORANGE))
    return found


def _sailing_ship(boat: Vehicle, near: bool) -> list[Patch]:
    """Returns a ship with square sails on three masts. Its box includes the bowsprit and yards."""
    end, sprit, beam = boat.length / 2, 6.0, 8.4
    hull = Hull(boat.length - sprit, beam, 2.8, 3.2, (_OXIDE, _TAR, _BUFF, _TEAK), 0.55, 0.7)
    found = [
        *hull.faces(near),
        hull.wake(0.5, near),
        box((-15, -2.4, 2.1), (-9.5, 2.4, 4.2), f.WOOD),
    ]
    for x, share in ((9.0, 0.9), (0.0, 1.0), (-9.0, 0.78)):
        top = share * boat.height
        heights, halves = (
            top * np.array([0.2, 0.47, 0.72, 0.92]),
            boat.width / 2 * share * np.array([1, 1, 0.8, 0.55]),
        )
        yards = np.stack(
            [xyz(x + 0.4 + s * 0.45 * halves, s * halves, heights) for s in (1, -1)], axis=1
        )
        found.append(_mast(x, 2, top, f.WOOD, near))
        for low, high in zip(yards, yards[1:], strict=False):
            found.append(sail([*(low + (0.3, 0, 0.4)), *high], (1.3, 0, 0), _SAILCLOTH, near))
        if near:
            shrouds = [(x - aft, beam / 2 - 0.4, 2.9) for aft in (0.5, 1.3, 2.1, 2.9)]
            found += [
                tube(yards[1:], 0.1, f.WOOD),
                _stays((x, 0.75 * top), [*shrouds, (x + 9, 0.03, 4)]),
            ]
    tip, head = (end + sprit / 2, 0, 6.0), (9.3, 0, 0.72 * boat.height)
    found.append(tube([(end - sprit, 0, 3.8), tip], (0.25, 0.1), f.WOOD, 6 if near else 3))
    found.append(sail([tip, (13.5, -1, 6), head, head], (0, -0.8, 0), _SAILCLOTH, near))
    return [part.moved((-sprit / 2, 0, 0)) for part in found]


MAKERS: dict[str, Callable[[Vehicle, bool], list[Patch]]] = {
    "Motor Boat": _motor_boat,
    "Sailing Boat": partial(_sailing_boat, gaff=False),
    "Smack": partial(_sailing_boat, gaff=True),
    "Barge": _barge,
    "Ferry": _ferry,
    "Steamer": _steamer,
    "Cargo Ship": _cargo_ship,
    "Sailing Ship": _sailing_ship,
}
