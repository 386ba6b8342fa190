"""The Equilibrium layout (Vanegas 2009): a market around the paint, and roads grown for it."""

from ..city import Fields, Growth, Network
from ..design import Design
from ..progress import Progress
from ..site.survey import Site
from . import arterials, edges, interchanges
from .accessibility import Accessibility
from .cells import Cells
from .contract import Past, Wanted
from .equilibrium import Market
from .major_roads import Works


class Painted:
    growth: Growth | None = None

    def __init__(self, design: Design, site: Site, past: Past, progress: Progress) -> None:
        self._design = design
        self.site, self.notes = site, list[str]()

    def settle(self, cells: Cells, access: Accessibility, roads: Network, built: Fields) -> Wanted:
        return Market(self._design, self.site, cells, access, roads, built).settle()

    def extend(self, roads: Network, works: Works) -> Network:
        design, site, fresh, towns = self._design, self.site, works.fresh, works.towns
        roads = edges.add(roads, fresh, design, site, towns)
        roads = arterials.grow(roads, fresh, site, towns, works.zoning, design.settings)
        return interchanges.add(works.widened(works.completed(roads)), site, fresh)
