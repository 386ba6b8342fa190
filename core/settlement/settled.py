"""Where people and jobs have settled, with the towns and the zones that follow from that."""

from dataclasses import dataclass

from ..model.city import Fields
from ..model.design import Design
from ..site.survey import Site
from . import towns, zoning


@dataclass(frozen=True)
class Settlement:
    """All that the stages which make geometry need to know about people and jobs."""

    fields: Fields
    towns: towns.Towns
    zoning: zoning.Zoning


def settlement_of(fields: Fields, design: Design, site: Site) -> Settlement:
    """Finds the towns that some fields imply, and the place type of each part of them."""
    return Settlement(fields, towns.find(fields, site.cache), zoning.zone(design, site, fields))
