"""Plans all that stands along a city's shores at once, and hands each tile its share."""

import numpy as np

from ...geometry.raster import Raster
from ...geometry.spatial_hash import SpatialHash, hashes
from ...model.appearance import AppearanceSettings
from ...model.tiles import Scatter
from ...records import Array
from ..look_map import LookMap
from ..roads.roadway import Roadway
from ..terrain import patch
from ..terrain.cover import Cover
from . import banks, moorings, quays
from .waterfront import Waterfront


class Furnishing:
    """The instances along the shores. A pier belongs to the tile from which it starts."""

    def __init__(
        self,
        cover: Cover,
        roadway: Roadway,
        activity: Raster,
        looks: LookMap,
        settings: AppearanceSettings,
    ) -> None:
        """Plans them. `activity` holds people and jobs per hectare."""
        self._placed: dict[str, tuple[Array, Scatter]] = {}
        self.stairheads: Array = np.empty((0, 2))  # where steps go down from a quay
        if roadway.site.shore.values.min() >= 0:
            return
        front = Waterfront(cover, roadway, looks, settings)
        landings, moles = quays.landings(front), moorings.breakwaters(front)
        self.stairheads = quays.steps(front, landings)
        quays.promenade(front)
        quays.docks(front)
        piers = moorings.piers(front, landings, moles)
        taken = np.concatenate([moles, piers, landings.points, self.stairheads])
        moorings.alongside(front, np.concatenate([taken, quays.riprap(front, taken)]))
        moorings.at_buoys(front, np.concatenate([moles, piers]))
        banks.plan(front, activity)
        self._placed = front.placed()

    def lamps(self) -> list[Scatter]:
        """Returns the lamps, as one scatter or as none."""
        return [scatter for kind, (_, scatter) in self._placed.items() if kind == "lamps"]

    def spatial_hash(self, extent: Raster) -> SpatialHash:
        """Returns a spatial hash of the instances, each at the point that decides its tile."""
        found = SpatialHash(extent)
        for roots, scatter in self._placed.values():
            found.add(roots, hashes(*vars(scatter).values()))
        return found

    def on(self, corner: Array) -> dict[str, Scatter]:
        """Returns the instances of the tile with a south-west corner, by kind."""
        found = {}
        for kind, (roots, scatter) in self._placed.items():
            own = scatter.only(patch.holds(corner, roots))
            # A far edit can move the corner at which an outline begins, and with it their order.
            found[kind] = own.only(np.lexsort((own.model, *own.positions.T)))
        return found
