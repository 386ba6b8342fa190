"""The ground plans of the sites that are mostly open land."""

from collections.abc import Callable

from ...model.sites import SiteKind
from .masses import Dice, Mass

PLANS: dict[SiteKind, Callable[[float, float, Dice], list[Mass]]] = {}
