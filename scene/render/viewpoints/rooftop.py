"""Cameras a few metres above the roofs that look over them towards the centre."""

import math
from collections.abc import Iterator

import numpy as np

from .candidates import Candidate, spread, variety
from .relief import SENSOR, Picture, Pose, Relief, Seen
from .scenery import Scenery, sums_around

_LENS = 35.0  # mm
_SPOTS = 90
_SPACING = 50.0  # m between them
_CELL = 2.5  # m
_ABOVE = (6.0, 10.0)  # m above the highest thing close by
_CLOSE = 14.0  # m
_DISTANCE = (130.0, 3.1, 800.0)  # from the centre: the least m, in its heights, and the most m
_ASIDE = math.radians(8)  # by which the centre is off the middle of the picture
_HEADROOM = 0.15  # of the picture's height, above the centre's top


def candidates(scenery: Scenery) -> Iterator[Candidate]:
    """Yields cameras over well built-up places, about as far away as frames the centre."""
    buildings, centre = scenery.buildings, scenery.centre
    least, heights, most = _DISTANCE
    wanted = float(np.clip(heights * (centre.top - centre.foot), least, most))
    relief = Relief(scenery, centre.place, 1.5 * wanted + 250, _CELL)
    towards = centre.place - buildings.front
    away = np.maximum(np.linalg.norm(towards, axis=1), 1)
    ahead = buildings.front + towards / away[:, None] * 45
    promise = sums_around(
        buildings.places, np.sqrt(np.abs(buildings.footprints.areas)), 30.0, ahead
    )
    promise = (promise + 1) * np.exp(-((np.log(away / wanted) / 0.45) ** 2))
    around = np.mgrid[-1:1:7j, -1:1:7j].reshape(2, -1).T * _CLOSE
    frame = SENSOR / _LENS * min(scenery.aspect, 1)  # the picture's height at a depth of one metre
    for number, row in enumerate(spread(buildings.front, promise, _SPACING, _SPOTS)):
        place = buildings.front[row]
        roofs = max(float(np.quantile(relief.highest(place + around), 0.9)), scenery.eaves[row])
        bearing = math.atan2(towards[row, 1], towards[row, 0]) + _ASIDE * (-1) ** number
        for above in _ABOVE:
            rise = (centre.top - roofs - above) / away[row] / frame
            horizon = float(np.clip(1 - _HEADROOM - rise, 0.42, 0.7))
            pose = Pose(np.append(place, roofs + above), bearing, _LENS, horizon)
            picture = relief.picture(pose, 3, 2 * wanted + 600)
            cropped = max(horizon + rise - 0.97, 0)
            perched = max(pose.eye[2] - buildings.level[row] - 45, 0) / 100  # on a tower
            yield Candidate(relief, picture, _mark(picture) - 4 * cropped - perched)


def _mark(picture: Picture) -> float:
    return (
        2 * min(picture.share(Seen.ROOF, near=15, far=130), 0.2)
        + 3 * min(picture.share(Seen.WALL, near=20, far=130), 0.25)
        + 2 * min(picture.share(Seen.WALL, near=130), 0.22)
        + 3 * min(picture.share(Seen.SKY), 0.25)
        + 0.8 * variety(picture, 24)
        - 3 * picture.cropped
        - 3 * picture.nearer_than(18)
        - picture.share(Seen.PROP, far=60)
        - 0.7 * picture.share(Seen.LAND)
        - 2 * picture.share(Seen.VOID)
    )
