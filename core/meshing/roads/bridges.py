"""Makes what carries each bridge: stone arches, a steel truss, cables, or girders on piers."""

from enum import Enum, auto
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from ...geometry.proximity import any_within
from ...geometry.random_kernels import uniform_by_id
from ...model.city import Roads
from ...model.road_classes import IS_FAST, RoadClass
from ...model.tiles import Surface
from ...records import Array
from ...runtime.cache import Slot
from ...site.survey import Site
from .. import faces
from ..look_map import LookMap
from ..salts import RoadSalt
from .alignment import Alignment

CONCRETE = (0.38, 0.37, 0.34)
DECK_DEPTH = 1.5  # m from a bridge's road down to its underside

_STONE, _CABLE = (0.33, 0.29, 0.22), (0.34, 0.35, 0.36)
_PAINTS = ((0.05, 0.1, 0.08), (0.2, 0.05, 0.03), (0.16, 0.19, 0.21), (0.06, 0.1, 0.17))
_STEEL_FROM, _CONCRETE_FROM, _CABLES_FROM = 1860, 1950, 1965  # the years
_RAILWAY_AGE = 1890  # the year from which the bridges of railways date
_TRUSSED, _STAYED = 55.0, 200.0  # m over water, from which a bridge has a truss, or cables
_ARCH, _TRUSS, _GIRDER, _PANEL = 19.0, 60.0, 34.0, 7.5  # m of each span, and of a truss's panel
_TAPER = 0.55  # the width of a pylon's leg at its top, as a share of that at its foot
_FOOTING = 6.0  # m below the ground
_OFF_ROADS = 14.0  # m from a pier's side to the middle of a road below
_BRIDGES = Slot[list[faces.Faces]]()


class Structure(Enum):
    """What carries a bridge."""

    ARCHES = auto()
    TRUSS = auto()
    CABLES = auto()
    GIRDERS = auto()


def structure(
    date: float, over_water: float, *, over_a_road: bool, under_a_deck: bool
) -> Structure:
    """Returns what suits a bridge that was built in some year, with so many metres over water.

    Under another deck there is no room for cables or for a truss.
    """
    if date >= _CABLES_FROM and over_water >= _STAYED and not under_a_deck:
        return Structure.CABLES
    if _STEEL_FROM <= date < _CONCRETE_FROM and over_water >= _TRUSSED and not under_a_deck:
        return Structure.TRUSS
    return Structure.ARCHES if date < _CONCRETE_FROM and not over_a_road else Structure.GIRDERS


def of(roads: Roads, site: Site, looks: LookMap) -> list[faces.Faces]:
    """Returns the structures of all bridges, which keep clear of roads below. They are cached."""
    spans, below = roads.only(np.flatnonzero(roads.bridge)), np.empty((0, 3))
    if not len(spans.id):
        return []
    below = roads.points.compress(np.repeat(~roads.tunnel, roads.sizes), axis=0)
    below = below[any_within(spans.points, below[:, :2], 2 * _GIRDER)]

    def make() -> list[faces.Faces]:
        look = looks.at(spans.points[spans.bounds[:-1], :2])
        history = np.array([each.history for each in looks.every])[look]
        lasted = uniform_by_id(spans.id, RoadSalt.BRIDGE_AGE) * ~IS_FAST[spans.road_class]
        dates = looks.year - history * (1 - spans.built) * lasted  # most have been rebuilt
        dates[spans.road_class == RoadClass.RAILWAY] = min(looks.year, _RAILWAY_AGE)
        every = (_Bridge(Alignment(spans, row), site, below) for row in range(len(spans.id)))
        paints = (uniform_by_id(spans.id, RoadSalt.BRIDGE_PAINT) * len(_PAINTS)).astype(np.int64)
        return [
            part
            for bridge, date, paint in zip(every, dates, paints, strict=True)
            for part in bridge.parts(date, _PAINTS[paint])
        ]

    return site.cache.get(
        _BRIDGES, make, same=[site.height], equal=(spans, below, looks.fingerprint)
    )


