"""Named clean-up passes. Each takes a network and returns a better one."""

import numpy as np
from scipy.cluster.hierarchy import DisjointSet

from ..city import Network, RoadClass
from ..geometry import bins
from ..geometry.kernel import kernel
from ..records import Array
from . import network as net
from .classes import STEP

_TOUCHING = 0.2  # m; roads this near each other meet
_SHARPEST = np.radians(22)  # between two arms of a junction


def planarise(network: Network) -> Network:
    """Put a junction wherever two roads cross or touch."""
    for _ in range(
        6 if len(network.ends) else 0
    ):  # a cut moves a road by a hair, which can make a new touch
        network = _weld(network)
        segment, point = _meetings(network)
        if not len(segment):
            break
        network = _cut(network, segment, point)
    return network


def contract_short_edges(network: Network, shortest: float) -> Network:
    """Make one junction of two that nearly coincide."""
    if not len(network.ends):
        return network
    chains = net.chains(network)
    between_junctions = (net.degrees(network)[chains.end_nodes()] > 2).all(axis=1)
    short = chains.spread(between_junctions & (chains.total(net.lengths(network)) < shortest))
    short &= ~network.fixed
    group = net.components(len(network.points), network.ends[short])
    # The junction stays on the most important road.
    rank = np.zeros(len(network.points))
    np.add.at(
        rank,
        network.ends,
        (10.0**-network.road_class + 10 * network.fixed + 100 * network.locked)[:, None],
    )
    order = np.lexsort((-rank, group))
    leader = order[np.unique(group[order], return_index=True)[1]]
    return net.moved(network, network.points[leader[group]])


def drop_acute_arms(network: Network, droppable: RoadClass) -> Network:
    """Of two roads that leave a junction almost together, drop the lesser."""
    if not len(network.ends):
        return network
    chains = net.chains(network)
    node = chains.end_nodes().ravel()
    away = network.points[chains.end_nodes(inward=2).ravel()] - network.points[node]
    angle = np.arctan2(away[:, 1], away[:, 0])
    order = np.lexsort((angle, node))
    after = np.arange(1, len(order) + 1)
    last = np.append(np.diff(node[order]) != 0, True)
    after[last] = np.flatnonzero(np.roll(last, 1))
    one, other = order, order[after]
    acute = (one != other) & ((angle[other] - angle[one]) % (2 * np.pi) < _SHARPEST)
    road_class = network.road_class[chains.first_segment]
    road_class = np.where(chains.total(network.fixed) > 0, -1, road_class)
    expendable = road_class * 1e6 - chains.total(net.lengths(network))
    one, other = one[acute] // 2, other[acute] // 2
    dropped = np.zeros(len(chains.sizes), bool)
    dropped[np.where(expendable[one] > expendable[other], one, other)] = True
    return net.select(network, ~chains.spread(dropped & (road_class >= droppable)))


def drop_stubs(network: Network, shortest: float, droppable: RoadClass) -> Network:
    """Drop dead ends too short to serve a parcel."""
    if not len(network.ends):
        return network
    chains = net.chains(network)
    degree = np.sort(net.degrees(network)[chains.end_nodes()], axis=1)
    stub = (
        (degree[:, 0] == 1) & (degree[:, 1] > 2) & (chains.total(net.lengths(network)) < shortest)
    )
    return net.select(
        network, ~chains.spread(stub) | (network.road_class < droppable) | network.fixed
    )


def drop_trespassers(network: Network, local: Array) -> Network:
    """Drop the `local` roads that meet a highway or a ramp, back to their last junction."""
    fast = np.zeros(len(network.points), bool)
    fast[network.ends[network.road_class <= RoadClass.RAMP]] = True
    meeting = local & fast[network.ends].any(axis=1)
    if not meeting.any():
        return network
    chains = net.chains(network)
    return net.select(network, ~(local & chains.spread(chains.total(meeting) > 0)))


def drop_islands(network: Network, rooted: Array) -> Network:
    """Drop whatever is not connected to a rooted segment."""
    group = net.components(len(network.points), network.ends)[network.ends[:, 0]]
    return net.select(network, np.isin(group, group[rooted]))


def trim_tails(network: Network, needed: Array) -> Network:
    """Shorten each dead end back to its last needed segment."""
    return net.select(network, untrimmed(network, needed, np.ones_like(needed)))


def untrimmed(network: Network, needed: Array, present: Array) -> Array:
    """Which of the present segments `trim_tails` leaves."""
    keep = present.copy()
    degree = np.bincount(network.ends[present].ravel(), minlength=len(network.points))
    spare = np.flatnonzero(present & ~needed)
    while (loose := (degree[network.ends[spare]] == 1).any(axis=1)).any():
        keep[spare[loose]] = False
        np.subtract.at(degree, network.ends[spare[loose]].ravel(), 1)
        spare = spare[~loose]
    return keep


