"""A stadium: its level pitch, its floodlights and the ground about it. Lengths are in metres."""

import numpy as np

from ...model.tiles import Surface
from ...records import Array
from ...sites.ground_plans.masses import Box
from ...sites.ground_plans.stadium import infield
from .. import faces
from ..faces import Faces
from . import grandstands, pitches
from .campus_grounds import Site, lattice, row
from .carcass import (
    BARE_CONCRETE,
    GALVANISED,
    Finish,
    beams,
    circle,
    on_walls,
    panels,
    piers,
    swept,
)
from .setting import SetPiece, Setting

_FLOODLIGHTS_FROM = 1950  # the year
_STRIPES = 20  # that the mower leaves across the infield
_LAMP = Finish(Surface.LETTERING, (0.9, 0.9, 0.85))


def _turf(setting: Setting, field: Box, level: float, lowest: float) -> list[Faces]:
    """Returns the infield as a level platform, mown in stripes."""
    x = np.linspace(field.left, field.right, _STRIPES + 1)
    plan = np.array(
        [field._replace(left=a, right=b).corners for a, b in zip(x, x[1:], strict=False)]
    )
    mown = 1 + 0.14 * (-1) ** np.arange(_STRIPES) * (setting.year >= grandstands.MODERN_FROM)
    return [
        pitches.turf(plan, level, setting.look.grass, mown),
        swept(np.array(field.corners), [(-0.02, lowest - 1), (-0.02, level - 0.01)], BARE_CONCRETE),
    ]


def _floodlight(foot: Array, towards: Array, height: float) -> list[Faces]:
    """Returns a tapering lattice mast, with a bank of lamps that faces along a unit vector."""
    shares = np.linspace(0, 1, 9) ** 0.85
    rings = np.stack(
        [faces.at_height(circle((0, 0), 2.0 - 1.4 * s, 4), s * height - 1) for s in shares]
    )
    rings += foot
    turned, along = np.roll(rings, 1, axis=1), np.array([-towards[1], towards[0]])
    head = foot + (0, 0, height - 1.5)
    x, z = np.meshgrid(np.linspace(-2.6, 2.6, 6), np.linspace(0.6, 3.9, 4))
    lamps = on_walls(head, along, x, 0.7 + 0.15 * z, z).reshape(-1, 3)
    rails = on_walls(head, along, [[-3.1], [3.1]], 0.3 + 0.15 * z[:, 0], z[:, 0])[0]
    stiles = on_walls(
        head, along, (-2.1, -0.4, 0.4, 2.1), np.array([[0.3], [0.9]]), np.array([[0], [4.2]])
    )[0]
    return [
        beams(rings[0], rings[-1], 0.22, GALVANISED),
        beams(rings[:-1], turned[1:], 0.1, GALVANISED),
        beams(rings[1:], turned[1:], 0.1, GALVANISED),
        beams(rails[0], rails[1], 0.16, GALVANISED),
        beams(stiles[0], stiles[1], 0.16, GALVANISED),
        piers(lamps[:, :2], along, (0.8, 0.5), (lamps[:, 2] - 0.4, lamps[:, 2] + 0.4), GALVANISED),
        panels(lamps - (0, 0, 0.33), along, (0.66, 0.66), _LAMP, 0.28),
    ]


def _surroundings(site: Site, field: Box) -> None:
    """Paves a concourse round the stands, with floodlights, lamps, and car parks beyond it."""
    setting, half = site.setting, site.setting.width / 2
    left, front, right, back = site.built.union(field.shape).bounds
    around = Box(left, right, front, back).grown(9)
    paving = Surface.PLAZA if site.period.cars else site.hardstanding
    site.pave(around._replace(front=-20).shape, paving)
    site.reserve(field.shape)
    if setting.year >= _FLOODLIGHTS_FROM:
        for corner in np.array(field.corners):
            away = np.sign(corner - field.middle)
            for foot in site.grounded(
                site.clear(corner + np.outer(np.arange(5, 36), away), 2.4)[:1]
            ):
                height = 14 + 0.25 * field.width
                site.piece.add(_floodlight(foot, -away / 2**0.5, height))
    site.light(row(left, right, front - 3.5, 22))
    site.reserve(around.grown(-4).shape)
    for box in (
        Box(4 - half, around.left, 4, around.back),
        Box(around.right, half - 4, 4, around.back),
        Box(around.left, around.right, around.back, min(around.back + 70, setting.depth - 4)),
    ):
        site.park(box._replace(left=max(box.left, left - 90), right=min(box.right, right + 90)))
    site.plant(lattice(Box(left, right, 0, front - 6), 14, 14))
    site.reserve(around._replace(front=0).shape)
    site.plant_about(14, 0.4)


def stadium(setting: Setting, piece: SetPiece) -> None:
    """Makes a stadium's stands, pitch, floodlights and concourse."""
    field = infield(setting.width, setting.depth)
    ground = setting.ground(np.concatenate([lattice(field, 8, 8), field.corners]))
    level = float(ground.max()) + 0.25
    for stand in setting.monuments:
        grandstands.grandstand(setting, piece, stand, field, level)
    if not setting.detailed:
        return
    if setting.outline.contains(field.shape):
        piece.add(_turf(setting, field, level, float(ground.min())))
        if setting.year >= pitches.FIRST_YEAR:
            pitch = field.grown(-min(5, 0.07 * field.depth + 1))
            piece.add(
                pitches.football_pitch(
                    pitch, lambda at: faces.at_height(at, level), close=setting.close
                )
            )
    _surroundings(Site(setting, piece), field)
