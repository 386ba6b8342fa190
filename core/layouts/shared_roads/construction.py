"""The whole network of major roads: what is kept, what grows, and the links that complete it."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage
from scipy.spatial import KDTree

from ...geometry import bins
from ...geometry.proximity import any_within
from ...geometry.raster import Raster
from ...incremental.locks import JOINABLE_BEYOND, Locks
from ...incremental.retention import apart
from ...model.city import Fabric, Fields, Network
from ...model.road_classes import IS_FAST, PAVEMENT, STEP, WIDEST_CORRIDOR, RoadClass
from ...records import Array
from ...roads import cleanup, demand, passes, rail_crossings, traffic
from ...roads import network as net
from ...roads.routing import router, smooth
from ...settlement.towns import Towns
from ...settlement.zoning import Zoning
from ...site.survey import STEEPEST_LAND, Site
from . import staggering
from .linking import MOST_LINKS, Linker

OVERRUN = 130.0  # m that arterials run past a town's edge, so that they cut its outskirts apart
_LEFT_WITHIN = 400.0  # m from a town, within which its country roads begin
_SERVED_WITHIN = (480.0, 210.0)  # m of a major road, on level and on steep land
_WORTH_A_ROAD = 60.0  # people and jobs out of reach
_BRIDGES_APART = 620.0  # m
_DISTRIBUTOR_WIDTH = 0.72  # of an arterial's
_TWO_LANES = 7.0  # m, below which little traffic narrows no road
_WIDEST = 2 * (WIDEST_CORRIDOR - PAVEMENT.max())  # m from kerb to kerb
_BEFORE_LINKING = cleanup.Rules(droppable=RoadClass.ARTERIAL, shortest_stub=60.0)
_AFTER_LINKING = cleanup.Rules(shortest_edge=14.0, planarise_again=True)


@dataclass(frozen=True)
class Works:
    """Where new major roads are wanted, and the steps that every layout takes with them."""

    growable: Raster  # the cells in which they may go
    site: Site
    towns: Towns
    zoning: Zoning
    fields: Fields
    locks: Locks
    linker: Linker

    def completed(self, roads: Network) -> Network:
        """Returns the roads clear of locks, linked into one piece, and within reach of everyone."""
        roads = net.select(roads, ~self.locks.crossed_by(roads))
        roads = rail_crossings.thinned(roads, self.site)
        roads = cleanup.run(_with_few_bridges(roads, self.site), _BEFORE_LINKING)
        roads = self.linker.linked(self._served(self.linker.linked(roads)))
        roads = cleanup.run(roads, _AFTER_LINKING)
        anchored = np.isin(
            roads.points.view(complex), self.linker.streets.points.view(complex)
        ).ravel()
        return _without_purposeless(roads, self.towns, roads.points[anchored])

    def widened(self, roads: Network, *, planned: bool = False) -> Network:
        """Returns the roads with one width from junction to junction, by place type and traffic.

        Drawn roads keep theirs, and so do kept ones unless they lie wholly in growable cells,
        unlocked. If the roads are `planned`, only new arterials change, and from the plan's width.
        """
        chains, middles, zoning = net.chains(roads), net.midpoints(roads), self.zoning
        usual = zoning.at("population", middles) + zoning.at("jobs", middles)
        density = self.towns.density.sample(middles)
        width = demand.width(zoning.at("arterial_width", middles), density, usual)
        width = np.where(
            roads.road_class == RoadClass.DISTRIBUTOR,
            np.maximum(_DISTRIBUTOR_WIDTH * width, 6),
            width,
        )
        renewed = chains.total(~self.growable.at(middles) | roads.locked) == 0
        changed = (chains.spread(renewed) | ~roads.kept) & ~roads.drawn & ~roads.traits["ring"]
        if planned:
            width, changed = roads.width, ~roads.fixed & (roads.road_class == RoadClass.ARTERIAL)
        changed &= ~IS_FAST[roads.road_class]
        if not changed.any():
            return roads
        widening = traffic.widening(traffic.flows(roads, chains, self.fields)).clip(planned)
        mean = np.rint(chains.total(width) / chains.sizes)
        mean = np.rint(mean * widening).clip(
            np.minimum(mean, _TWO_LANES), np.maximum(mean, _WIDEST)
        )
        traits = roads.traits.copy()
        traits["width"][changed] = chains.spread(mean)[changed]
        return Network(roads.points, roads.ends, traits)

    def _served(self, roads: Network) -> Network:
        """Adds a road to every town, estate or part of a town that is out of reach."""
        site, towns, streets, growable = self.site, self.towns, self.linker.streets, self.growable
        points = towns.count.centres()
        slope = site.slope_on(towns.count)
        fit = (
            (towns.count.values > 0)
            & (slope < STEEPEST_LAND)
            & (site.to_water_or_edge(points) > 14)
        )
        fit &= (site.park.sample(points) > 8) & (site.keep_out.sample(points) > 32)
        fit &= (site.locked.sample(points) > 32) & (site.railway.sample(points) > 24)
        points, count, town = points[fit], towns.count.values[fit], towns.label.values[fit]
        reach = np.interp(slope[fit], (0.1, 0.3), _SERVED_WITHIN)
        waiting, estates = np.ones(len(points), bool), self._estates()
        estate = estates.values[fit] * self.growable.at(points)
        far, lonely, unreached = (
            growable.at(points),
            ~np.isin(town, towns.label.at(streets.points)),
            estate > 0,
        )
        added = roads
        for _ in range(MOST_LINKS):
            local = net.select(
                added, (added.road_class != RoadClass.HIGHWAY) & ~added.remote
            ).points
            far[far] = ~any_within(local, points[far], _SERVED_WITHIN[1])
            if far.any():
                near = bins.cropped(local, *bins.span(points[far], _SERVED_WITHIN[0]))
                far[far] = KDTree(near, balanced_tree=False).query(points[far])[0] > reach[far]
            lonely &= ~np.isin(town, towns.label.at(local))
            unreached &= ~np.isin(estate, estates.at(local))
            stranded = lonely | unreached
            waiting &= stranded | far
            if not waiting.any():
                break
            need = np.zeros(fit.shape)
            need[fit] = count * waiting
            size = 2 * round(150 / towns.count.cell) + 1
            need = ndimage.uniform_filter(need, size)[fit] * size**2
            best = np.argmax(np.where(waiting, need + _WORTH_A_ROAD * stranded, -1))
            if need[best] < _WORTH_A_ROAD and not stranded[best]:
                break
            added = self._access_road(roads, points, town, best)
            roads = passes.planarise(net.merge(roads, added), net.midpoints(added))
            waiting &= np.linalg.norm(points - points[best], axis=1) > 100
        return roads

    def _estates(self) -> Raster:
        """Returns a raster that numbers the industrial estates from 1, without their fringes.

        They need a road of their own, since streets seldom find their way into them.
        """
        label = self.towns.label
        works = (self.zoning.at("use", label.centres()) == "INDUSTRIAL") & (label.values > 0)
        return label.like(ndimage.label(ndimage.binary_erosion(works))[0])

    def _access_road(self, roads: Network, points: Array, town: Array, best: np.intp) -> Network:
        """Returns a road to the point in row `best`; or, with no road yet, across its town."""
        if len(roads.ends):
            return router(self.site).connect(
                points[best], self.linker.joinable(roads), RoadClass.DISTRIBUTOR, net.tips(roads)
            )
        members = points[town == town[best]]
        one = members[np.linalg.norm(members - points[best], axis=1).argmax()]
        other = members[np.linalg.norm(members - one, axis=1).argmax()]
        if np.linalg.norm(other - one) < 60:
            one, other = one - (24, 0), one + (24, 0)
        return net.from_path(
            smooth(router(self.site).route(one[None], other[None])), RoadClass.DISTRIBUTOR
        )


def standing(fabric: Fabric, towns: Towns) -> Network:
    """Returns the major roads that `lay_out` would leave if nothing had moved or were new."""
    return _without_purposeless(_major(fabric), towns)


def _major(fabric: Fabric) -> Network:
    """Returns a city's major roads, both those that are built and those that are only planned."""
    return net.merge(net.select(fabric.network, fabric.network.major), fabric.planned)


