"""The least change to a city's roads with which they meet a moved site or a moved curve."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from ..geometry import shapes
from ..geometry.proximity import Proximity, any_within
from ..incremental import retention
from ..incremental.courses import Difference
from ..incremental.locks import JOINABLE_BEYOND
from ..layouts.shared_roads.construction import Works
from ..model.city import Fabric, Network, Railways
from ..model.road_classes import IS_FAST, STEP, RoadClass
from ..model.sites import Sites
from ..records import Array, concatenate
from ..roads import network as net
from ..roads import passes
from ..site.survey import Site
from ..sites import placing, precincts
from . import barriers, moved_highways, relinking
from .barriers import Barriers

_ALONGSIDE = 17.0  # m between two roads, under which a parallel one leaves no room for a lot
_SAME_LINE = 0.45  # m
_SAME_HEIGHT = 0.03  # m
_PARALLEL = 0.8  # the cosine between them, from which they count as parallel
_FRONTING = 1.0  # m beyond a pavement, within which a lot depends on its road
_SLACK = 0.3  # m beyond a barrier's land, for the rounding of its outline
_STOPPED = 25.0  # m from a barrier's land, within which it is what made a street a dead end
# Metres from a moved barrier, within which roads may rise or fall to cross it; and highways.
_CLIMB, _FAST_CLIMB = 90.0, 300.0


@dataclass(frozen=True)
class Move:
    """How the curves differ from those that a fabric was made for."""

    drawn: Network  # all the drawn roads as they are now, but for those under a lock
    came: Array  # which segments of those are new
    went: Array  # which of the fabric's drawn segments are no longer drawn
    adopted: Array  # which of its generated segments a curve now runs along
    left: Barriers  # the stretches of railway, canal and wall that have gone
    covered: Barriers  # and those that have come
    regraded: Array  # (n, 2) points at which a railway has another height
    is_real: bool  # whether a curve has moved, or has taken a generated road's place

    @classmethod
    def of(cls, fabric: Fabric, drawn: Network, moved: Difference, site: Site) -> "Move":
        """Compares a fabric with the `drawn` roads, and with the railways of a site."""
        old, free = fabric.network, site.locked.sample(net.midpoints(drawn))
        drawn = net.select(drawn, free > JOINABLE_BEYOND + STEP)
        tracing, traced = _along(drawn, old), _along(old, drawn)
        came = ~tracing | retention.apart(drawn, old)
        went = old.drawn & ~old.locked & (~traced | retention.apart(old, drawn))
        adopted = ~old.drawn & ~old.locked & traced
        then, now = (
            each.network if each else net.EMPTY for each in (fabric.railways, site.railways)
        )
        left, covered = (
            barriers.of_courses(courses, site, net.select(one, retention.apart(one, other)))
            for courses, one, other in ((moved.went, then, now), (moved.came, now, then))
        )
        is_traced = adopted.any() and tracing.all()
        regraded = _regraded(fabric.railways, site.railways)
        is_real = bool((came.any() and went.any()) or is_traced or moved.moves_a_corridor)
        return cls(drawn, came, went, adopted, left, covered, regraded, is_real)


@dataclass(frozen=True)
class Rerouted:
    """The roads after a move, and the land on which lots must be laid again for them."""

    network: Network  # flagged as locked where the move leaves the heights alone
    planned: Network
    land: shapely.Geometry
    taken: shapely.Geometry  # the part of it that new roads and barriers lie on
    changes: Array  # (n, 2) points along all curves that have moved, and round the new sites
    corridors: Array  # (n, 2) points along the highways, railways and canals that have moved


def around(fabric: Fabric, move: Move, sites: Sites, works: Works) -> Rerouted:
    """Returns a fabric's roads after a move, among the `sites` that the city is to have."""
    old, site = fabric.network, works.site
    new_sites = sites.only(~np.isin(sites.id, fabric.sites.id))
    roads = moved_highways.carried_on(_exchanged(fabric, move, new_sites), old, works)
    went, came = (_highways(_only_in(*pair)) for pair in ((old, roads), (roads, old)))
    highways = net.midpoints(net.appended(went, came))
    roads = moved_highways.without_unsettled_ramps(roads, highways)
    roads = barriers.cut_by(roads, concatenate([move.covered, barriers.of_roads(came)]), site)
    if len(highways):
        bare, roads = (
            roads,
            moved_highways.with_ramps(roads, old, came, placing.kept_out(site, sites)),
        )
        roads = barriers.clear_of(roads, barriers.of_roads(_only_in(roads, bare)))

    left = concatenate([move.left, barriers.of_roads(_only_in(old, roads))])
    covered = concatenate([move.covered, barriers.of_roads(_only_in(roads, old))])
    corridors = np.concatenate([highways, move.left.middles, move.covered.middles])
    curves = net.appended(net.select(move.drawn, move.came), net.select(old, move.went))
    changes = [left.middles, covered.middles, net.midpoints(curves), _outlines(new_sites)]
    plots = shapes.to_shapely(fabric.parcels.shapes[np.isin(fabric.parcels.id, sites.id)])
    near = relinking.Surroundings.of(
        site,
        np.concatenate(changes),
        roads,
        np.append(plots, precincts.grounds(new_sites)),
        covered,
    )
    tips = net.tips(old)
    roads = relinking.tidied(roads, tips[~shapes.within(left.land(_STOPPED), tips)], near)
    roads = relinking.in_one_piece(roads, near, works.linker)
    drives = relinking.drives(roads, plots, near)
    roads = passes.planarise(net.merge(roads, drives), net.midpoints(drives))

    lost, gained = _only_in(old, roads), _only_in(roads, old)
    planned = net.select(fabric.planned, ~_along(fabric.planned, old))
    planned = net.select(planned, ~any_within(near.changes, net.midpoints(planned), relinking.NEAR))
    crossed = np.concatenate([left.middles, covered.middles, move.regraded])
    # A drive serves no lot, so only this flag keeps it from being trimmed away.
    held = ~_regrading(roads, net.appended(lost, gained), crossed) | _along(roads, drives)
    land = [
        _paved(net.appended(lost, gained), _FRONTING),
        left.land(-_FRONTING),
        covered.land(_SLACK),
    ]
    return Rerouted(
        net.flagged(roads, kept=True, locked=roads.locked | held),
        planned,
        shapely.union_all(land),
        shapely.union(_paved(gained, 0.0), covered.land()),
        near.changes,
        corridors,
    )


