"""Decides where roads may cross a railway, and whether over it, under it or on the level."""

from typing import NamedTuple

import numpy as np
import shapely

from ..geometry.proximity import Proximity, any_within
from ..model.city import UNDERPASS_LAYER, Network
from ..model.railway_standards import CORRIDOR, OVERPASS, PORTAL, UNDERPASS
from ..model.road_classes import IS_FAST, RANK, RoadClass
from ..records import Array
from ..site.survey import Site
from . import network as net

_BESIDE = 7.0  # m from the middle of the line, within which a pavement must suit its height
_ONE_LEVEL = 2.5  # m; a road that would be nearer than this to the rails' height crosses on them
_WIDEST = 13.5  # m from kerb to kerb of a road with a level crossing
_SUNK = 0.04  # m by which such a road lies below the top of the rails
_COVER = 9.0  # m from the rails of a tunnel up to a road
_LONGEST = 4.5  # times the width of the corridor that a road may run within it
_APART = 320.0  # m between two generated crossings
_CUT_BACK = 18.0  # m from the corridor, where a road that may not cross it ends


class Heights(NamedTuple):
    """What the railways ask of the roads that cross them."""

    nodes: Array  # rows
    level: Array  # m; the height of each of those
    flying: Array  # the rows of the segments that are bridges over a railway


def in_the_open(railways: Network) -> Network:
    """Returns the railways without their tunnels, but for the land just behind each portal."""
    tunnel, middles = railways.traits["tunnel"], net.midpoints(railways)
    return net.select(railways, any_within(middles[~tunnel], middles, PORTAL))


def heights(roads: Network, height: Array, site: Site) -> Heights:
    """Returns the heights that roads need at the railways, given the `height` of each node so far.

    Each crossing takes whichever of the three ways is nearest to that. Fast and wide roads never
    cross on the level, and no road does so on a railway's bridge.
    """
    none = np.empty(0, np.int64)
    if site.railways is None:
        return Heights(none, np.empty(0), none)
    lines, reach = site.railways.network, np.zeros(len(height))
    rows = np.flatnonzero(any_within(lines.points, net.midpoints(roads), 50.0))
    rows = rows[_may_cross(net.select(roads, rows), lines)]
    np.maximum.at(reach, roads.ends[rows], net.corridors(roads)[rows, None])
    nodes = np.flatnonzero(reach)
    gap, segment = Proximity(net.segments(lines), _BESIDE, 32.0).gaps(roads.points[nodes])
    nodes, segment = nodes[gap < reach[nodes]], segment[gap < reach[nodes]]
    start, step = net.segments(lines)[segment, 0], net.vectors(lines)[segment]
    share = (((roads.points[nodes] - start) * step).sum(axis=1) / (step**2).sum(axis=1)).clip(0, 1)
    first, second = site.railways.heights[lines.ends[segment]].T
    rails = first + share * (second - first)

    rows = rows[np.isin(roads.ends[rows], nodes).any(axis=1)]
    inner = np.isin(roads.ends[rows], nodes).all(axis=1)
    group = net.components(len(height), roads.ends[rows[inner]])
    level, flying = np.full(len(nodes), np.nan), [none]
    for own in (group[nodes] == number for number in np.unique(group[nodes])):
        crossing = rows[np.isin(roads.ends[rows], nodes[own]).any(axis=1)]
        rise, under = height[nodes[own]] - rails[own], lines.traits[segment[own]]
        apart = IS_FAST[roads.road_class[crossing]] | (roads.width[crossing] > _WIDEST)
        apart = apart.any() or under["bridge"].any() or under["tunnel"].any()
        dry = site.shore.sample(roads.points[nodes[own]]) > 0
        water = site.water_level.at(roads.points[nodes[own]])
        has_room = (rails[own] - UNDERPASS > water + 1).all() and dry.all()
        is_level = not apart and abs(rise.mean()) < _ONE_LEVEL
        is_under = rise.mean() < -_ONE_LEVEL / 2 and (has_room or rise.max() < -UNDERPASS)
        if roads.traits["mapped"][crossing].all() and under["mapped"].all():  # as the map has it
            above = np.sign(roads.traits["layer"][crossing].mean() - under["layer"].mean())
            if above or not apart:
                is_level, is_under = above == 0, above < 0
        if is_level:
            level[own] = rails[own] - _SUNK
        elif is_under:
            level[own] = rails[own].min() - UNDERPASS if rise.max() > -UNDERPASS else np.nan
        else:
            least = _COVER if under["tunnel"].all() else OVERPASS
            level[own] = rails[own].max() + least if rise.min() < least else np.nan
            flying += [] if under["tunnel"].all() else [crossing]
    return Heights(nodes[~np.isnan(level)], level[~np.isnan(level)], np.concatenate(flying))


def _may_cross(roads: Network, lines: Network) -> Array:
    """Returns which segments near a railway count. A mapped one may run close beside it."""
    mapped = roads.traits["mapped"]
    if not mapped.any():
        return ~mapped
    open_roads, open_lines = (
        net.select(each, each.traits["layer"] >= UNDERPASS_LAYER) for each in (roads, lines)
    )
    ways, tracks = (shapely.linestrings(net.segments(each)) for each in (open_roads, open_lines))
    way, track = shapely.STRtree(tracks).query(ways, "intersects")
    points = shapely.get_coordinates(shapely.intersection(ways[way], tracks[track]))
    return np.asarray(~mapped | any_within(points, net.midpoints(roads), CORRIDOR + _BESIDE))


def thinned(roads: Network, site: Site) -> Network:
    """Cuts back the new roads that reach a railway, but for a few that go straight across it.

    Drawn and kept roads stay, and so do highways. Then the more important roads come first.
    """
    if site.railways is None:
        return roads
    middles = net.midpoints(roads)
    gap = site.railway.sample(middles) - net.corridors(roads)
    rows = np.flatnonzero(gap < _CUT_BACK)
    near, gap, middles = net.select(roads, rows), gap[rows], middles[rows]
    held = near.fixed | (near.road_class == RoadClass.HIGHWAY)
    group = net.components(len(near.points), near.ends[gap < 0])[near.ends[:, 0]]
    lines = shapely.multilinestrings(net.segments(site.railways.network))
    across = shapely.intersects(lines, shapely.linestrings(net.segments(near)))
    plain = (net.degrees(roads)[roads.ends[rows]] == 2) | (
        site.railway.sample(net.segments(near)) > 4
    )
    groups = [np.flatnonzero((group == n) & (gap < 0)) for n in np.unique(group[gap < 0])]
    groups.sort(key=lambda own: (not held[own].any(), RANK[near.road_class[own]].min(), len(own)))

    dropped, crossings = np.zeros(len(roads.ends), bool), np.empty((0, 2))
    for own in groups:
        place, width = middles[own].mean(axis=0), CORRIDOR + net.corridors(near)[own].max()
        fit = across[own].any() and plain[own].all()
        fit = fit and net.lengths(near)[own].sum() < _LONGEST * width
        if held[own].all() or (fit and not any_within(crossings, place[None], _APART)[0]):
            crossings = np.vstack([crossings, place])
        else:
            dropped[rows[any_within(middles[own], middles, _CUT_BACK) & ~held]] = True
    return net.select(roads, ~dropped)