def lay_out(
    extend: Callable[[Network, Works], Network],
    drawn: Network,
    fabric: Fabric,
    moved: Raster,
    works: Works,
    *,
    has_streets: bool,
) -> Network:
    """Returns the major roads after a change, and any streets that the layout lays itself.

    The roads of the `fabric` go where the ground has `moved`, the `drawn` ones are taken as they
    are now, and `extend` adds new ones. `has_streets` says whether the layout lays streets.
    """
    old = fabric.network
    roads = _without_purposeless(_inherit(_major(fabric), drawn, moved, works.site), works.towns)
    if not works.growable.values.any():
        return roads
    # Agents join some major roads by streets alone, and so does a move of a curve or a site.
    if old.locked.any() or has_streets or old.drawn.any() or _is_in_pieces(_major(fabric)):
        regrown = has_streets and not old.locked.any()
        changing = moved.like(moved.values | works.growable.values) if regrown else moved
        lasting = ~old.major & (old.locked | ~changing.at(net.midpoints(old)))
        works = replace(works, linker=replace(works.linker, streets=net.select(old, lasting)))
    return staggering.staggered(extend(roads, works), works.site, works.linker)


def _is_in_pieces(roads: Network) -> bool:
    return bool(net.components(len(roads.points), roads.ends).any())


