"""Where people and jobs have settled, with the towns and the zones that follow from that."""

from dataclasses import dataclass
from functools import cached_property

from scipy import ndimage

from ..geometry.raster import Raster
from ..model.city import Fields
from ..model.design import Design
from ..site.survey import Site
from . import towns, zoning

_WALK = 350.0  # m; the spread of the homes from which people come on foot, in some five minutes


@dataclass(frozen=True)
class Settlement:
    """All that the stages which make geometry need to know about people and jobs."""

    fields: Fields
    towns: towns.Towns
    zoning: zoning.Zoning

    @cached_property
    def within_a_walk(self) -> Raster:
        """The mean residents per hectare of all land, wet or dry, within a walk of each cell."""
        grid = self.fields.population
        residents = grid.values * self.fields.usable.values
        return grid.like(ndimage.gaussian_filter(residents, _WALK / grid.cell, mode="constant"))


def settlement_of(fields: Fields, design: Design, site: Site) -> Settlement:
    """Finds the towns that some fields imply, and the place type of each part of them."""
    return Settlement(fields, towns.find(fields, site.cache), zoning.zone(design, site, fields))
