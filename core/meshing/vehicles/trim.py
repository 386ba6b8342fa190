"""The small parts on a body: shut lines, handles, mirrors, plates and bumpers. All is in metres."""

import numpy as np

from ...model.tiles import Surface
from ...records import Array
from . import characters, finishes, patches
from .greenhouse import Greenhouse
from .patches import Finish, Patch, cushion, xyz
from .shape import Decal, Era, Side
from .shell import ARCH_GAP, Shell

_GAP = 0.008  # m, the width of a shut line
_PLATE = (0.52, 0.11)  # m
_HOLDER = 0.012  # m by which a plate's holder shows round it


def written(strokes: Array, x: float, z: float, facing: int, finish: Finish) -> Patch:
    """Returns lettering across the middle of a vehicle, which faces ahead if `facing` is 1."""
    # Strokes that cross lie a millimetre apart, since two faces in one place render black.
    proud = facing * 0.001 * (np.arange(len(strokes)) % 2)[:, None]
    return patches.loose(xyz(x + proud, facing * strokes[..., 0], z + strokes[..., 1]), finish)


def plates(shell: Shell) -> list[Patch]:
    """Returns the number plates at both ends."""
    found, shape, (width, height) = [], shell.shape, _PLATE
    old = shape.era != Era.TODAY
    ground, ink = (finishes.PLASTIC, finishes.PLATE) if old else (finishes.PLATE, finishes.SHADOW)
    band = 0.0 if old else 0.045  # m, the width of the blue field on the left
    text = characters.drawn(shell.vehicle.name, "AA 00 AAA" if old else "AA 000 AA")
    strokes = characters.strokes(text, (0.88 * width - band, 0.58 * height)) + (band / 2, 0)
    sheet = np.array([[(-1, -1), (1, -1), (1, 1), (-1, 1)]]) * _PLATE / 2
    for side, facing, z in zip((Side.FRONT, Side.REAR), (1, -1), shape.plates or (), strict=False):
        station = shell.station(side, np.zeros(2))
        x = shell.at(station, shell.share(station, z + np.array([-0.5, 0.5]) * height))[:, 0]
        face = facing * ((facing * x).max() + 0.016)
        if facing * face < shell.vehicle.length / 2 - 1:  # the tail of a lorry's cab
            face = 0.02 - shell.vehicle.length / 2
        across, up = width / 2 + _HOLDER, height / 2 + _HOLDER
        low, high = (face - facing * 0.05, -across, z - up), (face - facing * 0.004, across, z + up)
        found.append(patches.box(low, high, finishes.PLASTIC))
        found.append(written(sheet, face - facing * 0.002, z, facing, ground))
        found.append(written(strokes, face, z, facing, ink))
        if band:
            field = np.minimum(sheet, (band - width / 2, height))
            found.append(written(field, face, z, facing, finishes.PLATE_BAND))
        # On this cover the shader writes each copy's own number. Exports leave it out.
        cover = np.maximum(sheet, (band - width / 2, -height))
        finish = ground._replace(surface=Surface.NUMBER_PLATE)
        found.append(written(cover, face + facing * 0.002, z, facing, finish))
    return found


def _line(points: Array, across: tuple[float, float, float]) -> Patch:
    """Returns shut lines along (..., n, 3) points on both sides, which are wide along `across`."""
    edges = points[..., None, :, :] + np.multiply.outer((_GAP / 2, -_GAP / 2), across)[:, None]
    return patches.grid(edges, finishes.SHADOW).paired()


