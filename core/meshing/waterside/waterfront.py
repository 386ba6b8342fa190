"""Holds what the furnishing of the water's edge needs to know, and collects its instances."""

from collections import defaultdict

import numpy as np

from ...geometry import shapes
from ...geometry.containment import containing_rows
from ...geometry.proximity import any_within
from ...model.appearance import AppearanceSettings
from ...model.city import NEVER
from ...model.tiles import Scatter
from ...records import Array, concatenate
from .. import faces
from ..look_map import LookMap
from ..props import placing
from ..props.harbour_parts import KIND
from ..roads.roadway import Roadway
from ..terrain import tile_surface
from ..terrain.cover import Cover
from .edge import Stations

_OFF_KERBS = 3.6  # m, which leaves the pavement free
_OFF_BRIDGES = 26.0  # m from the middle of a bridge, for what is in the water
_IN_THE_WATER = -0.5  # m from the shore, beyond which a side of a quay is its wall


class Waterfront:
    """The quay walls of a city, with the instances that have been placed so far."""

    def __init__(
        self, cover: Cover, roadway: Roadway, looks: LookMap, settings: AppearanceSettings
    ) -> None:
        self.cover, self.looks, self.settings = cover, looks, settings
        self.site, self._roadway = roadway.site, roadway
        sides = shapes.regions([cover.shores.quays])[0].sides
        self._walls = sides[self.site.shore.sample(sides.mean(axis=1)) < _IN_THE_WATER]
        ways = concatenate([roadway.roads, roadway.rails])
        self._bridges = ways.points[np.repeat(ways.bridge, ways.sizes), :2]
        self._placed: dict[str, list[tuple[Array, Scatter]]] = defaultdict(list)

    def stations(self, spacing: float, purpose: str, *, docks: bool | None = None) -> Stations:
        """Returns places on the quay walls: those of the `docks`, those of the rest, or all."""
        found = Stations.along(self._walls, spacing, purpose)
        if docks is None:
            return found
        return found.only(shapes.within(self.cover.shores.docks, found.at(-4.0)) == docks)

    def is_marina(self, at: Stations) -> Array:
        """Returns which places on the quay walls lie before a marina."""
        return shapes.within(self.cover.shores.marinas, at.at(-4.0))

    def has_room(self, at: Stations, out: tuple[float, float], half: float) -> Array:
        """Returns where the quay is free, between two distances out and `half` m to each side."""
        points = np.concatenate([at.at(x, y) for x in out for y in (-half, 0.0, half)])
        free = shapes.within(self.cover.shores.quays, points) & self.is_free(points)
        return np.asarray(free.reshape(6, -1).all(axis=0))

    def is_free(self, points: Array) -> Array:
        """Returns which (n, 2) points are on or under no road, railway or plot."""
        free = self._roadway.kerbs.gaps(points)[0] > _OFF_KERBS
        free &= self._roadway.off_the_railways(points, _OFF_KERBS)
        return np.asarray(free & (containing_rows(self.cover.outlines, points) < 0))

    def is_open(self, points: Array, room: Array | float, off: float = _OFF_BRIDGES) -> Array:
        """Returns which points are in water, `room` m from its shore and `off` m from bridges."""
        wet = (self.site.shore.sample(points) < -room) & (self.site.edge.sample(points) > 0)
        return np.asarray(wet & ~any_within(self._bridges, points, off))

    def quay(self, points: Array) -> Array:
        """Returns (n, 2) points at the height of the quay."""
        ground = self.ground(points)[:, 2]
        return faces.at_height(points, tile_surface.on_quays(self._roadway, points, ground))

    def ground(self, points: Array) -> Array:
        """Returns (n, 2) points at the height of the graded ground."""
        return faces.at_height(points, self._roadway.grading.heights(points)[2])

    def water(self, points: Array) -> Array:
        """Returns (n, 2) points at the height of the water."""
        return faces.at_height(points, self._roadway.grading.water(points))

    def add(self, kind: str, roots: Array, scatter: Scatter, *, built: bool = True) -> None:
        """Adds instances. Each belongs to the tile of its root, an (n, 2) point on the shore.

        What is `built` appears with the road that is nearest to its root.
        """
        dated = scatter.dated(self._roadway.ages.at(roots), NEVER) if built else scatter
        self._placed[kind].append((roots, dated))

    def put(
        self,
        at: Stations,
        positions: Array,
        model: Array | int,
        *,
        turn: Array | float = 0.0,
        size: Array | float = 1.0,
    ) -> None:
        """Adds waterside models at (n, 3) positions, facing the water of their stations."""
        self.add(KIND, at.points, placing.scatter(positions, at.heading + turn, model, at.id, size))

    def placed(self) -> dict[str, tuple[Array, Scatter]]:
        """Returns the roots and the instances of each kind."""
        return {
            kind: (np.concatenate([p[0] for p in parts]), concatenate([p[1] for p in parts]))
            for kind, parts in self._placed.items()
        }
