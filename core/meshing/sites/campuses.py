"""The generators of the large sites."""

from collections.abc import Callable

from ...model.sites import SiteKind
from . import castle, institutions, stadium, station, works
from .setting import SetPiece, Setting

GENERATORS: dict[SiteKind, Callable[[Setting, SetPiece], None]] = {
    SiteKind.SCHOOL: institutions.school,
    SiteKind.HOSPITAL: institutions.hospital,
    SiteKind.STATION: station.station,
    SiteKind.STADIUM: stadium.stadium,
    SiteKind.CASTLE: castle.castle,
    SiteKind.FACTORY: works.factory,
    SiteKind.HARBOUR: works.harbour,
    SiteKind.MARINA: works.marina,
}
