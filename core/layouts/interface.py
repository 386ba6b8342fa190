"""What the loop asks of a layout."""

from dataclasses import dataclass
from typing import Protocol

from ..model.city import Fields, Growth, Network
from ..settlement.accessibility import Accessibility
from ..settlement.cells import Cells, Wanted
from ..site.survey import Site
from .major_roads.construction import Works


@dataclass(frozen=True)
class Past:
    """What a layout starts from."""

    roads: Network  # the drawn ones, and all that stand
    growth: Growth | None  # of the previous city, unless it is made afresh


class Layout(Protocol):
    site: Site  # with whatever land the layout has reserved
    growth: Growth | None
    notes: list[str]  # for the artist

    def settle(self, cells: Cells, access: Accessibility, roads: Network, built: Fields) -> Wanted:
        """`roads` and `built` are what stands."""

    def extend(self, roads: Network, works: Works) -> Network:
        """The major roads that stand, with new ones; and streets, if it lays those itself."""