def _outlines(sites: Sites) -> Array:
    """Returns (n, 2) points along the streets round some sites."""
    return shapely.get_coordinates(
        shapely.segmentize(precincts.grounds(sites, precincts.MARGIN), STEP)
    )


def _regrading(roads: Network, differing: Network, crossed: Array) -> Array:
    """Returns which segments may take new heights, given the (n, 2) points of moved barriers."""
    middles = net.midpoints(roads)
    free = any_within(net.midpoints(differing), middles, 2 * STEP)
    free |= any_within(crossed, middles, _CLIMB)
    return np.asarray(
        free | (IS_FAST[roads.road_class] & any_within(crossed, middles, _FAST_CLIMB))
    )


def _exchanged(fabric: Fabric, move: Move, new_sites: Sites) -> Network:
    """Returns a fabric's roads with the drawn ones as they are now, and clear of some new sites."""
    old, new = fabric.network, net.select(move.drawn, move.came)
    # The streets that led round a site stay as ordinary ones, since lots front them.
    round_sites = move.went & _are_of_sites(old, fabric.sites.only(fabric.sites.placed))
    forecourts = _forecourts(new_sites.only(~new_sites.placed))
    anew = net.appended(new, net.select(old, move.went | move.adopted), forecourts)
    anew = np.concatenate([net.midpoints(anew), new_sites.front])
    drawn = net.select(move.drawn, any_within(anew, net.midpoints(move.drawn), 2 * STEP))
    gone = (move.went & ~round_sites) | (~old.locked & _along(old, drawn))
    rest = net.select(net.flagged(old, drawn=old.drawn & ~round_sites), ~gone)
    roads = passes.planarise(net.merge(_dated(drawn, old), forecourts, rest), anew)
    lesser = net.appended(net.select(new, ~IS_FAST[new.road_class]), forecourts)
    roads = _out_of_the_way(roads, lesser, placing.enclosures(new_sites))
    return net.flagged(roads, drawn=roads.drawn & ~_along(roads, forecourts))


