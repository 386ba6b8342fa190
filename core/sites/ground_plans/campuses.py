"""The ground plans of the large sites."""

from collections.abc import Callable

from ...model.sites import SiteKind
from . import castle, institutions, stadium, station, works
from .masses import Dice, Mass

PLANS: dict[SiteKind, Callable[[float, float, Dice], list[Mass]]] = {
    SiteKind.SCHOOL: institutions.school,
    SiteKind.HOSPITAL: institutions.hospital,
    SiteKind.STATION: station.station,
    SiteKind.STADIUM: stadium.stadium,
    SiteKind.CASTLE: castle.castle,
    SiteKind.FACTORY: works.factory,
    SiteKind.HARBOUR: works.harbour,
    SiteKind.MARINA: works.marina,
}
