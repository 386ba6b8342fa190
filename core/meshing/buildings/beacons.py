"""Puts red warning lights for aircraft on the roofs of tall buildings."""

import numpy as np

from ...model.tiles import Surface
from .. import faces
from .rooftops import Rooftops
from .walls import SurveyedBuildings

_TALL, _VERY_TALL = 45.0, 90.0  # m from which a building has two beacons, and four
_FROM = 1930  # the year in which it was built
_POST, _LAMP = (0.07, 2.4), (0.4, 0.7)  # half the width and the height of each, in m
_STEEL, _RED = (0.2, 0.2, 0.2), (0.35, 0.012, 0.008)
_SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])


def on(built: SurveyedBuildings, decks: Rooftops) -> list[faces.Faces]:
    """Returns the posts and the lamps at the corners of the flat roofs that need them."""
    height = built.buildings.height[decks.rows, None]
    wanted = height >= np.array([_TALL, _VERY_TALL] * 2)
    deck, corner = np.nonzero(wanted & (built.styled.date[decks.rows, None] >= _FROM))
    if not len(deck):
        return []
    places, owner, foot = decks.quads[deck, corner, None], decks.rows[deck], decks.level[deck]
    head = foot + _POST[1]
    return [
        faces.boxes(places + _POST[0] * _SQUARE, foot, head, Surface.TRIM, owner, tint=_STEEL),
        faces.boxes(
            places + _LAMP[0] * _SQUARE, head, head + _LAMP[1], Surface.BEACON, owner, tint=_RED
        ),
    ]
