"""Chooses the colour of each street lamp, and finds the light that lamps cast on the ground."""

import numpy as np

from ...geometry.proximity import Proximity
from ...geometry.random_kernels import uniform_by_id
from ...model.lamp_colours import COLOURS, Source
from ...model.looks.periods import Lighting
from ...model.road_classes import IS_MAJOR
from ...model.tiles import Coloured, Scatter
from ...records import Array
from ..roads.roadway import Roadway
from ..salts import RoadSalt

KIND = "lamps"
_POOL = 7.5  # m; the radius of a lamp's light
_MANTLES_FROM = 1890  # the year before which a lantern has an open flame
# The share of tall lamps that have sodium, mercury and diodes in some years; the rest are warm.
_YEARS = (1935, 1960, 1985, 2005, 2025, 2050)
_ON_MAIN_ROADS = ((0, 0.4, 0.9, 0.9, 0.65, 0), (0, 0.5, 0.1, 0, 0, 0), (0, 0, 0, 0, 0.35, 0.8))
_ON_STREETS = ((0, 0.1, 0.5, 0.65, 0.2, 0), (0, 0.5, 0.4, 0.15, 0, 0), (0, 0, 0, 0, 0.45, 0.6))
_ELECTRIC = np.array([Source.SODIUM, Source.MERCURY, Source.LED, Source.WARM_WHITE])


def coloured(lamps: Scatter, roadway: Roadway, year: int) -> Coloured:
    """Returns lamps with the colours of their light, which is the same along a whole road."""
    step, roads = roadway.kerbs.gaps(lamps.positions[:, :2])[1], roadway.roads
    road = np.append(roads.steps[1], -1)[step]  # or -1 for a lamp that is beside none
    draw = np.append(uniform_by_id(roads.id, RoadSalt.LAMP_COLOUR), 0.5)[road]
    main, side = (
        np.cumsum([np.interp(year, _YEARS, shares) for shares in table])
        for table in (_ON_MAIN_ROADS, _ON_STREETS)
    )
    bounds = np.where(np.append(IS_MAJOR[roads.road_class], False)[road, None], main, side)
    source = _ELECTRIC[(draw[:, None] >= bounds).sum(axis=1)]
    # Lanterns and globes are kept for their looks, so none of them is given a cold light.
    source[(lamps.model != Lighting.TALL) & (source > Source.WARM_WHITE)] = Source.WARM_WHITE
    burning = (lamps.model == Lighting.LANTERN) & (year < _MANTLES_FROM)
    source[burning | (lamps.model == Lighting.CRESSET)] = Source.FLAME
    return Coloured.of(lamps, COLOURS[source])


def among(scatters: dict[str, Scatter], roadway: Roadway, year: int) -> dict[str, Scatter]:
    """Returns instances by kind, with the lamps among them coloured."""
    if KIND not in scatters:
        return scatters
    return scatters | {KIND: coloured(scatters[KIND], roadway, year)}


class Glow:
    """The light that the street lamps cast on the ground, which the shaders show at night."""

    def __init__(self, lamps: Coloured) -> None:
        self._lamps = Proximity(np.repeat(lamps.positions[:, None, :2], 2, axis=1), 0.0, 4 * _POOL)
        hues = lamps.colour / lamps.colour.mean(axis=1, keepdims=True)
        self._hues = np.vstack([hues, np.zeros((1, 3), np.float32)])

    def at(self, points: Array) -> Array:
        """Returns the (n, 3) light of the nearest lamp at points. Under it, that averages 1."""
        gaps, lamp = self._lamps.gaps(points[:, :2])
        spread = (1 + (gaps / _POOL) ** 2).astype(np.float32)
        return np.asarray(self._hues.take(lamp, axis=0) / (spread * np.sqrt(spread))[:, None])
