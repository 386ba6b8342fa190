"""The Equilibrium layout (Vanegas 2009): a market around the paint, and roads grown for it."""

from ...model.city import Fields, Growth, Network
from ...model.design import Design
from ...progress import Progress
from ...settlement.accessibility import Accessibility
from ...settlement.cells import Cells, Wanted
from ...site.survey import Site
from ..interface import Past
from ..shared_roads import arterials, edge_roads, highway_ends, interchanges, roundabouts
from ..shared_roads.construction import Works
from .market import Market


class EquilibriumLayout:
    """Settles people and jobs around the paint, and grows arterials to serve them."""

    growth: Growth | None = None

    def __init__(self, design: Design, site: Site, past: Past, progress: Progress) -> None:
        self._design = design
        self.site, self.notes = site, list[str]()

    def settle(self, cells: Cells, access: Accessibility, roads: Network, built: Fields) -> Wanted:
        """Returns where people and jobs would be at equilibrium, given the roads that stand."""
        return Market(self._design, self.site, cells, access, roads=roads, built=built).settle()

    def extend(self, roads: Network, works: Works) -> Network:
        """Returns the major roads with new edge roads, arterials, links and junctions."""
        design, site, growable, towns = self._design, self.site, works.growable, works.towns
        roads = edge_roads.add(roads, growable, design, site, towns)
        roads = arterials.grow(roads, works, design.settings)
        roads = roundabouts.add(works.widened(works.completed(roads)), works, design.settings)
        return interchanges.add(highway_ends.carried_on(roads, works), site, growable)
