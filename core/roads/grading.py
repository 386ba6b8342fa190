"""Cut and fill: the height of the road surface and of the ground, at any point."""

from dataclasses import replace

import numpy as np

from ..geometry import bins
from ..geometry.proximity import any_within
from ..model.city import Roads
from ..model.layers import WATER
from ..model.railway_standards import FORMATION
from ..model.road_classes import PAVEMENT, RoadClass
from ..records import Array
from ..runtime.kernel import in_slices, kernel
from ..site.survey import Site

KERB = 0.14  # m from the carriageway up to the pavement
WIDEST_BANK = 30.0  # m from a pavement or a shore to untouched ground
_NARROWEST_BANK = 5.0  # m
_BANK_RUN = 2.2  # m of bank for each metre of cut or fill
_CAMBER, _HIGHEST_CROWN = 0.025, 0.14  # the fall from the crown to the gutters, and at most in m
_LEVELLED = 14.0  # m from a railway
_FAR = 1e9  # m
_BIN = 16.0  # m
_SEGMENT = np.dtype(
    [
        ("x", "f8"),  # its start
        ("y", "f8"),
        ("z", "f8"),
        ("dx", "f8"),  # from its start to its end
        ("dy", "f8"),
        ("dz", "f8"),
        ("reach", "f8"),  # m from its centre line to the pavement's edge
        ("grounded", "f8"),  # 1, or 0 on a bridge or in a tunnel
        ("crown", "f8"),  # m from its gutters up to its centre line
        ("fall", "f8"),  # m for each metre from there
        ("length", "f8"),  # m, in plan
        ("inverse_square", "f8"),  # of that length
    ],
    True,
)


def crowns(roads: Roads) -> Array:
    """Returns the metres by which each road's middle is higher than its gutters and its points."""
    level = roads.turning | np.isin(roads.road_class, (RoadClass.PEDESTRIAN, RoadClass.RAILWAY))
    return np.asarray(np.minimum(_CAMBER * roads.width / 2, _HIGHEST_CROWN) * ~level)


def formation(lines: Roads) -> Roads:
    """Returns railways lowered so that their beds lie where the pavements of such roads would."""
    return replace(lines, points=lines.points - (0, 0, FORMATION + KERB))


class Grading:
    """Gives the heights of roads and ground, once the land is cut and filled to meet the roads."""

    def __init__(self, roads: Roads, site: Site, earthworks: "Grading | None" = None) -> None:
        """Grades the natural land for some roads, or else the land that `earthworks` have left."""
        self.site, self._earthworks = site, earthworks
        steps, road = roads.steps
        step = steps[:, 1] - steps[:, 0]
        length = np.hypot(step[:, 0], step[:, 1])
        reach = (roads.width / 2 + PAVEMENT[roads.road_class])[road]
        self._starts, crown = steps[:, 0], crowns(roads)[road]
        if earthworks:  # a road is level across the rails
            crown[any_within(earthworks._starts, steps[:, 0, :2] + step[:, :2] / 2, _LEVELLED)] = 0
        camber = crown, 2 * crown / roads.width[road]
        columns = reach, roads.on_the_ground[road], *camber, length, 1 / length**2
        table = np.column_stack([steps[:, 0], step, *columns])
        self._segments = np.ascontiguousarray(table, float).view(_SEGMENT).ravel()
        self._bins = bins.create(bins.of_segments(steps, reach + WIDEST_BANK + 1), _BIN)
        self._has_water = WATER.name in site.masks

    def heights(self, points: Array) -> tuple[Array, Array, Array]:
        """Returns three heights in metres for each of (n, 2) points.

        They are those of the nearest road on the ground, of the nearest deck or tunnel, and of the
        graded ground. Where no such road is near, each is the natural ground's.
        """
        road, deck, ground = in_slices(self._heights, points)
        return road, deck, ground

    def _heights(self, points: Array) -> tuple[Array, Array, Array]:
        land = self._earthworks._heights(points)[2] if self._earthworks else self.natural(points)
        return _blend(self._segments, self._bins, np.ascontiguousarray(points), land)

    def natural(self, points: Array) -> Array:
        """Returns the ground's height in metres at points, with its banks but before any road."""
        return self._banked(points, untouched(self.site, points))

    def water(self, points: Array) -> Array:
        """Returns the level in metres of the water that is nearest to each point."""
        return self.site.water_level.sample(points)

    def _banked(self, points: Array, natural: Array) -> Array:
        """Returns the `natural` heights, led down to the edge of painted water."""
        if not self._has_water:
            return natural
        site, level = self.site, self.water(points)
        bank = np.clip(_NARROWEST_BANK + _BANK_RUN * np.abs(natural - level), 0, WIDEST_BANK)
        pull = np.clip(1 - (site.shore.sample(points) - site.shore.cell / 2) / bank, 0, 1)
        pull *= ~site.is_sea_level(level)
        return np.asarray(natural + (level + 0.3 - natural) * pull * pull * (3 - 2 * pull))


