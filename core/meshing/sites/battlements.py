"""The curtain walls, towers and gates of castles and of town walls. Lengths are in metres."""

from typing import NamedTuple

import numpy as np

from ...records import Array
from .. import faces
from ..faces import Faces
from .carcass import (
    VOID,
    Arch,
    Detail,
    Finish,
    archways,
    lid,
    lights,
    mitres,
    offset,
    on_walls,
    panels,
    prism,
    sides_of,
    spaced,
    spire,
    swept,
)

BATTER = 0.45  # by which a tower's shaft stands back from its foot
_BREAST, _MERLON = 1.0, 0.95  # the heights of a parapet's solid part, and of its teeth over that
_PARAPET = 0.55  # its thickness
_PITCH, _SOLID = 2.2, 0.62  # from one merlon to the next, and the share of that which it fills
_SHORT_SIDE = 4.8  # up to which a side has no merlons at its corners
_OVERHANG = 0.45  # of a tower's parapet
_STOREY = 4.6
_FOUNDATION = 4.0


class Stonework(NamedTuple):
    """What a fortification is built of, and how much of it is made."""

    wall: Finish
    dressing: Finish
    roof: Finish
    detail: Detail
    decay: float = 0.6  # from 0 for whole battlements to 1 for ruined ones

    def weathered(self, number: float) -> "Stonework":
        """Returns the same with a wall of a slightly different tone, for each different number."""
        return self._replace(wall=self.wall.shaded(0.9 + 0.16 * np.sin(2.4 * number)))


def _beside(path: Array, profile: list[tuple[float, float]], *, closed: bool = False) -> Array:
    """Returns a copy of an (n, 3) path for each (metres to the right, metres up) of a profile."""
    out, up = np.array(profile).T
    moved = path[:, :2] + out[:, None, None] * mitres(path, closed=closed)
    return faces.at_height(moved, path[:, 2] + up[:, None])


def parapet(path: Array, stone: Stonework, *, closed: bool) -> list[Faces]:
    """Returns battlements whose outer foot follows an (n, 3) path, and that face to its right."""
    profile = [(0, 0), (0, _BREAST), (-_PARAPET, _BREAST), (-_PARAPET, -0.2)]
    rails = _beside(path, profile, closed=closed)
    found = [stone.wall.on(faces.lofted(rails, closed=closed))]
    if not stone.detail:
        return found
    outer, inner = (sides_of(rail, closed=closed) for rail in rails[1:3])
    length = faces.frames(outer[..., :2])[0]
    bays, cornered = np.maximum(np.rint(length / _PITCH), 1), closed & (length > _SHORT_SIDE)
    counts = (bays + cornered).astype(np.int64) * (length > 0.6)
    side = np.repeat(np.arange(len(counts)), counts)
    number = np.arange(len(side)) - (np.cumsum(counts) - counts)[side] + 0.5 * ~cornered[side]
    shares = (number[:, None] + (-_SOLID / 2, _SOLID / 2)) / bays[side, None]
    front, back = (
        rail[side, :1] + shares.clip(0, 1)[..., None] * (rail[side, 1:] - rail[side, :1])
        for rail in (outer, inner)
    )
    lower = faces.between(front, back)
    # Merlons fall in stretches, and those that stand have lost a stone here and there.
    x, y, _ = lower[:, 0].T
    luck = (np.sin(12.9 * x + 7.3 * y + np.arange(4)[:, None]) * 437.5 % 1).T
    fallen = np.sin(0.31 * x + 0.8) * np.sin(0.27 * y + 2) + luck[:, 0] > 1.6 - stone.decay
    kept = np.where(fallen[:, None], 0.15 + 0.25 * luck, 1 - 0.5 * stone.decay * luck**2)
    upper = lower + (kept * _MERLON + (-0.08, -0.08, 0.08, 0.08))[..., None] * (0, 0, 1)
    tint = np.outer(0.75 + 0.35 * luck[:, 1], stone.wall.tint)
    return [*found, faces.solids(lower, upper, stone.wall.surface, 0, tint)]


def curtain(line: Array, height: float, thickness: float, stone: Stonework) -> list[Faces]:
    """Returns a wall on (n, 3) points of the ground, whose battlements are on its right."""
    half, walk = thickness / 2, height - _BREAST - _MERLON / 2
    talus = [(half + 0.5, -_FOUNDATION), (half + 0.5, 0.4), (half, 2.4)]
    inside = [(0.35 - half, walk), (0.35 - half, walk + 0.8), (-half, walk + 0.8)]
    body = [talus[-1], (half, walk), *inside, (-half, -_FOUNDATION)]
    rails = _beside(line, [*talus[:-1], *body])
    found = [
        stone.wall.shaded(0.8).on(faces.lofted(rails[:3], closed=False)),
        stone.wall.on(faces.lofted(rails[2:], closed=False)),
        stone.wall.on([rails[:, 0], rails[::-1, -1]]),
        *parapet(rails[3], stone, closed=False),
    ]
    if stone.detail:
        course = [
            (half, walk - 0.35),
            (half + 0.14, walk - 0.2),
            (half + 0.14, walk),
            (half, walk + 0.1),
        ]
        found.append(stone.dressing.on(faces.lofted(_beside(line, course), closed=False)))
        places, along = spaced(sides_of(rails[2], closed=False), 5.0)
        found.append(panels(places[::2] + (0, 0, 0.4 * walk - 1.2), along[::2], (0.16, 1.2), VOID))
    return found


