"""Turns some new junctions of major roads into roundabouts."""

import numpy as np
from scipy.spatial import KDTree

from ...geometry import keyed_random
from ...geometry.proximity import any_within
from ...model.city import Network
from ...model.road_classes import IS_FAST, RANK
from ...model.settings import Settings
from ...records import Array
from ...roads import directions_of_travel, rings
from ...roads import network as net
from .construction import Works

_RADIUS = 16.0  # m to the middle of the ring
_CHORD = np.radians(20)
_SHORTEST_ARM = 70.0  # m
_SHARPEST = np.radians(55)  # between two arms
_ROOM = 45.0  # m from the middle to any other road, to water, and to what is locked or kept out
_OFF_HIGHWAYS = 220.0  # m, which leaves room for ramps
_STEEPEST = 0.07  # the slope of the land
_DENSITY = (8.0, 150.0)  # people and jobs per hectare; a denser centre has signals instead


def add(roads: Network, works: Works, settings: Settings) -> Network:
    """Returns the roads with roundabouts at a share of the new junctions that have room for one."""
    nodes = _chosen(roads, works, settings)
    if not len(nodes):
        return roads
    chains, tree = net.chains(roads), KDTree(net.midpoints(roads))
    chain, ends = chains.spread(np.arange(len(chains.sizes))), chains.end_nodes()
    sizes, paths = chains.total(net.lengths(roads)), chains.paths()
    gone, added = np.zeros(len(roads.ends), bool), []
    for node in nodes:
        middle, (arms, side) = roads.points[node], np.nonzero(ends == node)
        near = np.array(tree.query_ball_point(middle, _ROOM))
        if sizes[arms].min() < _SHORTEST_ARM or not np.isin(chain[near], arms).all():
            continue
        lines = [roads.points[paths[a][:: 1 - 2 * s]] for a, s in zip(arms, side, strict=True)]
        if made := _built(middle, lines, roads.traits[chains.first_segment[arms]]):
            reach = np.linalg.norm(roads.points[roads.ends[near]] - middle, axis=2).min(axis=1)
            gone[near[reach < _RADIUS + 3]] = True
            added += made
    return net.merge(net.select(roads, ~gone), *added)


def _chosen(roads: Network, works: Works, settings: Settings) -> Array:
    """Returns the rows of the new junctions whose land suits a roundabout, and that draw one."""
    site, degree, fast = works.site, net.degrees(roads), IS_FAST[roads.road_class]
    degree[roads.ends[roads.fixed | fast | ~roads.major]] = 0
    nodes = np.flatnonzero((degree == 3) | (degree == 4))
    points = roads.points[nodes]
    density, key = works.towns.density.sample(points), keyed_random.key(settings.seed, "roundabout")
    fit = keyed_random.uniform_at(key, points) < settings.roundabout_share
    fit &= (density > _DENSITY[0]) & (density < _DENSITY[1]) & (site.slope(points) < _STEEPEST)
    fit &= (site.to_water_or_edge(points) > _ROOM) & (site.to_barrier(points) > _RADIUS + 8)
    fit &= works.zoning.at("street_turn", points) > 0  # a strict grid has none
    if fit.any():
        fit &= ~any_within(net.midpoints(roads)[fast], points, _OFF_HIGHWAYS)
    return np.asarray(nodes[fit])


def _built(middle: Array, arms: list[Array], traits: Array) -> list[Network]:
    """Returns a ring, and the pieces that join each arm to it; or nothing if they are too close.

    Each arm is (n, 2) points that start at the `middle`, and has a row of `traits`.
    """
    joints = []
    for points in arms:
        outside = np.linalg.norm(points - middle, axis=1) >= _RADIUS + 3
        if not (outside[outside.argmax() :][: int(_ROOM / 10)].all() and outside.any()):
            return []
        joints.append(points[outside.argmax()])
    angles = np.angle((np.array(joints) - middle) @ (1, 1j))
    order = np.argsort(angles)
    arcs = np.diff(angles[order], append=angles[order[0]] + 2 * np.pi)
    if arcs.min() < _SHARPEST:
        return []
    counts = np.ceil(arcs / _CHORD).astype(np.int64)
    turns = np.concatenate(
        [a + arc * np.arange(n) / n for a, arc, n in zip(angles[order], arcs, counts, strict=True)]
    )
    points = middle + _RADIUS * np.stack([np.cos(turns), np.sin(turns)], axis=1)
    ring = np.stack([points, np.roll(points, -1, axis=0)], axis=1)
    road_class = traits["road_class"][RANK[traits["road_class"]].argmin()]
    own = net.traits(np.full(len(ring), road_class), width=rings.WIDTH)
    own["ring"], own["heading"] = True, directions_of_travel.encode(ring[:, 1] - ring[:, 0])
    spokes = np.stack([points[np.cumsum(counts) - counts], np.array(joints)[order]], axis=1)
    return [net.from_segments(ring, own), net.from_segments(spokes, traits[order])]
