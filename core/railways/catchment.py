"""What is known of a town before anyone has settled in it, which is when its railway is laid."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ..geometry.raster import Raster
from ..model.design import Design
from ..model.place_types import HECTARE
from ..records import Array
from ..site import founding
from ..site.extent import COARSE
from ..site.survey import Site

_BLUR = 150.0  # m
_URBAN = 20.0  # people and jobs per hectare
_PEAK = 200.0  # people and jobs per hectare, at the centre of a town that is not painted


@dataclass(frozen=True)
class Catchment:
    """The town that a railway is to serve."""

    size: float  # its people and jobs
    centre: Array
    radius: float  # m
    density: Raster  # people and jobs per hectare

    def activity(self, points: Array) -> Array:
        """Returns about how many people and jobs there will be on a hectare at each point."""
        return self.density.sample(points)


def of(design: Design, site: Site) -> Catchment:
    """Estimates a town from its paint, or else from its population and its main centre."""
    fine, asked = site.population, design.settings.population
    grid = Raster.covering(fine.low, fine.high, COARSE * fine.cell)
    points, hectares = grid.centres(), grid.cell**2 / HECTARE
    dry = site.to_water_or_edge(points) > 0
    if design.traits.needs_paint:
        density = (site.population.at(points) + site.jobs.at(points)) * dry
        size = max(asked, float(density.sum()) * hectares)
        density = ndimage.gaussian_filter(density, _BLUR / grid.cell)
        centre = points.reshape(-1, 2)[ndimage.gaussian_filter(density, 4).argmax()]
        radius = np.sqrt((density > _URBAN).sum() / np.pi) * grid.cell
    else:
        room = dry.sum() * hectares * founding.USUAL_DENSITY / 2
        size = asked or min(founding.USUAL_POPULATION, room)
        centre, radius = site.centres[0, :2], founding.radius(design)
        density = _PEAK * np.exp(-2 * np.linalg.norm(points - centre, axis=-1) / radius)
    if design.traits.has_master_plan:  # a line that passes nearer crosses its rings squarely
        radius /= 2
    return Catchment(size, centre, float(radius), grid.like(density))
