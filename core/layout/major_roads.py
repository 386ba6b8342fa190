"""The whole network of major roads: what is kept, what grows, and the links that complete it."""

import numpy as np
from scipy import ndimage
from scipy.spatial import KDTree

from ..city import City, Fields, Network, RoadClass
from ..design import Design
from ..raster import Raster
from ..records import Array
from ..roads import crossings, demand, passes
from ..roads import network as net
from ..roads.routing import Router, smooth
from ..site.survey import Site
from . import arterials, edges, interchanges
from .equilibrium import STEEPEST_LAND
from .towns import Towns
from .zoning import Zoning

_SERVED_WITHIN = (480.0, 210.0)  # m of a major road, on level and on steep land
_WORTH_A_ROAD = 60.0  # people and jobs out of reach
_MOST_LANES = 400
_BRIDGES_APART = 620.0  # m
_LANE_WIDTH = 0.72  # of an arterial's
_RESEEDED = 250.0  # m around a change within which new major roads may start
_MOVED = 0.5  # change in a cell's `ground` that unsettles the roads through it


def lay_out(
    drawn: Network,
    design: Design,
    site: Site,
    fields: Fields,
    towns: Towns,
    zoning: Zoning,
    previous: City | None,
) -> Network:
    grid = fields.ground
    roads, fresh = drawn, np.ones(grid.values.shape, bool)
    if previous:
        points, before = grid.centres(), previous.fields
        moved = np.abs(grid.values - before.ground.at(points)) > _MOVED
        now = fields.population.values + fields.jobs.values
        then = before.population.at(points) + before.jobs.at(points)
        grew, emptied = now > 1.3 * then + 2, (now < 0.5 * then) & (towns.label.values == 0)
        if not (moved | grew | emptied).any():
            return previous.major_roads
        roads, broken = _inherit(previous.major_roads, drawn, grid.like(moved))
        roads = _without_purposeless(roads, towns)
        fresh = ndimage.binary_dilation(
            moved | grew | broken, iterations=round(_RESEEDED / grid.cell)
        )

    open_cells = grid.like(fresh)
    roads = edges.add(roads, open_cells, design, site, towns)
    roads = arterials.grow(roads, open_cells, site, towns, zoning, design.settings)
    roads = passes.drop_stubs(_with_few_bridges(roads, site, open_cells), 60.0, RoadClass.ARTERIAL)
    router = Router(site)
    roads = _link(_serve(_link(roads, router), router, site, towns, open_cells), router)
    roads = _without_purposeless(passes.planarise(passes.contract_short_edges(roads, 14.0)), towns)
    return interchanges.add(_with_widths(roads, open_cells, towns, zoning), site)


def _with_few_bridges(roads: Network, site: Site, fresh: Raster) -> Network:
    """Of bridges near each other, keep those that were there before, and then the shortest."""
    chains, middles = net.chains(roads), net.midpoints(roads)
    wet = site.shore.sample(middles) < 0
    length = chains.total(wet)
    places = (
        np.stack([chains.total(wet * axis) for axis in middles.T], axis=1)
        / np.maximum(length, 1)[:, None]
    )
    new = fresh.at(places) & ~roads.drawn[chains.first_segment]
    dropped, kept = np.zeros(len(length), bool), list[int]()
    for chain in sorted(np.flatnonzero(length), key=lambda chain: (new[chain], length[chain])):
        dropped[chain] = (
            new[chain]
            and (np.linalg.norm(places[kept] - places[chain], axis=1) < _BRIDGES_APART).any()
        )
        kept += [] if dropped[chain] else [chain]
    return net.select(roads, ~chains.spread(dropped))


def _with_widths(roads: Network, fresh: Raster, towns: Towns, zoning: Zoning) -> Network:
    """One width from junction to junction, by place type and by the people around."""
    chains, middles = net.chains(roads), net.midpoints(roads)
    usual = zoning.at("population", middles) + zoning.at("jobs", middles)
    width = demand.width(zoning.at("arterial_width", middles), towns.density.sample(middles), usual)
    width = np.where(
        roads.road_class == RoadClass.DISTRIBUTOR, np.maximum(_LANE_WIDTH * width, 6), width
    )
    changed = chains.spread(chains.total(fresh.at(middles)) > 0) & ~roads.drawn
    traits = roads.traits.copy()
    traits["width"][changed] = chains.spread(np.rint(chains.total(width) / chains.sizes))[changed]
    return Network(roads.points, roads.ends, traits)


