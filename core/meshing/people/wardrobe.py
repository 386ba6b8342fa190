"""The colours of people's clothes and skin."""

import numpy as np

from ...geometry.random_kernels import uniform_by_id
from ...records import Array
from ..salts import LifeSalt, PersonSalt
from . import outfits
from .outfits import Dyes

_DYES = {  # in linear colour
    "black": (0.015, 0.015, 0.016),
    "charcoal": (0.04, 0.041, 0.045),
    "grey": (0.135, 0.135, 0.138),
    "white": (0.48, 0.47, 0.44),
    "cream": (0.32, 0.28, 0.22),
    "navy": (0.018, 0.025, 0.044),
    "denim": (0.04, 0.058, 0.088),
    "faded": (0.1, 0.13, 0.17),
    "sky": (0.17, 0.22, 0.29),
    "brown": (0.062, 0.04, 0.027),
    "camel": (0.2, 0.14, 0.086),
    "khaki": (0.17, 0.148, 0.108),
    "olive": (0.06, 0.062, 0.04),
    "green": (0.025, 0.046, 0.038),
    "wine": (0.068, 0.02, 0.024),
    "red": (0.22, 0.028, 0.024),
    "russet": (0.1, 0.048, 0.03),
    "ochre": (0.19, 0.128, 0.048),
    "rose": (0.28, 0.18, 0.17),
}
# How often each dye is worn, in each range.
_WORN = {
    Dyes.HOMESPUN: {
        "black": 2, "grey": 2, "cream": 3, "denim": 2, "brown": 5, "camel": 2, "olive": 2,
        "wine": 2, "red": 1, "russet": 3,
    },
    Dyes.HOMESPUN_BELOW: {
        "charcoal": 3, "grey": 2, "denim": 2, "brown": 6, "camel": 3, "olive": 2, "russet": 2,
    },
    Dyes.SOMBRE: {
        "black": 7, "charcoal": 6, "grey": 3, "navy": 3, "brown": 4, "khaki": 1, "green": 1,
        "wine": 1,
    },
    Dyes.MID_CENTURY: {
        "charcoal": 5, "grey": 5, "cream": 3, "navy": 4, "sky": 1, "brown": 3, "camel": 4,
        "green": 1, "red": 1, "rose": 1,
    },
    Dyes.TAILORED: {"black": 2, "charcoal": 6, "grey": 3, "navy": 5, "brown": 1},
    Dyes.COATS: {
        "black": 5, "charcoal": 4, "grey": 3, "navy": 3, "camel": 4, "khaki": 3, "cream": 1,
        "olive": 2, "wine": 1,
    },
    Dyes.JACKETS: {
        "black": 6, "charcoal": 4, "grey": 5, "navy": 5, "denim": 2, "olive": 5, "khaki": 3,
        "brown": 3, "green": 2, "wine": 2, "cream": 3, "red": 2, "russet": 1, "ochre": 1,
        "white": 2, "sky": 1,
    },
    Dyes.SHIRTS: {
        "white": 6, "cream": 2, "sky": 3, "grey": 3, "navy": 2, "olive": 1, "wine": 1,
        "rose": 1, "faded": 2,
    },
    Dyes.TROUSERS: {
        "black": 7, "charcoal": 6, "navy": 4, "grey": 2, "khaki": 3, "brown": 1, "olive": 1,
    },
    Dyes.JEANS: {"denim": 6, "faded": 3, "navy": 3, "black": 3, "charcoal": 2},
}  # fmt: skip
# Skin from fair to dark, at even steps of a draw.
_SKINS = np.array(
    [
        (0.45, 0.295, 0.225),
        (0.4, 0.25, 0.18),
        (0.35, 0.215, 0.15),
        (0.27, 0.16, 0.105),
        (0.09, 0.05, 0.033),
    ]
)
_FADING = (0.75, 1.25)  # the least and the most by which a garment's dye is multiplied


def figures(ids: Array) -> Array:
    """Returns the number of each person's figure, among the outfits of any period."""
    return (uniform_by_id(ids, LifeSalt.MODEL) * outfits.FIGURES).astype(np.int64)


def colours(year: float, ids: Array) -> Array:
    """Returns each person's (3, 3) linear colours: the upper garment, the lower, and the skin."""
    found, period = np.empty((len(ids), 3, 3), np.float32), outfits.period(year)
    salts = ((PersonSalt.UPPER, PersonSalt.UPPER_FADE), (PersonSalt.LOWER, PersonSalt.LOWER_FADE))
    ranges = [each.dyes or outfits.USUAL_DYES[period] for each in outfits.OUTFITS[period]]
    for slot, (dye, fade) in enumerate(salts):
        worn = [[_WORN[each[slot]].get(name, 0) for name in _DYES] for each in ranges]
        bounds = np.cumsum(worn, axis=1)[figures(ids)]
        chosen = (bounds <= uniform_by_id(ids, dye)[:, None] * bounds[:, -1:]).sum(axis=1)
        fading = np.interp(uniform_by_id(ids, fade), (0, 1), _FADING)
        found[:, slot] = np.array(list(_DYES.values()))[chosen] * fading[:, None]
    tone, steps = uniform_by_id(ids, PersonSalt.SKIN), np.linspace(0, 1, len(_SKINS))
    found[:, 2] = np.stack([np.interp(tone, steps, channel) for channel in _SKINS.T], axis=1)
    return found
