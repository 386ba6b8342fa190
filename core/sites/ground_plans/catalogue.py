"""Finds the ground plan of any kind of site."""

from ...model.sites import SiteKind
from . import campuses, civic, open_land
from .masses import Dice, Mass

_PLANS = civic.PLANS | campuses.PLANS | open_land.PLANS


def lay_out(kind: SiteKind, width: float, depth: float, seed: int) -> list[Mass]:
    """Returns the buildings of a site that is so many metres wide and deep, in its own frame."""
    return _PLANS[kind](width, depth, Dice(seed)) if kind in _PLANS else []
