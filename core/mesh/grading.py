"""Cut and fill: the height of the road surface and of the ground, at any point."""

import numpy as np
from scipy.spatial import KDTree

from ..city import Roads
from ..geometry import shapes
from ..geometry.kernel import kernel
from ..records import Array
from ..roads.classes import CORRIDOR
from ..site.surface import TopSurface
from ..site.survey import Site

KERB = 0.14  # m from the carriageway up to the pavement
WIDEST_BANK = 30.0  # m from a pavement or a shore to untouched ground
_NARROWEST_BANK = 5.0  # m
_BANK_RUN = 2.2  # m of bank for each metre of cut or fill
_NEIGHBOURS = 10  # segments that shape a point


class Grading:
    def __init__(self, roads: Roads, site: Site, surface: TopSurface) -> None:
        self._site, self._surface = site, surface
        road = shapes.owners(roads.sizes)
        start = np.flatnonzero(road[1:] == road[:-1])
        road = road[start]
        # Columns: start, end, distance to the pavement's edge, and whether it is on the ground.
        self._segments = np.column_stack(
            [
                roads.points[start],
                roads.points[start + 1],
                CORRIDOR[roads.road_class[road]],
                ~roads.bridge[road],
            ]
        )
        self._tree = KDTree((roads.points[start, :2] + roads.points[start + 1, :2]) / 2)
        self._has_water = bool(site.painted_water.values.any())

    def heights(self, points: Array) -> tuple[Array, Array]:
        """Of the nearest roads' surface, and of the graded ground."""
        reach = WIDEST_BANK + CORRIDOR.max() + 10
        near = self._tree.query(points, _NEIGHBOURS, distance_upper_bound=reach)[1]
        natural = self._surface.locate(points)[2]
        natural = np.where(np.isnan(natural), self._site.height.sample(points), natural)
        return _blend(self._segments, near, points, self._banked(points, natural))

    def water(self, points: Array) -> Array:
        return self._site.water_level.sample(points)

    def _banked(self, points: Array, natural: Array) -> Array:
        """The ground, led down to the edge of painted water."""
        if not self._has_water:
            return natural
        site, level = self._site, self.water(points)
        bank = np.clip(_NARROWEST_BANK + _BANK_RUN * np.abs(natural - level), 0, WIDEST_BANK)
        pull = np.clip(1 - (site.shore.sample(points) - site.shore.cell / 2) / bank, 0, 1)
        pull *= level > (-np.inf if site.sea is None else site.sea + 0.05)
        return np.asarray(natural + (level + 0.3 - natural) * pull * pull * (3 - 2 * pull))


@kernel
def _blend(segments: Array, near: Array, points: Array, natural: Array) -> tuple[Array, Array]:
    road, ground = natural.copy(), natural.copy()
    for i in range(len(points)):
        weight = total = bank_weight = bank_total = 0.0
        nearest = np.inf
        for index in near[i]:
            if index == len(segments):
                break
            s = segments[index]
            dx, dy, px, py = s[3] - s[0], s[4] - s[1], points[i, 0] - s[0], points[i, 1] - s[1]
            t = (px * dx + py * dy) / (dx * dx + dy * dy)
            on = min(max(t, 0.0), 1.0)
            distance = np.hypot(px - on * dx, py - on * dy)
            # Carrying each grade a little past its ends keeps an even slope free of ripples.
            height = s[2] + (s[5] - s[2]) * min(max(t, -0.4), 1.4)
            share = np.exp(-5 * (distance / s[6]) ** 2) * np.hypot(dx, dy) + 1e-300
            weight, total = weight + share, total + share * height
            if s[7]:
                gap = max(distance - s[6], 0.0)
                share = 1 / (gap + 1) ** 3
                bank_weight, bank_total = bank_weight + share, bank_total + share * height
                nearest = min(nearest, gap)
        if weight:
            road[i] = total / weight
        if bank_weight:
            # Right beside a pavement the ground meets it exactly.
            level = road[i] + (bank_total / bank_weight - road[i]) * min(
                max(nearest - 1, 0.0) / 3, 1.0
            )
            bank = min(_NARROWEST_BANK + _BANK_RUN * abs(level - natural[i]), WIDEST_BANK)
            pull = min(max(1 - (nearest - 1) / bank, 0.0), 1.0)
            ground[i] += (level + KERB - natural[i]) * pull * pull * (3 - 2 * pull)
    return road, ground