def without_detours(network: Network, needed: Array, usable: Array) -> Array:
    """The needed segments, and the shortest usable stretches that connect something."""
    part = net.components(len(network.points), network.ends[needed])
    chains = net.chains(network, np.where(needed, 2, usable))
    kept = needed[chains.first_segment]
    spare = np.flatnonzero(~kept & usable[chains.first_segment])
    spare = spare[np.argsort(chains.sizes[spare], kind="stable")]
    pairs = part[chains.end_nodes()[spare]]
    joined = DisjointSet(pairs.ravel().tolist())
    kept[spare] = [joined.merge(*pair) for pair in pairs.tolist()]
    return chains.spread(kept)


def connecting(network: Network, needed: Array, usable: Array) -> Array:
    """The needed segments, and the fewest usable ones that hold them together."""
    return untrimmed(network, needed, without_detours(network, needed, usable))


def _weld(network: Network) -> Network:
    points = network.points
    boxes = np.hstack([points - _TOUCHING, points + _TOUCHING])
    pairs = bins.pairs(bins.of_boxes(boxes, 4 * STEP), boxes)
    pairs = pairs[np.hypot(*(points[pairs[:, 0]] - points[pairs[:, 1]]).T) <= 1.5 * _TOUCHING]
    if not len(pairs):
        return network
    group = net.components(len(network.points), pairs)
    old = np.zeros(len(group), bool)
    old[network.ends[network.kept]] = True
    order = np.lexsort((~old, group))
    leader = order[np.unique(group[order], return_index=True)[1]]
    return net.moved(network, network.points[leader[group]])


def _meetings(network: Network) -> tuple[Array, Array]:
    """Segments, and the points within them at which another crosses or ends."""
    segments, vectors = net.segments(network), net.vectors(network)
    boxes = bins.around(segments, _TOUCHING)
    pairs = bins.pairs(bins.of_boxes(boxes, 4 * STEP), boxes)
    pairs = pairs[_may_meet(segments, network.ends, pairs)]
    # Both ways round: where each end of the other segment lies, seen from the one.
    one, other = pairs.T, pairs.T[::-1]
    size = net.lengths(network)[one][..., None]
    x, y = np.moveaxis(segments[other] - segments[one, :1], -1, 0)
    dx, dy = np.moveaxis(vectors[one], -1, 0)[..., None] / size
    along, side = x * dx + y * dy, y * dx - x * dy
    nodes, own = network.ends[other], network.ends[one]
    shared = (nodes == own[..., :1]) | (nodes == own[..., 1:])
    touch = ~shared & (np.abs(side) < _TOUCHING) & (along > 0) & (along < size)
    crossing = (side[..., 0] * side[..., 1] < 0).all(axis=0) & ~(touch | shared).any(axis=(0, 2))
    before, after = side[0, crossing].T
    crossed = other[0, crossing]
    point = segments[crossed, 0] + (before / (before - after))[:, None] * vectors[crossed]
    return (
        np.concatenate([one[np.nonzero(touch)[:2]], one[0, crossing], crossed]),
        np.concatenate([network.points[nodes[touch]], point, point]),
    )


@kernel
def _may_meet(segments: Array, ends: Array, pairs: Array) -> Array:
    """False for the most common pairs: two segments that carry each other on."""
    found = np.ones(len(pairs), np.bool_)
    for row in range(len(pairs)):
        i, j = pairs[row, 0], pairs[row, 1]
        for one in range(2):
            for other in range(2):
                if ends[i, one] == ends[j, other]:
                    x, y = segments[i, one, 0], segments[i, one, 1]
                    ax, ay = segments[i, 1 - one, 0] - x, segments[i, 1 - one, 1] - y
                    bx, by = segments[j, 1 - other, 0] - x, segments[j, 1 - other, 1] - y
                    found[row] = ax * bx + ay * by > 0
    return found


def _cut(network: Network, segment: Array, point: Array) -> Network:
    segments, every = net.segments(network), np.arange(len(network.ends))
    owner = np.concatenate([every, segment, every])
    points = np.concatenate([segments[:, 0], point, segments[:, 1]])
    order = np.lexsort((np.linalg.norm(points - segments[owner, 0], axis=1), owner))
    owner, points = owner[order], points[order]
    same = owner[1:] == owner[:-1]
    pieces = np.stack([points[:-1][same], points[1:][same]], axis=1)
    return net.from_segments(pieces, network.traits[owner[1:][same]])
