"""The markings and props of the streets, planned at once for all tiles that are to be made."""

import numpy as np

from ...geometry.bins import Index
from ...geometry.proximity import any_within
from ...model.city import Roads
from ...model.tiles import Scatter
from ...records import Array, concatenate
from ..props import lamp_light, placing, streetscape
from ..roads import markings
from ..roads.carriageways import Carriageways
from ..roads.finishes import Finishes
from ..roads.roadway import INFLUENCE
from ..terrain import patch
from .city_view import CityView

_IN_THE_WAY = ("trees", "pits", "lamps", "furniture", "parked")  # of a path, or of a railway
_MOUTH, _OFF_RAILWAYS = 4.6, 7.0  # m from the end of the one, and from the ballast of the other


class StreetDressing:
    """The markings, props and lamplight of the streets in and beside some ground tiles."""

    def __init__(
        self, view: CityView, ways: Carriageways, corners: Array, other_lamps: list[Scatter]
    ) -> None:
        """Plans them for the tiles with these south-west corners, (n, 2) in metres.

        The `other_lamps` stand off the streets, and add to their light.
        """
        footprints, roadway, ends = view.footprints, view.roadway, corners + patch.TILE
        beside = Index.of_runs(footprints).touching_any(corners - INFLUENCE, ends + INFLUENCE)
        self.walls = placing.WallDistances(footprints[beside])
        ways = ways.only(roadway.near(corners, ends))
        self._markings, self._looks = markings.plan(ways), view.looks
        self._road_ids, self._finishes = ways.roads.id, Finishes.of(ways)
        props = streetscape.plan(ways, self.walls, roadway.grading, view.finish.dressing)
        for kind in _IN_THE_WAY:
            points = props[kind].positions[:, :2]
            clear = ~any_within(view.paths.ends.reshape(-1, 2), points, _MOUTH)
            props[kind] = props[kind].only(clear & roadway.off_the_railways(points, _OFF_RAILWAYS))
        self._props = {kind: roadway.ages.along_roads(kind, each) for kind, each in props.items()}
        lamps = concatenate([self._props["lamps"], *other_lamps])
        self.glow = lamp_light.Glow(lamp_light.coloured(lamps, roadway, view.looks.year))
        self._places = {kind: scatter.positions for kind, scatter in self._props.items()}
        self._places["markings"] = self._markings.middles
        self._indices = {kind: Index.of_points(places) for kind, places in self._places.items()}

    def finishes(self, roads: Roads, corner: Array, *, close: bool) -> Finishes:
        """Returns the finishes of the roads near a tile. Only a `close` one has dropped kerbs."""
        if not len(self._road_ids):
            return Finishes.bare(roads, self._looks)
        rows = np.searchsorted(self._road_ids, roads.id).clip(max=len(self._road_ids) - 1)
        dropped = self._finishes.dropped
        near = patch.holds(corner - INFLUENCE, dropped.middle, patch.TILE + 2 * INFLUENCE)
        return self._finishes.only(rows, dropped.only(near & close))

    def on(self, corner: Array) -> tuple[dict[str, Scatter], markings.Lines]:
        """Returns the props by kind, and the markings, of the tile with a south-west corner."""

        def rows(kind: str) -> Array:
            near = self._indices[kind].touching(corner, corner + patch.TILE)
            return np.asarray(near[patch.holds(corner, self._places[kind][near])])

        props = {kind: scatter.only(rows(kind)) for kind, scatter in self._props.items()}
        return props, self._markings.only(rows("markings"))
