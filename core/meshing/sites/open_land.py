"""The generators of the sites that are mostly open land."""

from collections.abc import Callable

from ...model.sites import SiteKind
from . import allotment_gardens, farms, parks, retail_parks, sports_grounds
from .setting import SetPiece, Setting

GENERATORS: dict[SiteKind, Callable[[Setting, SetPiece], None]] = {
    SiteKind.PARK: parks.park,
    SiteKind.PLAYING_FIELDS: sports_grounds.playing_fields,
    SiteKind.ALLOTMENTS: allotment_gardens.allotments,
    SiteKind.RETAIL_PARK: retail_parks.retail_park,
    SiteKind.FARM: farms.farm,
}
