"""The colours of people's clothes and skin."""

import numpy as np

from ...geometry.random_kernels import uniform_by_id
from ...records import Array
from ..salts import PersonSalt
from . import outfits

_DYES = {  # in linear colour
    "black": (0.014, 0.014, 0.016),
    "charcoal": (0.04, 0.041, 0.045),
    "grey": (0.16, 0.16, 0.165),
    "white": (0.55, 0.54, 0.51),
    "cream": (0.42, 0.38, 0.3),
    "navy": (0.016, 0.022, 0.042),
    "denim": (0.045, 0.068, 0.11),
    "sky": (0.17, 0.23, 0.32),
    "brown": (0.07, 0.042, 0.025),
    "camel": (0.22, 0.16, 0.1),
    "olive": (0.065, 0.075, 0.038),
    "green": (0.025, 0.06, 0.045),
    "wine": (0.075, 0.017, 0.022),
    "red": (0.19, 0.028, 0.024),
    "russet": (0.14, 0.06, 0.032),
    "ochre": (0.3, 0.19, 0.05),
    "rose": (0.36, 0.22, 0.21),
}
# How often each dye is worn above and below the waist: a pair for each period of `outfits.OUTFITS`.
_WORN = {
    "black": ((2, 0), (7, 6), (0, 2), (9, 7)),
    "charcoal": ((0, 3), (6, 6), (5, 6), (4, 3)),
    "grey": ((2, 2), (3, 3), (5, 4), (4, 2)),
    "white": ((0, 0), (0, 0), (0, 0), (5, 1)),
    "cream": ((3, 0), (1, 0), (3, 0), (2, 1)),
    "navy": ((0, 0), (3, 2), (4, 3), (8, 5)),
    "denim": ((2, 2), (0, 0), (0, 0), (2, 8)),
    "sky": ((0, 0), (0, 0), (1, 0), (4, 2)),
    "brown": ((5, 6), (4, 3), (3, 3), (2, 0)),
    "camel": ((2, 3), (0, 0), (4, 2), (3, 2)),
    "olive": ((2, 2), (0, 0), (0, 0), (3, 1)),
    "green": ((0, 0), (1, 0), (1, 0), (1, 0)),
    "wine": ((2, 0), (1, 0), (0, 0), (2, 0)),
    "red": ((1, 0), (0, 0), (1, 0), (2, 0)),
    "russet": ((3, 2), (0, 0), (0, 0), (0, 0)),
    "ochre": ((0, 0), (0, 0), (0, 0), (1, 0)),
    "rose": ((0, 0), (0, 0), (1, 0), (1, 0)),
}
# Skin from fair to dark, at even steps of a draw.
_SKINS = np.array(
    [
        (0.52, 0.33, 0.25),
        (0.46, 0.27, 0.19),
        (0.41, 0.24, 0.155),
        (0.31, 0.17, 0.105),
        (0.08, 0.04, 0.025),
    ]
)
_FADING = (0.75, 1.25)  # the least and the most by which a garment's dye is multiplied


def colours(year: float, ids: Array) -> Array:
    """Returns each person's (3, 3) linear colours: the upper garment, the lower, and the skin."""
    found = np.empty((len(ids), 3, 3), np.float32)
    salts = ((PersonSalt.UPPER, PersonSalt.UPPER_FADE), (PersonSalt.LOWER, PersonSalt.LOWER_FADE))
    worn = np.array([_WORN[name][outfits.period(year)] for name in _DYES])
    for slot, (dye, fade) in enumerate(salts):
        bounds = np.cumsum(worn[:, slot])
        chosen = np.searchsorted(bounds, uniform_by_id(ids, dye) * bounds[-1], side="right")
        fading = np.interp(uniform_by_id(ids, fade), (0, 1), _FADING)
        found[:, slot] = np.array(list(_DYES.values()))[chosen] * fading[:, None]
    tone, steps = uniform_by_id(ids, PersonSalt.SKIN), np.linspace(0, 1, len(_SKINS))
    found[:, 2] = np.stack([np.interp(tone, steps, channel) for channel in _SKINS.T], axis=1)
    return found
