"""Places rocks on the steep natural shores near a town, and reeds on the flat ones inland."""

import numpy as np

from ...geometry import keyed_random, shapes
from ...geometry.raster import Raster
from ...runtime.cache import Slot
from ...site.survey import Site
from ..props import placing
from ..props.harbour_parts import KIND, Part
from ..salts import ShoreSalt
from ..terrain.shores import is_sea
from .edge import Stations
from .waterfront import Waterfront

_SPACING = 3.2  # m
_ROCKY = 0.17  # the slope from which a bank has rocks
_NEAR_TOWN = 25.0  # people and jobs per hectare, below which both thin out to none
_COVES, _REEFS = 70.0, 0.2  # m from one reef to the next, and the noise above which there is one
_ROCKS = np.array([Part.ROCKS, Part.BOULDER])
_SHORELINE = Slot[Stations]()


def _shoreline(site: Site) -> Stations:
    """Returns places along all of the terrain's shores."""
    sides = shapes.regions([shapes.region_above(site.shore, 0.0)])[0].sides
    found = Stations.along(sides, _SPACING, "banks")
    return found.only(site.edge.sample(found.points) > 2 * site.edge.cell)


def plan(front: Waterfront, activity: Raster) -> None:
    """Places both. `activity` holds people and jobs per hectare."""
    site, shores = front.site, front.cover.shores
    at = site.cache.get(_SHORELINE, lambda: _shoreline(site), same=[site.shore])
    at = at.only(at.draw(ShoreSalt.PRESENT) < activity.sample(at.points) / _NEAR_TOWN)
    at = at.only(~shapes.within(shores.quays, at.at(-1.5)))
    # Reefs break a beach into coves.
    reef = keyed_random.noise(keyed_random.key(0, "reefs"), at.points, _COVES) - _REEFS
    at = at.only((reef > 0) | ~shapes.within(shores.beaches, at.at(-1.5)))
    at = at.moved(3.0 * (at.draw(ShoreSalt.SHIFT) - 0.6))
    at = at.only(front.is_free(at.points))
    clumps = keyed_random.noise(keyed_random.key(0, "banks"), at.points, 45.0)
    rocky = (site.slope(at.at(-8.0)) + 0.08 * clumps > _ROCKY) | is_sea(site, at.points)
    kept = rocky | (clumps < 0.1)
    at, rocky = at.only(kept), rocky[kept]
    positions = np.maximum(front.ground(at.points), front.water(at.points))
    model = np.where(rocky, _ROCKS[(at.draw(ShoreSalt.MODEL) < 0.4) * 1], Part.REEDS)
    size = 0.7 + at.draw(ShoreSalt.SIZE) ** 3 * np.where(rocky, 1.5, 0.5)
    turn = 2 * np.pi * at.draw(ShoreSalt.TURN)
    front.add(KIND, at.points, placing.scatter(positions, turn, model, at.id, size), built=False)
