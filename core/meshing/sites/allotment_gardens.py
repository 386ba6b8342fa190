"""Makes allotments: huts, hedges, beds, glasshouses and fruit trees. Lengths are in metres."""

import numpy as np
import shapely

from ...model.looks.entries import colours
from ...model.looks.look import Tradition
from ...model.tiles import Surface
from ...records import Array
from ...sites.ground_plans.allotments import Allotment, Colony, colony
from ...sites.ground_plans.masses import Box
from .. import faces
from .campus_grounds import Site
from .carcass import GLAZING, WHITE_PAINT, Finish, panels
from .huts import raise_huts
from .planting import BLOOMS, FOLIAGE, SOIL, beds, grow, hedges, wheel_tracks, within
from .setting import SetPiece, Setting

_TARRED = 0.8 * colours("5c4a38 6b5842 43362c 776652")
_PAINTED = 0.8 * colours("5c4a38 8a6a45 35563c 7a3328 d8d2c0 66808a c9b27a 43362c d8d2c0")
_ROOFS = 0.8 * colours("4c4a4a 3c3d40 747270 85523e 8f5f48 4a5a4c a7abad 6b625a")
_CROPS = np.array(
    [
        (0.05, 0.11, 0.025),
        (0.1, 0.16, 0.035),
        (0.055, 0.1, 0.065),
        (0.035, 0.07, 0.02),
        (0.09, 0.1, 0.04),
    ]
)
_PAINT_YEAR, _POLYTHENE_YEAR = 1900, 1955  # from which huts are painted, and tunnels appear
_MOST_ROWS = 420  # of crops on a site, which keeps down its faces
_SHEETING = Finish(Surface.JOINERY, (0.42, 0.47, 0.45))


def _huts(site: Site, plan: Colony) -> None:
    setting, random = site.setting, site.random("huts")
    huts, count = setting.monuments, len(setting.monuments)
    boards = random.choice(_PAINTED if setting.year >= _PAINT_YEAR else _TARRED, count)
    roofs = Finish(Surface.METAL_ROOF, random.choice(_ROOFS, count))
    pitch = random.uniform(0.18, 0.4 if setting.tradition == Tradition.SOUTHERN else 0.7, count)
    raise_huts(site.piece, huts, Finish(Surface.SIDING, boards), roofs, pitch)
    if not (setting.detailed and huts):
        return
    left, right, front, back = np.array([hut.parts[0] for hut in huts]).T
    lanes = np.array([lane.middle[1] for lane in plan.lanes])
    way = np.sign(front - lanes[np.abs(front[:, None] - lanes).argmin(axis=1)])
    along, floor = np.outer(way, (1, 0)), np.array([hut.floor for hut in huts])
    middle = np.stack([(left + right) / 2, np.where(way > 0, front, back), floor], axis=1)
    aside = np.outer(0.23 * (right - left) * random.choice((-1, 1), count), (1, 0, 0))
    paint = Finish(Surface.JOINERY, 0.5 * random.choice(_PAINTED, count))
    site.piece.add(
        [
            panels(middle + aside - (0, 0, 0.1), along, (0.8, 1.9), paint),
            panels(middle - aside + (0, 0, 0.8), along, (1.0, 0.9), WHITE_PAINT),
            panels(middle - aside + (0, 0, 0.88), along, (0.84, 0.74), GLAZING, 0.045),
        ]
    )


def _hedge_plots(site: Site, plan: Colony, gates: list[float]) -> None:
    """Hedges each plot along its lane, but for a gate, and along most of its other sides."""
    random, sides, outer = site.random("hedges"), [], []
    ends = (plan.spine.left, max(garden.plot.right for garden in plan.gardens))
    area = Box(-site.setting.width / 2, site.setting.width / 2, 0, site.setting.depth).grown(-2)
    for (plot, inward, _), gate in zip(plan.gardens, gates, strict=True):
        near, far = (plot.front, plot.back)[::inward]
        sides += [((plot.left, near), (gate - 0.6, near)), ((gate + 0.6, near), (plot.right, near))]
        for x in (plot.left, plot.right):
            side = ((x, near), (x, far))
            if not area.left < x < area.right or np.isclose(x, (*ends, plan.spine.right)).any():
                outer.append(side)
            elif x == plot.left and random.random() < 0.7:
                sides.append(side)
        if inward > 0 or far < area.front:
            (sides if area.front < far < area.back else outer).append(
                ((plot.left, far), (plot.right, far))
            )
    step = 10.0 * max(len(plan.gardens) / 100, 1)
    for lines, low, high in ((sides, 0.8, 1.5), (outer, 1.3, 1.9)):
        count = len(lines)
        tint = FOLIAGE * random.uniform(0.7, 1.5, (count, 1)) * random.uniform(0.9, 1.1, (count, 3))
        size = random.uniform(low, high, count), random.uniform(0.6, 1.0, count)
        hedges(site, np.array(lines), size, step=step, tint=tint)


def _open_ground(garden: Allotment, gate: float) -> tuple[Box, Box]:
    """Returns the ground on each side of a plot's path, between its lane and its hut."""
    plot, inward, hut = garden
    room = plot.grown(-1.0)
    if hut:
        room = (
            room._replace(back=hut.front - 2) if inward > 0 else room._replace(front=hut.back + 2)
        )
    return room._replace(right=gate - 0.7), room._replace(left=gate + 0.7)


