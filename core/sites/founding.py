"""Chooses the land of the sites that a city founds by itself, beside its major roads.

They are founded only where new streets may grow, so no edit puts one into a part that stands.
"""

from functools import cached_property

import numpy as np
import shapely

from ..geometry import keyed_random
from ..geometry.proximity import Proximity
from ..geometry.raster import Raster
from ..model import master_plan
from ..model.city import Network
from ..model.design import Design
from ..model.place_types import HECTARE
from ..model.road_classes import IS_FAST, RoadClass
from ..model.sites import NO_SITES, USUAL, WATERSIDE, SiteKind, Sites
from ..records import Array, concatenate
from ..roads import network as net
from ..roads import passes, profile
from ..settlement.settled import Settlement
from ..site.survey import Site
from . import frontages, land, precincts
from .frontages import Frontage
from .precincts import MARGIN
from .programme import STATIONS, UNFIT, WISHES, Wish, land_use

_USUAL_DENSITY = 0.5  # of the setting
_OF_A_SHARE = 0.4  # of the land that a master plan gives a use, which its sites may take
_TRIED = 240  # of the most appealing places, for each site
_BATCHES = (8, 32, 96)  # places are tried in batches, since one of the first often fits
_MOST_LAND = 0.3  # of the land on which new streets may grow
_PROBES = 8.0  # m between the points at which land is looked at
_SETBACKS = (0.6, 5.0, 12.0)  # m from the pavement; for a straight road, a bend and a winding one
_LOTS = 34.0  # m that are kept for lots between a precinct's street and any other road
_SIZES = (1.0, 0.76, 0.58)  # at which a site is tried, until it fits somewhere
_LEVEL_LAND = 20.0  # the appeal that a place loses for each unit of its slope
_RELIEF = (2.5, 0.045)  # m by which a site's land may rise, and further metres for each of its own
_LARGE = 6000.0  # m² of a site, from which it keeps others away
# The appeal that a place loses beside a large site, and the metres over which that fades. Without
# it they all line the one level road of a hilly town, and whole quarters have nothing but houses.
_CROWDING = (1.5, 350.0)
_TO_A_STATION = 260.0  # m; the longest street that joins one to a road
_SHORTEST_STUB = 30.0  # m of a street that a site has cut


