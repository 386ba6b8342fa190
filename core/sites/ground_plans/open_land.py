"""The ground plans of the sites that are mostly open land."""

from collections.abc import Callable

from ...model.sites import SiteKind
from . import allotments, farmstead, playing_fields, retail_park
from .masses import Dice, Mass

PLANS: dict[SiteKind, Callable[[float, float, Dice], list[Mass]]] = {
    SiteKind.PARK: lambda width, depth, dice: [],
    SiteKind.PLAYING_FIELDS: playing_fields.playing_fields,
    SiteKind.ALLOTMENTS: allotments.allotments,
    SiteKind.RETAIL_PARK: retail_park.retail_park,
    SiteKind.FARM: farmstead.farm,
}
