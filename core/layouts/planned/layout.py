"""The Planned layout: a map of density, and a hierarchy of roads from the top down."""

import numpy as np

from ...errors import CityError
from ...model import master_plan
from ...model.city import Fields, Growth, LandUse, Network
from ...model.design import Design
from ...model.road_classes import RoadClass
from ...progress import Progress
from ...roads import cleanup
from ...roads import network as net
from ...settlement.accessibility import Accessibility
from ...settlement.cells import Cells, Wanted
from ...site.survey import Site
from ..interface import Past
from ..shared_roads import edge_roads, highway_ends, interchanges
from ..shared_roads.construction import Works
from . import density, distributors, ideal_lines
from .framework import Framework

_JOBS = 0.4  # for each resident; this only stands in until the lots have their uses
_LEAST_SCALE = 0.15
_ARTERIAL_WIDTH = ((0.25, 0.6), (13.0, 16.0))  # m, by the plan's scale
_WIDE_JUNCTIONS = cleanup.Rules(shortest_edge=25.0, planarise_again=True)


class PlannedLayout:
    """Places people by a model of density, and lays highways, arterials and then distributors."""

    growth: Growth | None = None
    _edge: float

    def __init__(self, design: Design, site: Site, past: Past, progress: Progress) -> None:
        self._design, self._plan = design, design.master_plan.settings
        if not master_plan.normalised(self._plan.shares)[LandUse.RESIDENTIAL]:
            raise CityError("With no Residential share nobody can live there. Give it one.")
        self.site, self.notes, self._lobed = site, list[str](), past.lobed

    def settle(self, cells: Cells, access: Accessibility, roads: Network, built: Fields) -> Wanted:
        """Returns the people and jobs of the master plan, except where paint or a lock holds."""
        painted, plan = cells["people"] / cells.hectares, self._plan
        held = np.where(
            cells.locked, built.population.values, np.where(painted > 0, painted, np.nan)
        )
        found = density.model(self._design, self.site, cells, held, lobed=self._lobed)
        self._edge, self.notes = found.radius, found.notes
        if note := master_plan.normalising(plan.shares):
            self.notes.append(note)
        if plan.highway_pattern != "NONE" and not ideal_lines.ring_radii(plan, found.radius):
            fitting = 0.6 * found.radius / (1000 * plan.ring_radius)
            advice = f"Lower Scale to {fitting:.2f}, or set" if fitting > _LEAST_SCALE else "Set"
            self.notes.append(f"The city is too small for a ring. {advice} Highways to None.")
        jobs = np.where(cells["jobs"] > 0, cells["jobs"] / cells.hectares, _JOBS * found.people)
        jobs = np.where(cells.locked, built.jobs.values, jobs)
        employment = float((jobs * cells.hectares).sum())
        none = np.zeros(jobs.shape, bool)
        return Wanted(
            found.people, jobs, none, cells["jobs"], np.isnan(held), found.population, employment
        )

    def extend(self, roads: Network, works: Works) -> Network:
        """Returns the major roads with those of the plan added. `settle` must have run before."""
        design, site = self._design, self.site
        roads = Framework(roads, design, works, self._edge).lay()
        roads = net.select(roads, ~works.locks.crossed_by(roads))
        roads = cleanup.run(works.linker.linked(roads), _WIDE_JUNCTIONS)
        new = (roads.road_class == RoadClass.ARTERIAL) & ~roads.fixed
        width = np.rint(np.interp(self._plan.plan_scale, *_ARTERIAL_WIDTH))
        roads = net.flagged(roads, width=np.where(new, width, roads.width))
        roads = interchanges.add(highway_ends.carried_on(roads, works), site, works.growable)
        roads = edge_roads.add(roads, works.growable, design, site, works.towns)
        if len(works.towns.centres) > 1 or not len(roads.ends):
            roads = works.completed(roads)  # or outlying towns would have nothing to grow from
        return works.widened(works.completed(distributors.grow(roads, design, works)), planned=True)