def _forecourts(stations: Sites) -> Network:
    """Returns the street along the front of each station."""
    fronts = shapely.linestrings(stations.corners(precincts.MARGIN)[:, :2])
    return precincts.streets(list(fronts), drawn=True)


def _only_in(roads: Network, others: Network) -> Network:
    return net.select(roads, retention.apart(roads, others))


def _highways(roads: Network) -> Network:
    return net.select(roads, roads.road_class == RoadClass.HIGHWAY)


def _paved(roads: Network, margin: float) -> shapely.Geometry:
    """Returns the land that some roads take with their pavements, and a margin in metres."""
    axes = shapely.linestrings(net.segments(roads))
    return shapely.union_all(shapely.buffer(axes, net.corridors(roads) + margin, quad_segs=2))


def _regraded(before: Railways | None, now: Railways | None) -> Array:
    """Returns the (n, 2) nodes of the railways that are not at the height that they had before."""
    if not (before and now):
        return np.empty((0, 2))
    row = KDTree(before.network.points).query(now.network.points)[1]
    return np.asarray(now.network.points[np.abs(now.heights - before.heights[row]) > _SAME_HEIGHT])


def _along(roads: Network, others: Network) -> Array:
    """Returns which segments lie on other roads from end to end, whatever their class and width."""
    if not len(others.ends):
        return np.zeros(len(roads.ends), bool)
    near = Proximity(net.segments(others), 0.0, _SAME_LINE)
    ends = (near.gaps(roads.points)[1] >= 0)[roads.ends].all(axis=1)
    return np.asarray(ends & (near.gaps(net.midpoints(roads))[1] >= 0))


def _are_of_sites(roads: Network, sites: Sites) -> Array:
    """Returns which segments lie where the street round a site, or the one to its front, would."""
    if not len(sites.id):
        return np.zeros(len(roads.ends), bool)
    ways = shapely.linestrings(placing.approaches(sites)[:, [0, -1]])
    own = shapely.union_all([placing.enclosures(sites).boundary, *ways]).buffer(1.0)
    return np.asarray(shapes.within(own, net.midpoints(roads)) & (roads.width == precincts.WIDTH))


def _dated(drawn: Network, old: Network) -> Network:
    """Returns the drawn roads with the age of whichever old road lay in their place."""
    row = Proximity(net.segments(old), 0.0, _SAME_LINE).gaps(net.midpoints(drawn))[1]
    return net.flagged(drawn, built=np.append(old.traits["built"], 0)[row])


def _out_of_the_way(roads: Network, new: Network, enclosed: shapely.Geometry) -> Network:
    """Returns the roads without the generated ones inside a site, or alongside a new road.

    One that others depend on stays, unless it is inside a site.
    """
    middles, movable = net.midpoints(roads), ~(roads.drawn | roads.locked)
    inside = movable & shapes.within(enclosed, middles)
    crowded = np.zeros(len(inside), bool)
    if len(new.ends):
        row = Proximity(net.segments(new), 0.0, _ALONGSIDE).gaps(middles)[1]
        ahead = np.abs((net.vectors(roads) * net.vectors(new)[row]).sum(axis=1))
        crowded = (row >= 0) & (ahead > _PARALLEL * net.lengths(roads) * net.lengths(new)[row])
    crowded &= movable & ~roads.traits["ring"] & (roads.road_class != RoadClass.HIGHWAY)
    if not (inside | crowded).any():
        return roads
    return net.select(roads, passes.connecting(roads, ~(inside | crowded), ~inside))
