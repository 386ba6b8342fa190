"""Where a city stands in for the terrain. That follows from its plan, before any height."""

from dataclasses import dataclass

import numpy as np

from .. import overrides
from ..city import Fabric, LandUse, Override
from ..finish import Finish
from ..layers import MASK_LEVEL
from ..memo import of_same
from ..raster import Raster
from ..records import Array
from ..site.survey import Site
from ..tiles import Stencil
from . import patch, stencil
from .town import is_detailed


@dataclass(frozen=True)
class Footing:
    patch: patch.Patch
    beyond: tuple[Array, Array]  # see Patch.beyond_tiles
    stencil: Stencil


def of(finish: Finish, changes: tuple[Override, ...], site: Site, fabric: Fabric) -> Footing:
    """A sketch has larger tiles. It is shared."""

    def painted() -> Array:
        cells = np.argwhere((site.painted_water.values > MASK_LEVEL) | (site.park.values < 0))
        return np.asarray((cells[:, ::-1] + 0.5) * site.park.cell + site.park.low)

    def make() -> Footing:
        parcels, buildings = overrides.apply(fabric, changes)
        parks = parcels.shapes[np.flatnonzero(parcels.land_use == LandUse.PARK)]
        grid = Raster.covering(site.park.low, site.park.high, 4 * site.park.cell)
        lawns = grid.filled(parks.sides, np.ones(len(parks.points), int)).values > 0
        planted = np.concatenate([of_same("planted", masks, painted), grid.centres()[lawns]])
        size = patch.TILE * (1 if is_detailed(finish, buildings) else 2)
        built = fabric.network.points, parcels.shapes.points
        found = patch.find(site.surface, built, planted, size)
        return Footing(
            found,
            of_same("beyond", [found.cut], found.beyond_tiles, size),
            of_same("stencil", [found.cut], lambda: stencil.of(found.cut, site.surface)),
        )

    masks = site.painted_water, site.park.values
    things = *masks, site.surface, fabric.network.points, fabric.parcels
    return of_same("footing", things, make, (finish.dressing.detail, changes))
