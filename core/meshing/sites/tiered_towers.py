"""The white, tiered towers of Eastern castles, and their stone bases. Lengths are in metres."""

import numpy as np

from ...model.tiles import Surface
from ...records import Array
from .. import faces
from ..faces import Faces
from .battlements import Stonework
from .carcass import (
    VOID,
    Detail,
    Finish,
    gabled,
    lid,
    offset,
    on_walls,
    panels,
    sides_of,
    spaced,
    swept,
)

PLASTER = Finish(Surface.RENDER, (0.72, 0.71, 0.67))
_BOARDS = Finish(Surface.SIDING, (0.035, 0.032, 0.03))
_STOREY = 4.4
_EAVES = 1.4  # their overhang
_UPTURN = 0.55  # of the eaves at their corners
_PITCH = 0.55  # the rise of a roof over its run


def sloping_base(
    ring: Array, levels: tuple[float, float, float], lean: float, wall: Finish
) -> list[Faces]:
    """Returns a base that curves `lean` metres inwards, from its footing, its floor and its top."""
    footing, floor, top = levels
    shares = np.linspace(0, 1, 4 if len(ring) < 9 else 2)
    curve = np.stack([-lean * (1 - (1 - shares) ** 1.8), floor + shares * (top - floor)], axis=1)
    return [swept(ring, [(0, footing), *curve], wall), lid(offset(ring, -lean), top, wall)]


def _skirt(ring: Array, eaves: float, inset: float, stone: Stonework) -> list[Faces]:
    """Returns the hollow roof round a storey, which rises to `inset` metres within its walls."""
    shares = np.array([0, 0.12, 0.3, 0.7, 0.88] if stone.detail else [0])
    lift = np.tile(np.abs(2 * shares - 1) ** 3, len(ring)) * _UPTURN

    def course(out: float, z: float, upturned: float) -> Array:
        sides = sides_of(offset(ring, out))
        points = sides[:, :1] + shares[:, None] * (sides[:, 1:] - sides[:, :1])
        return faces.at_height(points.reshape(-1, 2), eaves + z + upturned * lift)

    rise = _PITCH * (_EAVES + inset)
    edge, middle = course(_EAVES, 0, 1), course((_EAVES - inset) / 2, 0.38 * rise, 0.35)
    slope = np.stack([course(_EAVES, -0.14, 1), edge, middle, course(-inset, rise, 0)])
    soffit = np.stack([course(0, -0.2, 0), course(_EAVES - 0.1, -0.32, 1), slope[0]])
    return [stone.roof.on(faces.lofted(slope)), PLASTER.on(faces.lofted(soffit))][
        : 1 + bool(stone.detail)
    ]


def _gables(sides: Array, eaves: float, reach: float, roof: Finish) -> list[Faces]:
    """Returns a white gable under a hollow roof, in the middle of each of two opposite sides."""
    length, along, _ = faces.frames(sides)
    half, places = 0.27 * length[0], faces.at_height(sides.mean(axis=1), eaves + 0.3)
    x, z = half * np.array([-1.2, -0.55, 0, 0.55, 1.2]), half * np.array([0, 0.33, 0.85, 0.33, 0])
    out, up = np.array([[0.45], [0.9], [0.9], [-reach]]), np.array([[0], [0], [0.25], [0.25]])
    quads = faces.lofted(on_walls(places, along, x, out, z + up), closed=False)
    return [roof.on(quads), PLASTER.on(on_walls(places, along, x[::-1], 0.5, z))]


def _storey(
    ring: Array, floor: float, eaves: float, stone: Stonework, boarded: bool
) -> list[Faces]:
    found = [swept(ring, [(0, floor), (0, eaves + 0.4)], PLASTER)]
    if stone.detail:
        places, along = spaced(sides_of(faces.at_height(ring, eaves - 1.75)), 2.7)
        found.append(panels(places, along, (1.1, 1.0), VOID))
        if boarded:
            found.append(
                swept(ring, [(0.07, floor), (0.07, eaves - 1.9), (0, eaves - 1.85)], _BOARDS)
            )
        if stone.detail == Detail.CLOSE:
            for x in (-0.33, 0, 0.33):
                bars = on_walls(places, along, x, 0, 0)
                found.append(panels(bars, along, (0.1, 1.0), PLASTER, 0.07))
    return found


def tiers(
    ring: Array, floor: float, count: int, stone: Stonework, *, boarded: bool = False
) -> list[Faces]:
    """Returns ever smaller storeys on a rectangle, under a hipped and gabled roof."""
    narrow = float(faces.frames(sides_of(ring))[0].min())
    step, found = 0.27 * narrow / max(count - 1, 2), []
    for tier in range(count):
        eaves, last = floor + 3.4 + tier * _STOREY, tier == count - 1
        inset = 0.16 * (narrow - 2 * step * tier) if last else step
        found += _storey(ring, floor if tier == 0 else eaves - _STOREY, eaves, stone, boarded)
        found += _skirt(ring, eaves, inset, stone)
        if stone.detail and not last and narrow > 9:
            found += _gables(sides_of(ring)[tier % 2 :: 2], eaves, 2.2 * step, stone.roof)
        ring = offset(ring, -inset)
    span = float(faces.frames(sides_of(ring))[0].min())
    return found + gabled(ring, eaves + _PITCH * (_EAVES + inset), 0.42 * span, stone.roof, PLASTER)


def roofed_wall(line: Array, height: float, thickness: float, stone: Stonework) -> list[Faces]:
    """Returns a stone bank between two places on the ground, with a tiled plaster wall on it."""
    _, (along,), (out,) = faces.frames(line[None, :, :2])
    half, bank = thickness / 2, height - 2.8

    def run(profile: list[tuple[float, float]], finish: Finish) -> list[Faces]:
        aside, up = np.array(profile).T
        rails = faces.at_height(line[:, :2] + aside[:, None, None] * out, line[:, 2] + up[:, None])
        return [
            finish.on(faces.lofted(rails, closed=False)),
            finish.on([rails[:, 0], rails[::-1, 1]]),
        ]

    eaves = bank + 2.1
    found = [
        *run(
            [
                (half + 0.9, -4),
                (half + 0.9, 0),
                (half - 0.2, 0.5 * bank),
                (0.5, bank),
                (-half, bank),
                (-half, -4),
            ],
            stone.wall,
        ),
        *run([(0.35, bank), (0.35, eaves), (-0.35, eaves), (-0.35, bank)], PLASTER),
        *run(
            [
                (0.3, eaves - 0.05),
                (0.9, eaves - 0.15),
                (0, eaves + 0.55),
                (-0.9, eaves - 0.15),
                (-0.3, eaves - 0.05),
            ],
            stone.roof,
        ),
    ]
    if stone.detail:
        places = spaced(line[None], 2.6)[0] + (0, 0, bank + 0.8)
        found.append(panels(places, along, (0.25, 0.4), VOID, 0.37))
    return found
