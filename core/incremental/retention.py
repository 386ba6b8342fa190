"""Which streets and parcels stand through an edit."""

from dataclasses import replace

import numpy as np
import shapely
from scipy.spatial import KDTree

from ..geometry import bins, noding, shapes
from ..geometry.polygons import Polygons
from ..geometry.raster import Raster
from ..geometry.spatial_hash import hashes
from ..model.city import Blocks, Network
from ..model.road_classes import STEP, WIDEST_CORRIDOR
from ..records import Array, concatenate
from ..roads import network as net
from ..roads import passes

_SAME_ROAD = 0.3  # m
_SAME_BLOCK = (1.0, 0.01)  # m between the boxes of two outlines, and the share of their area
_ON_THE_PAVEMENT = 0.7  # m by which a parcel may reach into a road's corridor


def altered(network: Network, other: Network) -> Array:
    """Returns which segments another network does not have exactly."""
    if net.are_alike(network, other):
        return np.zeros(len(network.ends), bool)
    rows = [
        np.column_stack([net.segments(each).reshape(-1, 4), each.road_class, each.width])
        for each in (other, network)
    ]
    first, which = noding.distinct(np.concatenate(rows).view(np.int64))
    return np.asarray(first[which[len(other.ends) :]] >= len(other.ends))


def apart(network: Network, other: Network) -> Array:
    """Returns which segments lie on no road of their class and width in another network."""
    if not len(other.ends) or not len(network.ends):
        return np.ones(len(network.ends), bool)
    if not (result := altered(network, other)).any():
        return np.asarray(result)
    network = net.select(network, result)
    middles, tree = net.midpoints(network), KDTree(net.midpoints(other), balanced_tree=False)
    near = tree.query(middles, [1, 2, 3, 4], distance_upper_bound=2 * STEP)
    found = np.minimum(near[1], len(other.ends) - 1)
    start, step = net.segments(other)[found, 0] - middles[:, None], net.vectors(other)[found]
    along = np.clip(-(start * step).sum(axis=2) / (step**2).sum(axis=2), 0, 1)
    same = np.linalg.norm(start + along[..., None] * step, axis=2) < _SAME_ROAD
    same &= other.road_class[found] == network.road_class[:, None]
    result[result] = ~(same & (other.width[found] == network.width[:, None])).any(axis=1)
    return np.asarray(result)


def streets(
    major: Network, old: Network, regrown: Array, unfit: Array, ruined: Array
) -> tuple[Network, Array]:
    """Returns the old streets that stay, and the middles of those that go outside regrown land.

    The three masks are of the segments of `old`. A street in `regrown` land stays if others depend
    on it, unless it is `unfit`. Even then it stays for the sake of a lock, unless it is `ruined`.
    """
    if not (regrown | unfit).any():
        return old, np.empty((0, 2))
    both = net.welded(major, old)
    theirs = np.ones(len(major.ends), bool)

    def held(needed: Array, usable: Array) -> Array:
        return passes.connecting(both, np.append(theirs, needed), np.append(theirs, usable))

    stays = held(old.locked | ~(regrown | unfit), ~unfit)
    if both.locked.any() and (unfit & ~ruined).any():
        stays |= held(old.locked, ~ruined)
    part = net.components(len(both.points), both.ends.compress(stays, axis=0))[both.ends[:, 0]]
    rooted = (stays & np.isin(part, part[np.append(theirs, old.locked)]))[len(theirs) :]
    return net.select(old, rooted), net.midpoints(old)[~rooted & ~regrown]


def parcels(plots: Polygons, rebuilt: shapely.Geometry, roads: Network) -> tuple[Array, Array]:
    """Returns which parcels lie clear of new roads and of the land to be rebuilt.

    A second mask says which of the other parcels reach beyond that land.
    """
    clear, new = np.ones(len(plots.ring_counts), bool), net.select(roads, ~roads.kept)
    if not len(clear):
        return clear, ~clear
    reached = np.concatenate([shapely.get_coordinates(rebuilt), new.points])
    near = bins.overlapping(bins.of_polygons(plots), *bins.span(reached, 2 * WIDEST_CORRIDOR))
    tested, beyond = shapes.to_shapely(plots[near]), ~clear
    shapely.prepare(rebuilt)
    going = shapely.intersects(rebuilt, tested)
    if len(new.ends) and not going.all():
        lines, reach = shapely.linestrings(net.segments(new)), net.corridors(new) - _ON_THE_PAVEMENT
        going[shapely.STRtree(tested).query(lines, "dwithin", reach)[1]] = True
    clear[near[going]], beyond[near[going]] = False, ~shapely.contains(rebuilt, tested[going])
    return clear, beyond


def blocks(found: Blocks, before: Blocks) -> Blocks:
    """Returns new blocks, in which those that are as before keep their ids and exact outlines."""
    if not len(found.id) or not len(before.id):
        return found

    distance, row = KDTree(bins.of_polygons(before.shapes)).query(bins.of_polygons(found.shapes))
    same = (distance < _SAME_BLOCK[0]) & (before.enclosed[row] == found.enclosed)
    same &= np.abs(before.shapes.areas[row] / found.shapes.areas - 1) < _SAME_BLOCK[1]
    # A street can move within a large block, and leave its box and its area much as they were.
    found = replace(found, id=np.where(same, before.id[row], found.id))
    doubted = np.flatnonzero(same & (hashes(before.shapes)[row] != hashes(found.shapes)))
    old, new = before.shapes[row[doubted]], found.shapes[doubted]
    same[doubted] = _lie_on(old, new) & _lie_on(new, old)
    kept = replace(before.only(row[same]), neighbourhood=found.neighbourhood[same])
    return concatenate([kept, found.only(~same)])


def _lie_on(some: Polygons, others: Polygons) -> Array:
    """Returns whether all corners of each polygon lie on or near the outline of its counterpart.

    Most corners of a large block are the very same in both, and only the rest are measured.
    """
    own, theirs = (hashes(each.owner, each.points) for each in (some, others))
    moved = np.flatnonzero(~np.isin(own, theirs))
    outlines, owner = shapely.boundary(shapes.to_shapely(others)), some.owner[moved]
    away = shapely.distance(outlines[owner], shapely.points(some.points[moved]))
    return np.bincount(owner, away >= _ON_THE_PAVEMENT, len(outlines)) == 0


def region(mask: Raster) -> shapely.Geometry:
    """Returns the land of the marked cells as one shape."""
    return shapes.region_above(mask, 0.5)