def _with_few_bridges(roads: Network, site: Site) -> Network:
    """Drops new bridges that are near another. Those from before stay, and then the shortest."""
    chains, middles = net.chains(roads), net.midpoints(roads)
    wet = site.shore.sample(middles) < 0
    length = chains.total(wet)
    places = (
        np.stack([chains.total(wet * axis) for axis in middles.T], axis=1)
        / np.maximum(length, 1)[:, None]
    )
    new = chains.total(wet & (roads.fixed | (roads.road_class == RoadClass.HIGHWAY))) == 0
    dropped, kept = np.zeros(len(length), bool), list[int]()
    for chain in sorted(np.flatnonzero(length), key=lambda chain: (new[chain], length[chain])):
        dropped[chain] = (
            new[chain]
            and (np.linalg.norm(places[kept] - places[chain], axis=1) < _BRIDGES_APART).any()
        )
        kept += [] if dropped[chain] else [chain]
    return net.select(roads, ~chains.spread(dropped) | roads.fixed)


def _inherit(old: Network, drawn: Network, moved: Raster, site: Site) -> Network:
    """Returns the old roads whose ground is as it was, with the drawn ones as they are now."""
    if not moved.values.any():
        return old
    drawn = net.select(drawn, site.locked.sample(net.midpoints(drawn)) > JOINABLE_BEYOND + STEP)
    drawn = net.flagged(drawn, kept=~apart(drawn, net.select(old, old.drawn)))
    middles = net.midpoints(old)
    gone = moved.at(middles) & ~old.locked
    roads = net.merge(drawn, net.select(old, old.locked | ~(old.drawn | gone)))
    roads = _without_loose_sequels(passes.planarise(roads))
    return cleanup.run(roads, cleanup.Rules(cuts=middles[gone], loose_ramps=True))


def _without_loose_sequels(roads: Network) -> Network:
    """Drops what was added to carry a highway on, wherever that highway no longer ends."""
    highway = roads.road_class == RoadClass.HIGHWAY
    if not (sequel := highway & roads.local & ~roads.locked).any():
        return roads
    part = net.components(len(roads.points), roads.ends[sequel])
    own, other = (
        np.bincount(roads.ends[x].ravel(), minlength=len(part)) for x in (sequel, highway & ~sequel)
    )
    attached = np.isin(part[roads.ends[:, 0]], part[(own == 1) & (other == 1)])
    return net.select(roads, ~sequel | attached)


def _without_purposeless(roads: Network, towns: Towns, anchors: Array | None = None) -> Network:
    """Drops roads that lead to no town or anchor point. Highways, drawn and locked ones stay.

    So does a country road, for as long as it begins near a town.
    """
    label = towns.label
    outside = towns.distance
    near_town = outside < OVERRUN + 2 * label.cell
    if anchors is not None:
        near_town |= ndimage.binary_dilation(label.marked(anchors))

    def rooted(network: Network) -> Array:
        held = network.drawn | network.locked | (network.road_class == RoadClass.HIGHWAY)
        return np.asarray(label.like(near_town).at(net.midpoints(network)) | held)

    def needed(network: Network) -> Array:
        found, rural = rooted(network), network.in_the_country
        if not rural.any():
            return found
        part = net.components(len(network.points), network.ends[rural])[network.ends[:, 0]]
        left = label.like(outside < _LEFT_WITHIN).at(net.midpoints(network))
        return np.asarray(found | (rural & np.isin(part, part[rural & (found | left)])))

    return cleanup.run(roads, cleanup.Rules(roots=rooted, needed=needed))
