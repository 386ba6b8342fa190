"""The ground plans of the large sites."""

from collections.abc import Callable

from ...model.sites import SiteKind
from .masses import Dice, Mass

PLANS: dict[SiteKind, Callable[[float, float, Dice], list[Mass]]] = {}
