"""What the loop asks of a layout. What a layout asks of the other stages is in its traits."""

from dataclasses import dataclass
from typing import Protocol

from ..model.city import Fields, Growth, Network
from ..settlement.accessibility import Accessibility
from ..settlement.cells import Cells, Wanted
from ..site.survey import Site
from .shared_roads.construction import Works


@dataclass(frozen=True)
class Past:
    """What a layout starts from."""

    roads: Network  # the drawn ones, and all that stand
    growth: Growth | None  # of the previous city, unless it is made afresh
    lobed: bool = True  # False if the city that stands was planned round, and so must stay round


class Layout(Protocol):
    """Places people, jobs and major roads. One is made for each solution."""

    site: Site  # with whatever land the layout has reserved
    growth: Growth | None
    notes: list[str]  # for the artist

    def settle(self, cells: Cells, access: Accessibility, roads: Network, built: Fields) -> Wanted:
        """Returns where people and jobs would be, given the roads and the fields that stand."""

    def extend(self, roads: Network, works: Works) -> Network:
        """Returns the major roads that stand with new ones, and any streets that it lays."""