def _crop_rows(bed: Box, random: np.random.Generator, pitch: float) -> list[Box]:
    """Returns strips of crops across a bed or along it, with some left bare."""
    room, across = bed.grown(-0.25), random.random() < 0.6
    low, high = room[2:] if across else room[:2]
    cuts = np.linspace(low, high, max(int((high - low) / pitch), 1) + 1).tolist()
    spans = [(a, a + 0.62 * (b - a)) for a, b in zip(cuts, cuts[1:], strict=False)]
    sown = [span for span in spans if random.random() < 0.85]
    return [Box(*room[:2], *span) if across else Box(*span, *room[2:]) for span in sown]


def _rings(boxes: list[Box]) -> Array:
    return np.array([box.corners for box in boxes]).reshape(-1, 4, 2)


def _glasshouses(site: Site, boxes: list[Box]) -> None:
    """Stands a small pale glasshouse or tunnel in the middle of each rectangle."""
    rings = _rings(boxes)
    middles = site.grounded(rings[within(site, rings)].mean(axis=1))
    x, z = np.array([(-1.2, -0.5), (-1.2, 1.45), (0, 2.2), (1.2, 1.45), (1.2, -0.5)]).T
    hoops = np.stack([np.stack([x, np.full(5, y), z], axis=1) for y in (-2, 2)])
    hoops = middles[:, None, None] + hoops
    site.piece.add(
        [
            _SHEETING.on(faces.lofted(hoops, closed=False)),
            _SHEETING.on(np.concatenate([hoops[:, 0, ::-1], hoops[:, 1]])),
        ]
    )


def _cultivate(site: Site, plan: Colony, gates: list[float]) -> None:
    """Gives each side of each plot to vegetables, to a glasshouse, or to a lawn with a tree."""
    random = site.random("beds")
    glazed: list[Box] = []
    lawns: list[Box] = []
    dug, paths = [], []
    for garden, gate in zip(plan.gardens, gates, strict=True):
        halves = _open_ground(garden, gate)
        front, back = halves[0].front - 1, halves[0].back + 1
        paths.append(Box(gate - 0.45, gate + 0.45, front, back))
        for half in (each for each in halves if min(each.width, each.depth) > 1.6):
            use, deep = random.random(), min(half.depth * random.uniform(0.55, 1.2), half.depth, 11)
            bed = half._replace(back=half.front + deep)
            if use < 0.58:
                dug.append(bed)
            elif use < 0.7 and min(half.width, half.depth - 2) > 2.8:
                (glazed if site.setting.year >= _POLYTHENE_YEAR else lawns).append(half)
            else:
                lawns.append(half)
    pitch = max(sum(bed.depth for bed in dug) / _MOST_ROWS, 1.25)
    rows = [row for bed in dug for row in _crop_rows(bed, random, pitch)]
    crop = np.cumsum(random.random(len(rows)) < 0.5)
    tints = random.choice(np.concatenate([_CROPS] * 10 + [0.7 * BLOOMS]), len(rows) + 1)[crop]
    earth = Finish(Surface.TRIM, SOIL * random.uniform(0.7, 1.6, (len(dug), 1)))
    beds(site, _rings(dug), 0.12, earth)
    heights = random.uniform(0.28, 0.6, len(rows) + 1)[crop]
    beds(site, _rings(rows), heights, Finish(Surface.HEDGE, tints), 0.18)
    beds(site, _rings(paths), 0.06, Finish(Surface.TRIM, (0.26, 0.24, 0.2)), 0.0)
    _glasshouses(site, glazed)
    spots = np.reshape([lawn.middle for lawn in lawns], (-1, 2))
    spots = spots + random.uniform(-1, 1, spots.shape) * (1, 2.5)
    grow(site, spots[::3], "ROUND", 0.75)
    grow(site, spots[1::3], "BROAD", 0.5)
    grow(site, spots[2::3], None, 0.6)
    backs = np.array([plot.grown(-1.3).corners[1 + way] for plot, way, _ in plan.gardens])
    grow(site, backs, "SHRUB", 1.2, 1.3)
    corners = np.array([plot.grown(-2).corners[2 + way] for plot, way, _ in plan.gardens])
    grow(site, corners[random.random(len(corners)) < 0.5], "ROUND", 0.55)


def allotments(setting: Setting, piece: SetPiece) -> None:
    """Makes the huts, the lanes and the gardens of allotments."""
    site, plan = Site(setting, piece), colony(setting.width, setting.depth, setting.dice)
    _huts(site, plan)
    if not setting.detailed:
        return
    ways = [plan.spine._replace(front=-20), *plan.lanes]
    site.pave(shapely.union_all([way.shape for way in ways]), Surface.EARTH)
    wheel_tracks(site, np.array([[(plan.spine.middle[0], y) for y in plan.spine[2:]]]))
    shares = site.random("gates").uniform(0.3, 0.7, len(plan.gardens)).tolist()
    gates = [
        g.plot.left + share * g.plot.width for g, share in zip(plan.gardens, shares, strict=True)
    ]
    _hedge_plots(site, plan, gates)
    _cultivate(site, plan, gates)
