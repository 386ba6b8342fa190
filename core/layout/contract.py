"""What the loop asks of a layout."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol

from ..city import Fields, Growth, Network
from ..records import Array
from ..site.survey import Site
from .accessibility import Accessibility
from .cells import Cells

if TYPE_CHECKING:
    from .major_roads import Works

STEEPEST_LAND = 0.62  # nothing is built on a greater slope


@dataclass(frozen=True)
class Wanted:
    """Where a layout would have people and jobs."""

    people: Array  # per hectare
    jobs: Array
    industry: Array
    held_jobs: Array  # see cells.BASIS
    pliable: Array  # the cells whose people are not held
    population: float  # all who want a home, and may not all have found one
    employment: float
    converged: bool = True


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

    def extend(self, roads: Network, works: "Works") -> Network:
        """The major roads that stand, with new ones; and streets, if it lays those itself."""
