"""Low and distant cameras that frame the tallest cluster of buildings."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from .candidates import Candidate, variety
from .relief import SENSOR, Picture, Pose, Relief, Seen
from .scenery import Scenery

_BEARINGS = 24
_DISTANCES = (1.0, 1.4, 2.0, 2.8, 3.8)  # in widths of the picture at the centre
_ABOVE = (0.015, 0.05, 0.11)  # in those widths, above whatever is highest close by
_CLOSE = 20.0  # m
_LOW_TOWN = (150.0, 420.0)  # m across the picture at least, in a hamlet and in a large town
_FILLED = 0.66  # the share of a wide picture's height that the centre fills
_TOP = 0.88  # the share of the picture's height at which the centre's top is
_CELLS = 400  # from the middle of the relief to its edge


def candidates(scenery: Scenery) -> Iterator[Candidate]:
    """Yields cameras on rings around the centre, each with the lens that frames it."""
    centre, aspect = scenery.centre, scenery.aspect
    tall = centre.top - centre.foot
    width = max(tall / _FILLED / min(aspect, 1), float(np.clip(centre.town, *_LOW_TOWN)))
    reach = (_DISTANCES[-1] + 0.2) * width
    relief = Relief(scenery, centre.place, reach, max(reach / _CELLS, 2.5))
    around = np.mgrid[-1:1:7j, -1:1:7j].reshape(2, -1).T * _CLOSE
    for turn, widths in itertools.product(range(_BEARINGS), _DISTANCES):
        bearing, away = 2 * math.pi * turn / _BEARINGS, widths * width
        place = centre.place - away * np.array([math.cos(bearing), math.sin(bearing)])
        off_the_map = bool(np.isnan(scenery.land.pick(place)))
        floor = centre.foot if off_the_map else float(relief.highest(place + around).max())
        for above in _ABOVE:
            eye = np.append(place, floor + above * width)
            top = min(_TOP, 0.55 + tall / (width * aspect))  # a low town keeps more sky
            horizon = float(np.clip(top - (centre.top - eye[2]) / (width * aspect), 0.1, 0.72))
            pose = Pose(eye, bearing, SENSOR * widths / max(aspect, 1), horizon)
            picture = relief.picture(pose, 5, away + max(2 * width, 900))
            high = max(eye[2] - centre.foot, 0) / width
            yield Candidate(relief, picture, _mark(picture, away) - 2.2 * high - 2 * off_the_map)


def _mark(picture: Picture, away: float) -> float:
    built, third = picture.building >= 0, len(picture.building) // 3
    outlined = (built[:, :-1] & (picture.seen[:, 1:] == Seen.SKY)).any(axis=1).mean()
    return (
        3 * min(picture.share(Seen.WALL, Seen.ROOF, near=0.6 * away), 0.42)
        + 1.5 * min(float(built[third:-third].mean()), 0.4)  # the subject is in the middle
        + 0.5 * float(outlined)
        + 0.5 * variety(picture, 25)
        + 5 * min(picture.share(Seen.WATER), 0.16)
        + 2 * min(picture.share(Seen.SKY), 0.3)
        - 3 * picture.cropped
        - 2 * picture.nearer_than(0.25 * away)
        - picture.share(Seen.LAND)
        - 0.4 * picture.share(Seen.PROP)
        - 3 * picture.share(Seen.VOID)
    )