def untouched(site: Site, points: Array) -> Array:
    """Returns the terrain's own height in metres at points, carried on beyond its edge."""
    found = site.surface.locate(points)[2]
    beyond = np.isnan(found)
    found[beyond] = site.height.sample(points[beyond])
    return found


@kernel
def _blend(
    segments: Array, index: bins.Bins, points: Array, natural: Array
) -> tuple[Array, Array, Array]:
    """Returns the heights of road, deck and ground, as weighted means over the segments near."""
    road, deck, ground = natural.copy(), natural.copy(), natural.copy()
    for i in range(len(points)):
        weight = total = deck_weight = deck_total = bank_weight = bank_total = 0.0
        nearest, crown, deck_crown = np.inf, 0.0, 0.0
        number = bins.number(index, points[i, 0], points[i, 1])
        for slot in range(index.starts[number], index.starts[number + 1]):
            s = segments[np.uint32(index.members[np.uint32(slot)])]
            dx, dy, reach, grounded = s["dx"], s["dy"], s["reach"], s["grounded"]
            px, py = points[i, 0] - s["x"], points[i, 1] - s["y"]
            t = (px * dx + py * dy) * s["inverse_square"]
            on = min(max(t, 0.0), 1.0)
            squared = (px - on * dx) ** 2 + (py - on * dy) ** 2
            gap = max(np.sqrt(squared) - reach, 0.0)
            # Carrying each grade a little past its ends keeps an even slope free of ripples.
            height = s["z"] + s["dz"] * min(max(t, -0.4), 1.4)
            if gap < reach + 4:
                share = np.exp(-5 * squared / reach**2) * s["length"]
                camber = s["crown"] - s["fall"] * np.sqrt(squared)
                if grounded:
                    weight, total, crown = (
                        weight + share,
                        total + share * height,
                        max(crown, camber),
                    )
                else:
                    deck_crown = max(deck_crown, camber)
                    deck_weight, deck_total = deck_weight + share, deck_total + share * height
            share = grounded * (gap <= WIDEST_BANK + 1) / (gap + 1) ** 3
            bank_weight, bank_total = bank_weight + share, bank_total + share * height
            nearest = min(nearest, gap + _FAR * (1 - grounded))
        if weight:
            road[i] = total / weight
        if deck_weight:
            deck[i] = deck_total / deck_weight + deck_crown
        if bank_weight:
            # Right beside a pavement the ground meets it exactly.
            level = road[i] + (bank_total / bank_weight - road[i]) * min(
                max(nearest - 1, 0.0) / 3, 1.0
            )
            bank = min(_NARROWEST_BANK + _BANK_RUN * abs(level - natural[i]), WIDEST_BANK)
            pull = min(max(1 - (nearest - 1) / bank, 0.0), 1.0)
            ground[i] += (level + KERB - natural[i]) * pull * pull * (3 - 2 * pull)
        road[i] += crown
    return road, deck, ground