def _inherit(previous: Network, drawn: Network, moved: Raster) -> tuple[Network, Array]:
    """The previous roads whose ground is as it was, and the cells that lost a road."""
    previous = net.select(previous, previous.drawn | (previous.road_class != RoadClass.RAMP))
    if not moved.values.any():
        return previous, moved.values
    roads = net.select(previous, ~previous.drawn)
    chains = net.chains(roads)
    broken = chains.spread(chains.total(moved.at(net.midpoints(roads))) > 0)
    kept = passes.planarise(net.merge(drawn, net.select(roads, ~broken)))
    return kept, moved.marked(net.midpoints(roads)[broken])


def _without_purposeless(roads: Network, towns: Towns) -> Network:
    """Drop the roads that lead to no town. Those that the artist drew stay."""
    label = towns.label
    outside = label.like(ndimage.distance_transform_edt(label.values == 0) * label.cell)

    def needed(network: Network) -> Array:
        near_town = outside.at(net.midpoints(network)) < arterials.OVERRUN + 2 * label.cell
        return near_town | network.drawn

    roads = passes.drop_islands(roads, needed(roads))
    return passes.trim_tails(roads, needed(roads))


def _link(roads: Network, router: Router) -> Network:
    """Join separate parts, the smallest first, each to whichever other is cheapest to reach."""
    for _ in range(_MOST_LANES if len(roads.ends) else 0):
        part = crossings.parts(roads)
        if part.max() == 0:
            break
        smallest = part == np.bincount(part).argmin()
        one, others = (net.within_reach(net.select(roads, side)) for side in (smallest, ~smallest))
        roads = passes.planarise(net.merge(roads, router.connect(one, others, RoadClass.ARTERIAL)))
    return roads


def _serve(roads: Network, router: Router, site: Site, towns: Towns, fresh: Raster) -> Network:
    """Lead a road to every town, and every part of one, that is out of reach."""
    points = towns.count.centres()
    slope = site.slope(points)
    fit = (towns.count.values > 0) & (slope < STEEPEST_LAND) & (site.dry(points) > 14)
    fit &= (site.park.sample(points) > 8) & (site.keep_out.sample(points) > 32)
    points, count, town = points[fit], towns.count.values[fit], towns.label.values[fit]
    reach = np.interp(slope[fit], (0.1, 0.3), _SERVED_WITHIN)
    waiting = np.ones(len(points), bool)
    for _ in range(_MOST_LANES):
        local = roads.points[
            roads.ends[(roads.road_class != RoadClass.HIGHWAY) & ~roads.remote].ravel()
        ]
        distance = KDTree(local).query(points)[0]
        stranded = ~np.isin(town, towns.label.at(local))
        waiting &= stranded | ((distance > reach) & fresh.at(points))
        if not waiting.any():
            break
        need = np.zeros(fit.shape)
        need[fit] = count * waiting
        size = 2 * round(150 / towns.count.cell) + 1
        need = ndimage.uniform_filter(need, size)[fit] * size**2
        best = np.argmax(np.where(waiting, need + _WORTH_A_ROAD * stranded, -1))
        if need[best] < _WORTH_A_ROAD and not stranded[best]:
            break
        roads = passes.planarise(net.merge(roads, _lane(roads, router, points, town, best)))
        waiting &= np.linalg.norm(points - points[best], axis=1) > 100
    return roads


def _lane(roads: Network, router: Router, points: Array, town: Array, best: np.intp) -> Network:
    """A road to one point; or, if there is no other road yet, across its town."""
    if len(roads.ends):
        return router.connect(points[best], net.within_reach(roads), RoadClass.DISTRIBUTOR)
    members = points[town == town[best]]
    one = members[np.linalg.norm(members - points[best], axis=1).argmax()]
    other = members[np.linalg.norm(members - one, axis=1).argmax()]
    if np.linalg.norm(other - one) < 60:
        one, other = one - (24, 0), one + (24, 0)
    return net.from_path(smooth(router.route(one[None], other[None])), RoadClass.DISTRIBUTOR)
