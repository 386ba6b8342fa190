"""Cameras that were tried, and the choice among them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from ....core.records import Array
from . import sunlight
from .relief import Picture, Relief

_FINALISTS = 24  # cameras whose light is tried
_LIGHT = 1.2  # what good light is worth, beside a good composition
_LIGHT_IN_A_STREET = 3.0  # the same there, since a street without sun is a dark canyon
_BLOCKED = 4.0  # what it costs if the artist's own objects block the whole picture


@dataclass(frozen=True)
class Candidate:
    """A camera's picture, with the model in which it was taken and a mark for its composition."""

    relief: Relief
    picture: Picture
    mark: float


def best(
    candidates: Iterable[Candidate], elevation: float, blocked: Callable[[Picture], float]
) -> Candidate:
    """Returns the candidate that is best composed and lit, by a sun `elevation` degrees high.

    `blocked` gives the share of a picture that is hidden by things that the relief lacks.
    """
    finalists: list[tuple[float, Candidate]] = []
    clear = 0
    for each in sorted(candidates, key=lambda each: -each.mark)[: 10 * _FINALISTS]:
        hidden = blocked(each.picture)
        light = sunlight.best_side(each.relief, each.picture, elevation)[1]
        light *= _LIGHT_IN_A_STREET if each.picture.pose.is_in_a_street else _LIGHT
        finalists.append((each.mark + light - _BLOCKED * hidden, each))
        clear += not hidden
        if clear == _FINALISTS:
            break
    return max(finalists, key=lambda pair: pair[0])[1]


def spread(places: Array, promise: Array, spacing: float, count: int) -> Array:
    """Returns the rows of the most promising places, with at most one in each cell of a grid."""
    order = np.argsort(-promise, kind="stable")
    cells = np.floor(places[order, :2] / spacing).astype(np.int64)
    first = np.unique(cells[:, 0] * (1 << 32) + cells[:, 1], return_index=True)[1]
    return np.asarray(order[np.sort(first)[:count]])


def variety(picture: Picture, enough: int) -> float:
    """Returns from 0 to 1 how evenly the picture is shared among `enough` buildings or more."""
    shares = picture.building_shares
    return min(shares.sum() ** 2 / (shares**2).sum() / enough, 1.0) if len(shares) else 0.0
