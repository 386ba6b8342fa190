"""What the ground needs to know of its roads: their paving, lanes, verges and dropped kerbs."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from ...geometry.polygons import Polygons
from ...geometry.proximity import Proximity
from ...model.city import Roads
from ...model.looks.cross_sections import Footway
from ...model.road_classes import PAVEMENT
from ...records import Array, Table
from ...roads.grading import KERB
from ..look_map import LookMap
from . import markings, period_surfaces
from .carriageways import Carriageways
from .roadway import Roadway

# The share of a pavement's width that is grass. It is over 1 to reach round the outsides of bends.
_GRASSED = np.array([{Footway.VERGE: 0.34, Footway.GRASS: 1.5}.get(each, 0.0) for each in Footway])
_FLARE = 0.9  # m of kerb that slope down to each side of a crossing
_ON_THE_KERB = 0.6  # m from where it would be on a straight road


@dataclass(frozen=True)
class DroppedKerbs(Table):
    """The stretches of kerb that are level with the road, at the two ends of each crossing."""

    middle: Array  # (n, 2)
    along: Array  # (n, 2): a unit vector along the kerb

    def corners(self, carriageway: Polygons) -> Array:
        """Returns the (n, 2) points on a carriageway's outline at which its kerbs change slope."""
        if not (len(self.middle) and len(sides := carriageway.sides)):
            return np.empty((0, 2))
        steps = np.outer([markings.CROSSING / 2, markings.CROSSING / 2 + _FLARE], (-1, 1)).ravel()
        points = (self.middle + steps[:, None, None] * self.along).reshape(-1, 2)
        side = Proximity(sides, 0.0, _ON_THE_KERB).gaps(points)[1]
        points, (start, end) = points[side >= 0], sides[side[side >= 0]].transpose(1, 0, 2)
        share = ((points - start) * (end - start)).sum(axis=1) / ((end - start) ** 2).sum(axis=1)
        return np.asarray(start + share.clip(0, 1)[:, None] * (end - start))

    def holds(self, points: Array) -> Array:
        """Returns which (..., 2) points lie on a dropped kerb."""
        if not (len(self.middle) and points.size):
            return np.zeros(points.shape[:-1], bool)
        row = KDTree(self.middle).query(points, distance_upper_bound=markings.CROSSING)[1]
        own = row.clip(max=len(self.middle) - 1)
        local = ((points - self.middle[own]) @ (1, 1j)) / (self.along[own] @ (1, 1j))
        near = np.abs(local.real) < (markings.CROSSING + _FLARE) / 2
        return np.asarray((row == own) & near & (np.abs(local.imag) < _ON_THE_KERB))


@dataclass(frozen=True)
class Finishes:
    """How some roads are finished. The arrays have a row for each road."""

    surface: Array  # of its carriageway
    wheel_paths: Array  # as in Strips
    verge: Array  # m of grass behind each kerb
    flush: Array  # whether its carriageway is filled up to its pavements
    dropped: DroppedKerbs

    @classmethod
    def of(cls, ways: Carriageways) -> "Finishes":
        """Returns the finishes of roads at Full detail."""
        road, end = np.nonzero(
            markings.has_crossings(ways) & ~(ways.flush | ways.roads.bridge)[:, None]
        )
        along = np.where(end, ways.end[road], ways.start[road]) + (0.5 - end) * markings.CROSSING
        sides = [ways.at(road, along, side * ways.half_width[road]) for side in (-1, 1)]
        dropped = DroppedKerbs(*(np.concatenate(each)[:, :2] for each in zip(*sides, strict=True)))
        verge = ways.pavement * _GRASSED[ways.strips.footway]
        # A turning circle carries on the verge of its street.
        nodes, turning = ways.roads.nodes, ways.roads.turning
        at_nodes = np.zeros(nodes.max(initial=0) + 1)
        np.maximum.at(at_nodes, nodes[~turning], verge[~turning, None])
        verge[turning] = at_nodes[nodes[turning]].max(axis=1)
        wheel_paths = ways.strips.wheel_paths * ~turning[:, None]
        return cls(ways.surface, wheel_paths, verge, ways.flush, dropped)

    @classmethod
    def bare(cls, roads: Roads, looks: LookMap) -> "Finishes":
        """Returns the finishes of roads at Envelope detail, where they have only their paving."""
        middles, none = roads.points[roads.bounds[:-1] + roads.sizes // 2, :2], 0 * roads.width
        surface, nowhere = (
            period_surfaces.of_roads(roads, looks, looks.at(middles)),
            np.empty((0, 2)),
        )
        return cls(
            surface, np.zeros((len(none), 3)), none, none > 0, DroppedKerbs(nowhere, nowhere)
        )

    @property
    def is_rural(self) -> Array:
        """Whether each road has only grass beside it."""
        return np.asarray(self.verge > PAVEMENT.max() * _GRASSED[Footway.VERGE])

    def only(self, rows: Array, dropped: DroppedKerbs) -> "Finishes":
        """Returns the finishes of some of the roads, with some of the dropped kerbs."""
        columns = self.surface, self.wheel_paths, self.verge, self.flush
        surface, wheel_paths, verge, flush = (column[rows] for column in columns)
        return Finishes(surface, wheel_paths, verge, flush, dropped)

    def fill(self, roadway: Roadway, corners: Array) -> Array | float:
        """Returns the metres by which a roadway's carriageways are raised at (n, 3) corners."""
        if self.flush.all() or not self.flush.any():
            return KERB * float(self.flush.any())
        step = roadway.driven_steps(corners.reshape(-1, corners.shape[-1]))
        return np.asarray(KERB * self.flush[roadway.roads.steps[1][step]].reshape(-1, 3))