def _corbels(shaft: Array, top: float, stone: Stonework) -> Faces:
    """Returns the brackets that carry a parapet out over a shaft."""
    places, along = spaced(sides_of(faces.at_height(shaft, top)), 0.95)
    out, z = np.array(
        [(-0.05, -1.25), (0.2, -1.0), (_OVERHANG - 0.03, -0.45), (_OVERHANG - 0.03, 0), (-0.05, 0)]
    ).T
    cheeks = on_walls(places, along, np.array([[-0.18], [0.18]]), out, z)
    fronts = faces.lofted(cheeks.transpose(0, 2, 1, 3)[:, :4], closed=False)
    sides = np.concatenate([cheeks[:, 0], cheeks[:, 1, ::-1]])
    corners = np.concatenate([fronts.reshape(-1, 3), sides.reshape(-1, 3)])
    sizes = np.repeat([4, 5], [len(fronts), len(sides)])
    return faces.polygons(corners, sizes, stone.dressing.surface, cb_tint=stone.dressing.tint)


def crown(shaft: Array, top: float, stone: Stonework) -> list[Faces]:
    """Returns the battlements that overhang a shaft, and the platform within them."""
    rim, close = offset(shaft, _OVERHANG), stone.detail == Detail.CLOSE
    table = [(0, top - (0.3 if close else 0.9)), (_OVERHANG, top - 0.3), (_OVERHANG, top)]
    found = [
        swept(shaft, table, stone.dressing),
        lid(shaft, top - 0.1, stone.wall.shaded(0.7)),
        *parapet(faces.at_height(rim, top), stone, closed=True),
    ]
    return [*found, _corbels(shaft, top - 0.3, stone)] if close else found


def loopholes(shaft: Array, floor: float, top: float, stone: Stonework) -> list[Faces]:
    """Returns slits for archers in a shaft, which are staggered from storey to storey."""
    sides = sides_of(shaft)
    places, along = spaced(sides, min(4.5, faces.frames(sides)[0].max()))
    every = 4 if len(shaft) > 8 else 1
    found = []
    for storey, z in enumerate(np.arange(floor + 4, top - 2.8, 0.8 * _STOREY)):
        own = slice(2 * storey % every, None, every)
        surround = stone.dressing if stone.detail == Detail.CLOSE else None
        found += lights(faces.at_height(places[own], z), along[own], (0.24, 1.5), VOID, surround)
    return found


def tower(
    ring: Array, levels: tuple[float, float, float], stone: Stonework, *, roofed: bool = False
) -> list[Faces]:
    """Returns a tower on a ring, from the heights of its footing, its floor and its platform."""
    (footing, floor, top), shaft = levels, offset(ring, -BATTER)
    stone = stone._replace(decay=0.0) if roofed else stone
    radius = float(np.linalg.norm(shaft - shaft.mean(axis=0), axis=1).mean())
    if not stone.detail:
        found = prism(ring, footing, top, stone.wall)
        return found + (
            spire(offset(ring, 0.2), top + 0.05, 2 * radius, stone.roof) if roofed else []
        )
    found = [
        swept(
            ring, [(0, footing), (0, floor + 0.5), (-BATTER, floor + 2.8)], stone.wall.shaded(0.8)
        ),
        swept(shaft, [(0, floor + 2.8), (0, top - 0.2)], stone.wall),
        *crown(shaft, top, stone),
        *loopholes(shaft, floor, top, stone),
    ]
    if roofed:
        eaves = top + _BREAST + _MERLON - 0.05
        found += spire(offset(shaft, _OVERHANG + 0.4), eaves, 1.9 * radius, stone.roof)
    return found


def gateway(place: Array, along: Array, arch: Arch, stone: Stonework) -> list[Faces]:
    """Returns the arch of a gate that stands on a place, with battlements over both its faces."""
    dressing = stone.dressing if stone.detail else None
    found = archways(place, along, arch, stone.wall, dressing)
    for way in (along, -along):
        edge = on_walls(place, way, (-arch.half, arch.half), arch.thickness / 2, arch.top)[0]
        found += parapet(edge, stone, closed=False)
    return found
