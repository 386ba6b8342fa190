"""Builds the landmarks of an imported place, whose grounds are whatever the map leaves them."""

from ...model.sites import SiteKind, Structure
from ...model.tiles import Surface
from . import civic, civic_halls, process_plant, station_clock, train_shed
from .setting import SetPiece, Setting

_HALLS = {
    SiteKind.TOWN_HALL: civic_halls.clock_tower,
    SiteKind.MARKET_HALL: civic_halls.market_hall,
}
_MAKERS = {
    Structure.CLOCK_TOWER: station_clock.portal,
    Structure.CHIMNEY: process_plant.chimney,
    Structure.TANK: process_plant.tank,
}


def landmark(setting: Setting, piece: SetPiece) -> None:
    """Makes the monument of a mapped site, on paving. A church also gets its lamps and trees."""
    if setting.kind in (SiteKind.CHURCH, SiteKind.CATHEDRAL):
        civic.church(setting, piece)
        return
    piece.cover(
        setting.outline, Surface.YARD if setting.kind == SiteKind.FACTORY else Surface.PLAZA
    )
    if setting.kind in _HALLS:
        civic.build(setting, piece, _HALLS[setting.kind])
        return
    for each in setting.monuments:
        if each.kind == Structure.TRAIN_SHED:
            piece.add(train_shed.train_shed(setting, each, each.floor), each)
        else:
            piece.add(_MAKERS[each.kind](setting, each), each)
