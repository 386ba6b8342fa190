"""Speculators, who reserve tracts at the town's edge for parks and campuses (Lechner 2003, 5)."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ...geometry import keyed_random
from ...geometry.raster import Raster
from ...model.city import LandUse
from ...records import Array
from . import patches
from .builders import ASPECT, Surveyor
from .patches import Channel, World

_CANDIDATES = 60  # tracts that are looked at, for each that is reserved
_FRINGE = (90.0, 240.0)  # m from the town
_RAGGED = 0.45  # of a tract's radius, where roads deviate freely
_REACHED = 70.0  # m from the town, on average, within which a tract is part of it
_VERGE = 9.0  # m between a tract and the lines of the grid around it


@dataclass(frozen=True)
class Speculator:
    """One kind of agent that keeps tracts of land from developers, for one use."""

    use: LandUse
    first: float  # the population at which it reserves its first tract
    every: float  # and the growth from each to the next
    blocks: tuple[int, int]  # of the grid, along and across
    likes: dict[Channel, float]  # the weight of each quality of a patch
    roads: bool  # whether roads may enter its tracts


SPECULATORS = (
    Speculator(LandUse.PARK, 1200, 3200, (2, 2), {Channel.WATER: 1.0, Channel.SLOPE: 0.8}, False),
    Speculator(LandUse.INSTITUTIONAL, 5000, 14_000, (2, 3), {Channel.SLOPE: -2.0}, True),
)


def reserve(
    speculator: Speculator, world: World, surveyor: Surveyor, reserved: Raster, surveyed: Array
) -> bool:
    """Marks the best of some vacant tracts in `reserved`, and returns whether there was one.

    `surveyed` flags the patches that await a primary road.
    """
    values = world.values
    to_town = values[..., Channel.TO_TOWN]
    fringe = np.argwhere(
        (to_town > _FRINGE[0]) & (to_town < _FRINGE[1]) & (values[..., Channel.FREE] > 0)
    )
    best, most = None, -np.inf
    for _ in range(_CANDIDATES * bool(len(fringe))):
        row, column = fringe[int(patches.draw(world) * len(fringe))]
        cells = _tract(speculator, surveyor, reserved, values[row, column], np.array([column, row]))
        tract = values[cells]
        crossed = (tract[:, Channel.TO_ROAD] < _VERGE).any() or surveyed[cells].any()
        taken = tract[:, Channel.FOUNDED].any() or tract[:, Channel.HOMES_PAINTED].any()
        if not len(tract) or taken or (crossed and not speculator.roads):
            continue
        score = sum(weight * tract[:, like].mean() for like, weight in speculator.likes.items())
        score -= tract[:, Channel.TO_TOWN].mean() / _FRINGE[1]
        if tract[:, Channel.FREE].mean() > 0.9 and score > most:
            best, most = cells, score
    if best is None:
        return False
    reserved.values[best], values[(*best, Channel.FREE)] = speculator.use, 0
    surveyor.guide.values["open"][best] *= speculator.roads
    return True


def reached(reserved: Raster, world: World) -> Raster:
    """Returns the reserved uses, without the parks that the town never grew around."""
    tract, _ = ndimage.label(reserved.values >= 0)
    away = np.bincount(tract.ravel(), world.values[..., Channel.TO_TOWN].ravel())
    beyond = (away > _REACHED * np.bincount(tract.ravel()))[tract]
    park = reserved.values == LandUse.PARK
    return reserved.like(np.where(beyond & park, -1, reserved.values).astype(np.int8))


def _tract(
    speculator: Speculator, surveyor: Surveyor, grid: Raster, local: Array, cell: Array
) -> tuple[Array, Array]:
    """Returns the rows and columns of the patches in a tract at a cell, given as column and row.

    A tract is some blocks of the grid; or, where roads deviate, a rounder piece.
    """
    c, s = np.cos(surveyor.angle), np.sin(surveyor.angle)
    axes, origin = np.array([[c, -s], [s, c]]), np.array([surveyor.x, surveyor.y])
    block = min(local[Channel.SPACING], 110) * np.array([ASPECT, 1])
    half = block * speculator.blocks / 2
    middle = (
        np.rint((((cell + 0.5) * grid.cell + grid.low - origin) @ axes - half) / block) * block
        + half
    )
    centre = axes @ middle + origin
    points = (
        grid.crop(centre - 1.5 * half.max(), centre + 1.5 * half.max()).centres().reshape(-1, 2)
    )
    share = np.abs((points - centre) @ axes) / (half - _VERGE)
    power = 2.5 + 30 * max(1 - 2.5 * local[Channel.DEVIATION], 0)
    ragged = (
        _RAGGED
        * local[Channel.DEVIATION]
        * keyed_random.noise(surveyor.rules.key, points, 2 * half.min())
    )
    return grid.cells(points[(share**power).sum(axis=1) ** (1 / power) < 1 + ragged])