class Founder:
    """Founds the sites of one round, one after another."""

    def __init__(
        self,
        design: Design,
        site: Site,
        settlement: Settlement,
        roads: Network,
        *,
        obstacles: Network,
        fresh: Raster,
    ) -> None:
        """Takes the `roads` of this round, and the `obstacles` among all roads that must stay.

        `fresh` marks the cells in which the town is laid out anew.
        """
        self._design, self._site, self._settlement = design, site, settlement
        self._roads, self._obstacles, self._fresh = roads, obstacles, fresh
        self._key = keyed_random.key(design.settings.seed, "sites")
        self._taken = list(land.under(design.walls))
        self._every, self._has_cut_streets = NO_SITES, False
        self.lines: list[shapely.Geometry] = []  # of the streets that the new sites have

    def found(self, standing: Sites) -> Sites:
        """Returns the `standing` sites, followed by all that the towns still want."""
        towns, fields = self._settlement.towns, self._settlement.fields
        area, label = fields.usable.values * fields.usable.cell**2, towns.label.values.ravel()
        people = np.bincount(label, (fields.population.values * area / HECTARE).ravel())
        people = people * self._design.settings.site_density / _USUAL_DENSITY
        room = _MOST_LAND * np.bincount(label, (area * self._fresh.values).ravel())
        self._taken += list(precincts.grounds(standing, MARGIN))
        self._every, year = standing, self._design.finish.dressing.year
        for town in (1 + np.flatnonzero(room[1:])).tolist():
            counted = np.bincount(
                standing.kind[towns.label.at(standing.front) == town], minlength=len(SiteKind)
            )
            for wish in WISHES:
                wanted = wish.wanted(people[town], year)
                lacking = wanted - counted[wish.kinds[0]]
                counted[list(wish.kinds)] = np.maximum(counted[list(wish.kinds)] - wanted, 0)
                if (count := min(lacking, int(room[town] // wish.size.prod()))) > 0:
                    room[town] -= self._grant(wish, town, count, wanted) * wish.size.prod()
        return self._every

    def _grant(self, wish: Wish, town: int, count: int, wanted: int) -> int:
        """Founds up to `count` of the `wanted` precincts of a kind, and returns how many it did."""
        towns, site = self._settlement.towns, self._site
        options = frontages.beside_railways(site) if wish is STATIONS else self._beside_roads
        options = options.only(
            (towns.label.at(options.point) == town) & self._fresh.at(options.point)
        )
        radius = np.sqrt((towns.label.values == town).sum() / np.pi) * towns.label.cell
        score = wish.appeal(
            options.places(wish, site, self._settlement, towns.centres[town - 1], radius)
        )
        score = score + 0.7 * keyed_random.uniform_at(self._key + wish.kinds[0], options.point)
        middles, seen = options.middles(wish.size[1]), 0
        score -= _LEVEL_LAND * site.slope(middles) * (not wish.is_landmark) / wish.relief
        for done in range(count):
            new, seen = self._every.only(np.arange(seen, len(self._every.id))), len(self._every.id)
            for kind, middle, size in zip(
                new.kind, new.corners().mean(axis=1), new.size, strict=True
            ):
                away = np.hypot(*(middles - middle).T)
                score[away < (size.min() + _SIZES[-1] * wish.size.min()) / 2] = 2 * UNFIT
                if kind == wish.kinds[0]:  # they spread over the town
                    score -= 8 * np.exp(-wanted * (away / (0.8 * radius)) ** 2)
                elif size.prod() > _LARGE and not wish.is_landmark:
                    score -= _CROWDING[0] * np.exp(-((away / _CROWDING[1]) ** 2))
            order = np.argsort(-score, kind="stable")[: min(_TRIED, (score > UNFIT).sum())]
            if not (len(order) and self._is_in_the_plan(wish, self._every)):
                return done
            sites, unfit = self._one(wish, options.only(order))
            if sites is None:
                return done
            score[order[:unfit]], self._every = 2 * UNFIT, concatenate([self._every, sites])
        return count

    def _one(self, wish: Wish, tried: Frontage) -> tuple[Sites | None, int]:
        """Returns a precinct's sites at the first place where they fit, and that place's row."""
        draws = keyed_random.uniform_at(self._key, np.append(tried.point[0], 0) + np.eye(3)[1:])
        for scale in (1.0,) if wish is STATIONS else _SIZES[: 2 if wish.is_landmark else 3]:
            size = wish.size * (1 if wish is STATIONS else scale * (0.88 + 0.3 * draws))
            for rows in np.split(
                np.arange(len(tried.reach)), [n for n in _BATCHES if n < len(tried.reach)]
            ):
                for row, front in self._fitting(tried.only(rows), wish, size):
                    place = tried.only(rows[[row]])
                    lines = self._streets(wish, front, place, size)
                    sites = _precinct(wish, front, place.inward[0], size, self._key)
                    if lines is not None and self._take(sites, lines):
                        return sites, int(rows[row]) * (scale == 1)
        return None, 0

    def _is_in_the_plan(self, wish: Wish, every: Sites) -> bool:
        """Returns whether a master plan's shares of land use, if any, leave room for one more."""
        if not self._design.traits.has_master_plan:
            return True
        if not wish.in_plans:
            return False
        use, grid = land_use(wish.kinds[0], planned=True), self._settlement.towns.built_up
        alike = [land_use(SiteKind(kind), planned=True) == use for kind in every.kind]
        share = master_plan.normalised(self._design.master_plan.settings.shares)[use]
        taken = every.size[alike].prod(axis=1).sum() + wish.size.prod()
        return bool(taken < _OF_A_SHARE * share * grid.values.sum() * grid.cell**2)

    @cached_property
    def _joinable(self) -> Network:
        """The major roads that lie on the ground, and that a site or a street may touch."""
        levels = profile.cached(net.select(self._roads, self._roads.major), self._site)
        roads = levels.network
        fit = levels.joinable & ~IS_FAST[roads.road_class] & ~roads.traits["ring"]
        return net.select(roads, fit & (roads.road_class != RoadClass.PEDESTRIAN))

    @cached_property
    def _clearance(self) -> Proximity:
        roads = self._obstacles
        reach = net.corridors(roads) + 12 * IS_FAST[roads.road_class]
        return Proximity(net.segments(roads), reach, 2.0)

    @cached_property
    def _beside_roads(self) -> Frontage:
        return frontages.along(self._joinable, net.corridors(self._joinable))

    def _fitting(self, tried: Frontage, wish: Wish, size: Array) -> list[tuple[int, Array]]:
        """Returns the row of each place whose land is free and level, with the site's front."""
        site, side = self._site, (MARGIN + _LOTS) * (wish.square > 0)
        width, depth = size[0] / 2, size[1] + wish.square
        x, y = np.meshgrid(_spread(-width - side, width + side), _spread(0, depth + side))
        own = (np.abs(x) <= width + MARGIN) & (y <= depth + MARGIN)
        wanted = own | (y > _LOTS / 2)
        x, y, own = x[wanted], y[wanted], own[wanted]
        inward, found = tried.inward[:, None], dict[int, Array]()
        for setback in (0.0,) if wish is STATIONS else _SETBACKS[: 2 if wish.is_landmark else 3]:
            front = tried.point + tried.inward * (tried.reach + setback)[:, None]
            points = front[:, None] + x[:, None] * inward[..., ::-1] * (1, -1) + y[:, None] * inward
            gaps = self._clearance.gaps(points.reshape(-1, 2))[0].reshape(len(front), -1)
            if not len(rows := np.flatnonzero((gaps > 0.2).all(axis=1))):
                continue
            points = points[rows][:, own]
            fit = site.to_barrier(points, crossing=wish is STATIONS) > 6
            fit &= site.to_water_or_edge(points) > (12 if wish.kinds[0] in WATERSIDE else 18)
            fit &= self._fresh.at(points) | (self._settlement.towns.label.at(points) == 0)
            if (steered := site.is_steered(points)).any():
                fit &= ~steered | (wish.is_landmark & self._is_lived_in(points))
            steep = max(wish.relief, 1 + (size[0] < 100))
            relief = np.ptp(site.height.sample(points), axis=1)
            level = relief < steep * (_RELIEF[0] + _RELIEF[1] * min(2 * width, depth))
            found = {row: front[row] for row in rows[fit.all(axis=1) & level].tolist()} | found
        return sorted(found.items())

    def _is_lived_in(self, points: Array) -> Array:
        """Returns where the place type has homes, and no height or road density is painted."""
        homes = self._settlement.zoning.at("use", points) == "MIXED"
        return np.asarray(
            homes
            & (self._site.building_height.at(points) + self._site.road_density.at(points) == 0)
        )

    def _streets(
        self, wish: Wish, front: Array, place: Frontage, size: Array
    ) -> list[shapely.Geometry] | None:
        """Returns the lines of a precinct's own streets, or None if they cannot reach a road."""
        inward, generates = place.inward[0], self._design.settings.use_generated_roads
        frame, side = np.array([inward[::-1] * (1, -1), inward]), size[0] / 2 + MARGIN
        if not (wish is STATIONS or (wish.square and generates)):
            return []
        if not (generates and len(self._joinable.ends)):
            return None
        if wish is STATIONS:
            forecourt = front + np.array([(-side, -MARGIN), (side, -MARGIN)]) @ frame
            ways = [
                (end, way)
                for end, n in zip(forecourt, (-1, 1), strict=True)
                for way in (n * frame[0], -inward)
            ]
            ways.append((forecourt.mean(axis=0), -inward))
            links = [self._to_a_road(start, way, _TO_A_STATION) for start, way in ways]
            reached = sorted(filter(None, links), key=lambda link: link.length)[:1]
            return [shapely.LineString(forecourt), *reached] if reached else None
        back = size[1] + wish.square + MARGIN
        ring = front + np.array([(-side, 12), (-side, back), (side, back), (side, 12)]) @ frame
        links = [self._to_a_road(end, -inward, 45.0) for end in ring[::3]]
        return [shapely.LineString(ring), *links] if all(links) else None

    def _to_a_road(self, start: Array, way: Array, longest: float) -> shapely.LineString | None:
        """Returns a straight street to the first road in some direction, if it may join that."""
        ray, roads, site = (
            shapely.LineString([start, start + way * longest]),
            self._obstacles,
            self._site,
        )
        near = np.flatnonzero(np.abs(net.midpoints(roads) - start).max(axis=1) < longest + 20)
        met = shapely.intersection(ray, shapely.linestrings(net.segments(roads)[near]))
        points, rows = shapely.get_coordinates(met, return_index=True)
        if not len(points):
            return None
        first = np.linalg.norm(points - start, axis=1).argmin()
        end, row = points[first], near[rows[first]]
        squarely = abs(net.vectors(roads)[row] @ way) < 0.7 * net.lengths(roads)[row]
        joins = np.linalg.norm(net.midpoints(self._joinable) - end, axis=1).min() < 8
        junctions = roads.points[net.degrees(roads) > 2]
        apart = np.linalg.norm(junctions - end, axis=1).min(initial=np.inf) > 22
        along = np.linspace(start, end, 12)
        clear = np.minimum(site.to_water_or_edge(along), site.to_barrier(along)).min() > 8
        if not (squarely and joins and apart and clear and site.slope(along).max() < 0.2):
            return None
        return shapely.LineString([start, end])

    def _take(self, sites: Sites, lines: list[shapely.Geometry]) -> bool:
        """Takes a precinct's land, unless another has some of it or it would part the roads."""
        whole = shapely.union_all([*precincts.grounds(sites), *lines]).buffer(MARGIN, quad_segs=1)
        if shapely.dwithin(whole, self._taken, _LOTS if lines else 2.0).any():
            return False
        roads = self._roads
        if not roads.major.all():  # a layout's own streets give way, but may be all that joins two
            before = net.components(len(roads.points), roads.ends)
            left = net.select(roads, ~crossed(roads, whole))
            after = net.components(len(left.points), left.ends)
            counts = (
                len(np.unique(part[each.ends[each.major, 0]]))
                for part, each in ((after, left), (before, roads))
            )
            if next(counts) > next(counts):
                return False
            self._roads, self._has_cut_streets = left, True
        self._taken.append(whole)
        self.lines += lines
        return True

    def roads(self) -> Network:
        """Returns the roads of this round, with the streets of the new sites."""
        roads, own = self._roads, precincts.streets(self.lines)
        if self._has_cut_streets:
            roads = passes.drop_stubs(roads, _SHORTEST_STUB, RoadClass.STREET)
        return passes.planarise(net.merge(roads, own), net.midpoints(own)) if self.lines else roads


def crossed(roads: Network, area: shapely.Geometry) -> Array:
    """Returns which segments of generated streets would run over some land."""
    found, rows = np.zeros(len(roads.ends), bool), np.flatnonzero(~roads.major & ~roads.locked)
    shapely.prepare(area)
    found[rows] = shapely.dwithin(area, shapely.points(net.midpoints(roads)[rows]), 9.0)
    return found


def _spread(low: float, high: float) -> Array:
    return np.linspace(low, high, int((high - low) / _PROBES) + 2)


def _precinct(wish: Wish, front: Array, inward: Array, size: Array, key: int) -> Sites:
    """Returns a row of sites of some width and depth in all, behind their square if any."""
    seed, along = int(keyed_random.ids_at(key, front[None])[0] % 2**31), inward[::-1] * (1, -1)
    kinds = wish.kinds[:: 1 if seed % 2 else -1]
    widths = np.array([USUAL[kind].width for kind in kinds], float)
    widths *= size[0] / widths.sum()
    middles = np.cumsum(widths) - widths / 2 - size[0] / 2
    rows = [
        (kind, front + x * along + wish.square * inward, (width, size[1]))
        for kind, x, width in zip(kinds, middles, widths, strict=True)
    ]
    rows += [(SiteKind.SQUARE, front, (size[0], wish.square))] * (wish.square > 0)
    return concatenate([precincts.create(k, at, inward, np.array(s), seed) for k, at, s in rows])