class _Bridge:
    """Builds under and over one deck. A place on it is metres along, to the right, and up."""

    def __init__(self, line: Alignment, site: Site, grounded: Array) -> None:
        self._line, self._site, self._half = line, site, line.reach
        middles = line.at(line.stations(4.0))
        self._wet = line.length * float((site.shore.sample(middles[:, :2]) < 0).mean())
        away, nearest = KDTree(middles[:, :2]).query(grounded[:, :2])
        level = middles[nearest, 2]
        self._under_a_deck = bool(((away < self._half) & (grounded[:, 2] > level + 4)).any())
        self._below = KDTree(grounded[grounded[:, 2] < level - 4, :2])
        self._over_a_road = bool((self._below.query(middles[:, :2])[0] < _OFF_ROADS).any())

    def parts(self, date: float, paint: Any) -> list[faces.Faces]:
        """Returns the faces of the structure that suits the year in which it was built."""
        kind = structure(
            date, self._wet, over_a_road=self._over_a_road, under_a_deck=self._under_a_deck
        )
        if kind == Structure.ARCHES:
            return self._arches()
        if kind == Structure.TRUSS:
            ends = self._line.stations(_TRUSS)
            piers = self._piers(ends[1:-1], 1.6, 1.0, Surface.RETAINING_WALL, _STONE)
            return [
                piers,
                *(self._truss(a, b, paint) for a, b in zip(ends, ends[1:], strict=False)),
            ]
        if kind == Structure.CABLES:
            pylons = self._line.length * np.array([0.26, 0.74])
            return [part for along in pylons for part in self._pylon(along)]
        along = self._line.stations(_GIRDER)
        return [
            self._piers(along[1:-1], 0.7, 0.55, Surface.CONCRETE, CONCRETE),
            *self._girders(along),
        ]

    def _depth(self, along: Array) -> Array:
        """Returns the metres from the road down to firm ground, which is negative."""
        points, site = self._line.at(along), self._site
        ground = np.minimum(site.height.sample(points[:, :2]), points[:, 2])
        bed = np.where(site.shore.sample(points[:, :2]) < 0, site.water_level.at(points), np.inf)
        return np.asarray(np.minimum(ground, bed) - points[:, 2])

    def _piers(
        self, along: Array, thick: float, wide: float, surface: Surface, tint: Any
    ) -> faces.Faces:
        """Returns piers with pointed ends that flare to the deck, but for those on a road."""
        along = along[
            self._below.query(self._line.at(along)[:, :2])[0] > _OFF_ROADS + self._half / 2
        ]
        plan = np.array([(1, 0.85), (0, 1), (-1, 0.85), (-1, -0.85), (0, -1), (1, -0.85)])[::-1]
        foot, top = self._depth(along)[:, None] - _FOOTING, 0.3 - DECK_DEPTH
        rings = [
            self._line.at(along[:, None] + thick * plan[:, 0], share * self._half * plan[:, 1], up)
            for share, up in (
                (wide, foot),
                (wide, top - 3.2),
                (max(wide, 0.9), top - 1.4),
                (max(wide, 0.9), top),
            )
        ]
        return _skins(np.stack(rings, axis=1), surface, tint)

    def _girders(self, piers: Array) -> list[faces.Faces]:
        """Returns two beams under the deck, which deepen towards the piers where there is room."""
        along = np.interp(np.arange(6 * len(piers) - 5) / 6, np.arange(len(piers)), piers)
        haunch = (2 * (np.arange(len(along)) / 6 % 1) - 1) ** 2 * (not self._over_a_road)
        low = -DECK_DEPTH - 0.15 - 1.3 * haunch[:, None]
        up = np.where([True, False, False, True], 0.1 - DECK_DEPTH, low)
        beams = (side * 0.55 * self._half + np.array([-0.9, -0.7, 0.7, 0.9]) for side in (-1, 1))
        rings = np.stack([self._line.at(along[:, None], aside[::-1], up) for aside in beams])
        return [_skins(rings, Surface.CONCRETE, np.multiply(CONCRETE, 0.85))]

    def _arches(self) -> list[faces.Faces]:
        """Returns a row of arches, each as high as the ground under it allows, and their piers."""
        line, piers = self._line, self._line.stations(_ARCH)
        span, depth = piers[1] - piers[0], self._depth(piers)
        turn = np.linspace(np.pi, 0, 11)
        shape = np.concatenate([[0, 0.07], 0.5 + 0.43 * np.cos(turn), [0.93, 1]])
        crown = -DECK_DEPTH - 0.05
        rise = np.clip(crown - np.maximum(depth[:-1], depth[1:]) - 0.3, 0.3, 0.43 * span)[:, None]
        foot = np.minimum(depth[:-1], depth[1:])[:, None].repeat(2, axis=1) - _FOOTING
        low = np.hstack([foot, crown - rise * (1 - np.sin(turn)), foot]).ravel()
        along = (piers[:-1, None] + span * shape).ravel()[:, None]
        up = np.where([True, False, False, True], 0.0, low[:, None])
        outer = (self._half + 0.25) * np.array([1, 1, -1, -1])
        body = _skins(line.at(along, outer, up)[None], Surface.RETAINING_WALL, _STONE, closed=False)
        return [
            body,
            self._piers(piers[1:-1], 0.07 * span + 0.2, 1.3, Surface.RETAINING_WALL, _STONE),
        ]

    def _truss(self, start: float, end: float, paint: Any) -> faces.Faces:
        """Returns the two trusses of one span, with a curved top, and the struts between them."""
        count = max(round((end - start) / _PANEL), 4)
        along, place = np.linspace(start + 0.5, end - 0.5, count + 1), np.linspace(-1, 1, count + 1)
        high = (6.8 + 0.045 * (end - start) * (1 - place**2)) * (np.abs(place) < 1)
        members, tops, inner = [], [], np.arange(1, count)
        for side in (-1, 1):
            foot, top = (
                self._line.at(along, side * (self._half + 0.3), up) for up in (-0.4, high - 0.4)
            )
            middle = inner + np.where(inner < count / 2, 1, -1)
            members += [(foot[:-1], foot[1:], 0.35), (top[:-1], top[1:], 0.33)]
            members += [(foot[inner], top[inner], 0.18), (top[inner], foot[middle], 0.13)]
            tops.append(top[inner])
        left, right = tops
        members += [(left, right, 0.17), (left[1:], right[:-1], 0.08), (left[:-1], right[1:], 0.09)]
        return _skins(np.concatenate([_bars(*each) for each in members]), Surface.JOINERY, paint)

    def _pylon(self, along: float) -> list[faces.Faces]:
        """Returns a pylon whose legs straddle the deck, and its fans of cables."""
        line, reach, side = self._line, 0.235 * self._line.length, np.array([-1, 1])
        high, at = 0.5 * reach + 10, np.full(2, along)
        foot = self._depth(at) - _FOOTING
        legs = [line.at(at, side * (self._half + 1.6), up) for up in (foot, high)]
        ties = line.at(np.full((2, 2), along), side * (self._half + 1.6), [[-2.6], [0.9 * high]])
        posts = _bars(legs[0], legs[1], 1.6)
        posts[:, 2] = legs[1][:, None] + _TAPER * (posts[:, 2] - legs[1][:, None])
        caissons = _bars(
            legs[0], line.at(at, side * (self._half + 1.6), foot + _FOOTING + 1.5), 3.2
        )
        frame = np.concatenate([posts, caissons, _bars(ties[:, 0], ties[:, 1], 0.8)])
        share = np.linspace(-1, 1, 2 * max(int(reach / 9), 3))[:, None]
        ends = (
            line.at(
                along + 0 * share, side * (self._half + 1.6), high * (0.55 + 0.42 * abs(share))
            ),
            line.at(along + reach * share, side * self._half, 0.0),
        )
        cables = _bars(ends[0].reshape(-1, 3), ends[1].reshape(-1, 3), 0.055)
        return [
            _skins(frame, Surface.CONCRETE, CONCRETE),
            _skins(cables, Surface.JOINERY, _CABLE),
        ]


def _bars(start: Array, end: Array, half: float) -> Array:
    """Returns (n, 4, 4, 3) rings for closed square bars between (n, 3) points."""
    along = (end - start) / np.linalg.norm(end - start, axis=1, keepdims=True)
    one = np.cross(along, np.where(np.abs(along[:, 2:]) < 0.99, (0, 0, 1), (1, 0, 0)))
    one *= half / np.linalg.norm(one, axis=1, keepdims=True)
    other = np.cross(along, one)
    ring = np.stack([one + other, other - one, -one - other, one - other], axis=1)
    parts = (start, 0), (start, 1), (end, 1), (end, 0)
    return np.stack([middle[:, None] + size * ring for middle, size in parts], axis=1)


def _skins(rings: Array, surface: Surface, tint: Any, *, closed: bool = True) -> faces.Faces:
    return faces.uniform(faces.lofted(rings, closed=closed), surface, cb_tint=tint)