def shut_lines(shell: Shell) -> list[Patch]:
    """Returns the gaps round the doors and the bonnet, and the handles of the doors."""
    shape = shell.shape
    if not shape.doors:
        return []
    shares = np.array([0.1, *(s for s in shape.section.shares if s > 0.1), 1.05, 1.1])
    doors = np.array(shape.doors)[:, None]
    station = shell.station(Side.FLANK, doors)
    x, z = doors + 0 * shares, shell.at(station, shares)[..., 2]
    for wheel in shell.arches:  # a door gives way to an arch
        clear = (wheel.radius + ARCH_GAP + 0.085) ** 2 - (z - wheel.radius).clip(0) ** 2
        reach = np.sqrt(clear.clip(0))
        x = np.where(np.abs(x - wheel.x) < reach, wheel.x + np.sign(x - wheel.x) * reach, x)
    found = [_line(shell.at(shell.station(Side.FLANK, x), shares, 0.002), (1, 0, 0))]
    sill = ((x[0, 0], 0.094, 0.106), (x[-1, 0], 0.094, 0.106))
    found.append(shell.decal(Decal(Side.FLANK, finishes.SHADOW, sill)))
    grips = shell.at(shell.station(Side.FLANK, doors[1:, 0] + 0.17), 0.77, 0.008)
    finish = shape.cladding or shape.paint if shape.era == Era.TODAY else finishes.CHROME
    grip = cushion((0, 0, 0), (0.2, 0.045, 0.034), finish, sides=4)
    hollow = patches.box((-0.06, -0.02, -0.03), (0.06, -0.002, 0.012), finishes.PLASTIC)
    found += [grip.repeated(grips).paired(), hollow.repeated(grips).paired()]
    if shape.ends[0] - shape.base[0] > 0.5:
        rim = shell.points[:, len(shape.section.shares) + 2]
        rim = rim[rim[:, 0] > shape.base[0] - shape.bows[0]] + (0, 0, 0.002)
        inner = rim * (1, 1 - _GAP / shell.half, 1) - (_GAP, 0, -0.001)
        found.append(patches.grid(np.stack([rim, inner], axis=1), finishes.SHADOW).paired())
    return found


def mirrors(shell: Shell, greenhouse: Greenhouse) -> list[Patch]:
    """Returns the mirrors at the feet of the windscreen's pillars."""
    shape = shell.shape
    x, y, z = greenhouse.foot[6]
    if shell.half > 1.05:
        middle, size, finish = (x + 0.1, y + 0.22, z + 0.6), (0.1, 0.18, 0.4), finishes.PLASTIC
    elif shape.era == Era.TODAY:
        middle, size = (x - 0.2, y + 0.135, z + 0.095), (0.11, 0.21, 0.125)
        finish = shape.cladding or shape.paint
    else:
        middle, size, finish = (x - 0.1, y + 0.11, z + 0.12), (0.04, 0.11, 0.1), finishes.CHROME
    root = (middle[0] + 0.03, y - 0.03, middle[2] - 0.085)
    pane = cushion(
        np.subtract(middle, (0.36 * size[0], 0, 0)),
        np.multiply(size, (0.35, 0.85, 0.8)),
        finishes.STEEL,
        sides=4,
    )
    return [
        cushion(middle, size, finish, boxy=0.35, sides=6).paired(),
        pane.paired(),
        patches.tube(
            [root, np.subtract(middle, (0, 0, 0.03))], 0.2 * size[0], finishes.PLASTIC, 4
        ).paired(),
    ]


def wipers(greenhouse: Greenhouse) -> Patch:
    """Returns two wipers at rest on the foot of the windscreen."""
    screen = greenhouse.points
    ends = np.array([screen[0, 2], screen[1, 2], screen[2, 2]])
    ends += np.array([0, 0.12, 0.2])[:, None] * (screen[:3, 3] - ends) + (0.01, 0, 0.018)
    other = ends[::-1] * (1, -1, 1) + np.array([-0.02, 0, 0.035])[:, None] * (-1, 0, 1)
    return patches.tube([ends, other], 0.009, finishes.PLASTIC, 3)


def bumpers(shell: Shell) -> list[Patch]:
    """Returns the bright bars round both ends of an older body."""
    found = []
    for side, end in zip((Side.FRONT, Side.REAR), shell.shape.ends, strict=True):
        if abs(end) > shell.vehicle.length / 2 - 0.5:
            station = np.sort(shell.station(side, np.linspace(0, 1.25, 8 if shell.near else 3)))
            proud = np.array([0, 0.06, 0.07, 0.05, 0] if shell.near else [0.07, 0.07])
            shares = np.linspace(0.1, 0.27, len(proud))
            points = shell.at(station[:, None], 0.2 + 0 * shares, proud)
            points[..., 2] = shell.shape.sill + 0.04 + 0.7 * shares
            found.append(patches.grid(points, finishes.CHROME).paired())
    return found


def round_lamp(middle: Array, radius: float, housing: Finish, sides: int) -> list[Patch]:
    """Returns a pair of round headlamps in pods, whose left lens is at `middle`."""
    profile = np.array([(0, -2.2), (0.85, -1.3), (1.15, -0.2), (1.1, 0.1), (0.9, 0.12), (0, 0.4)])
    steps = patches.rows([housing, housing, finishes.CHROME, finishes.CHROME, finishes.HEADLAMP])
    if sides < 6:
        profile, steps = profile[[3, 5]], steps[-1:]
    return [patches.lathe(radius * profile, steps, sides, axis=0).moved(middle).paired()]
