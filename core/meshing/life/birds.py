"""Lets flocks of birds circle over landmarks and harbours. Lengths are in metres."""

from functools import cache

import numpy as np

from ...geometry.random_kernels import uniform_by_id
from ...geometry.raster import Raster
from ...model.appearance import Appearance
from ...model.city import Fabric
from ...model.sites import WATERSIDE, SiteKind
from ...model.tiles import MODULE, Surface, Tile
from ...records import Array
from .. import faces
from ..salts import LifeSalt
from .movers import Movers, within_detail

BEATS = 8  # pages of one beat of the wings; the page after them is for gliding
STRIDE = 2.6  # m flown in one beat
_HAUNTS = (SiteKind.CHURCH, SiteKind.CATHEDRAL, SiteKind.CASTLE, SiteKind.SQUARE, *WATERSIDE)
_MOST_FLOCKS, _FLOCK = 24, 32  # in a city, and the birds in each
_RADII, _WANDER = (16.0, 36.0), 7.0  # of a bird's circle, and by which its middle strays
_CLEARANCE = (8.0, 19.0)  # over the highest eaves beneath the flock
_SPIRE = 1.4  # times the height of a monument's eaves, above which its spire is thin
_SPEEDS = (8.0, 10.5)  # m/s
# A crow and a gull: the span, and the colours of the body, the wings and their tips.
_SPECIES = (
    (0.95, (0.015, 0.015, 0.018), (0.015, 0.015, 0.018), (0.01, 0.01, 0.012)),
    (1.35, (0.8, 0.8, 0.78), (0.55, 0.57, 0.6), (0.03, 0.03, 0.03)),
)
# From the shoulder to the tip, in spans: the length of each part of a wing, and the x of its two
# edges where it ends.
_WING = ((0.0, 0.07, -0.09), (0.2, 0.11, -0.06), (0.19, 0.04, -0.08), (0.11, -0.09, -0.11))
_BODY = ((0.24, 0.0), (0.17, 0.03), (0.12, 0.032), (0.02, 0.055), (-0.17, 0.015))  # x and radius
_TAIL = ((-0.12, 0.02, 0), (-0.27, 0.055, 0), (-0.27, -0.055, 0), (-0.12, -0.02, 0))


def simulate(fabric: Fabric, ground: Raster, finish: Appearance, keys: int) -> Movers:
    """Returns crows over churches, castles and squares, and gulls over harbours and marinas."""
    sites = fabric.sites.only(np.isin(fabric.sites.kind, _HAUNTS))
    sites = sites.only(within_detail(finish, sites.front))
    if not len(sites.id):
        return Movers.none(keys)
    common = np.isin(sites.kind, (SiteKind.CHURCH, SiteKind.SQUARE))
    sites = sites.only(np.sort(np.argsort(common, kind="stable")[:_MOST_FLOCKS]))
    is_gull = np.isin(sites.kind, WATERSIDE)
    middles = np.where(is_gull[:, None], sites.front, sites.corners().mean(axis=1))
    flock = np.repeat(np.arange(len(middles)), _FLOCK)
    ids = (sites.id[flock] % 2**48) * _FLOCK + np.arange(len(flock)) % _FLOCK

    def drawn(salt: LifeSalt, span: tuple[float, float]) -> Array:
        return np.interp(uniform_by_id(ids, salt), (0, 1), span)[:, None]

    radius, own, time = drawn(LifeSalt.SIDE, _RADII), drawn(LifeSalt.POSE, (0, 44)), np.arange(keys)
    hand = np.where(sites.id[flock, None] % 2, 1, -1)
    turn = 1j * hand * drawn(LifeSalt.KEENNESS, _SPEEDS) / radius
    circle = radius * np.exp(turn * time + 1j * drawn(LifeSalt.SHIFT, (0, 2 * np.pi)))
    stray, rise = _WANDER * np.exp(1j * (0.13 * time + own)), 0.3 * time + 3 * own
    plan, velocity = (middles[flock] @ (1, 1j))[:, None] + circle + stray, turn * circle
    velocity += 0.13j * stray
    z = _eaves(fabric, ground, middles)[flock, None] + drawn(LifeSalt.SIZE, _CLEARANCE)
    ahead = np.dstack([velocity.real, velocity.imag, 0.9 * np.cos(rise)])
    positions, speed = (
        np.dstack([plan.real, plan.imag, z + 3 * np.sin(rise)]),
        np.linalg.norm(ahead, axis=2),
    )
    model, size = is_gull[flock].astype(np.int64), np.ones((len(ids), 2))
    return Movers(positions, ahead, speed, ids, model, size, sites.built[flock])


def _eaves(fabric: Fabric, ground: Raster, middles: Array) -> Array:
    """Returns the height of the highest eaves or land under a flock at each of some places."""
    buildings, structures, reach = fabric.buildings, fabric.structures, _RADII[1] + _WANDER
    ring = reach * np.array([(0, 0), (1, 0), (0, 1), (-1, 0), (0, -1)])
    land = ground.sample((middles[:, None] + ring).reshape(-1, 2)).reshape(-1, 5).max(axis=1)
    places, tops = buildings.places, buildings.level + buildings.height
    if len(structures.id):
        others = structures.footprints.middles
        places = np.concatenate([places, others])
        tops = np.append(tops, ground.sample(others) + _SPIRE * structures.height)
    near = np.abs(places @ (1, 1j) - (middles @ (1, 1j))[:, None]) < 2 * reach
    return np.maximum(land, np.where(near, tops, -np.inf).max(axis=1, initial=-np.inf))


@cache
def sheet() -> Tile:
    """Returns one mesh with every page of each species, whose faces say which they belong to."""
    phases = np.arange(BEATS)[:, None] * 2 * np.pi / BEATS
    # The angles of a wing's parts above the level. Its hand lags behind its arm.
    lifts = [*(0.1 + np.array([0, 0.65, 0.8, 0.9]) * np.cos(phases - (0, 0, 0.8, 1.1)))]
    lifts.append(np.array([0, 0.25, -0.08, -0.18]))
    (length, *edges), (x, radius) = np.transpose(_WING), np.transpose(_BODY)
    around = radius[:, None] * np.exp(2j * np.pi * np.arange(5) / 5)
    body = faces.lofted(np.dstack([x[:, None] + 0 * around.real, around.imag, around.real]))
    body, parts = np.concatenate([body, [_TAIL]]), []
    for species, (span, plumage, wings, tips) in enumerate(_SPECIES):
        for page, lift in enumerate(lifts):
            out = np.cumsum(length * np.exp(1j * lift)) + 0.02j
            left = faces.lofted(
                np.stack([np.stack([each, out.real, out.imag], 1) for each in edges]), closed=False
            )
            quads = span * np.concatenate([body, left, left[:, ::-1] * (1, -1, 1)])
            tints = np.array([plumage] * len(body) + [wings, wings, tips] * 2)
            number = species * len(lifts) + page
            parts.append(faces.uniform(quads, Surface.RUBBER, number, cb_tint=tints))
    numbers = {MODULE: np.arange(len(parts), dtype=np.int32)}
    return faces.seal(faces.pack("CityBrush Birds", "props", np.zeros(3), parts, numbers))
