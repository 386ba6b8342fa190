"""The height of roads: close to the land, smooth, never too steep, and clear of what they cross."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from ..geometry import bins, keyed_random
from ..geometry.proximity import any_within
from ..geometry.ragged import offsets
from ..model.city import UNDERPASS_LAYER, Network, Roads
from ..model.road_classes import EASING, STEEPEST, RoadClass
from ..records import Array
from ..runtime.cache import Slot
from ..runtime.kernel import kernel
from ..site.survey import Site
from . import crossings, directions_of_travel, overpasses, rail_crossings, relaxation
from . import network as net

_JUNCTION_GRADE = 0.10  # next to a junction, so that the roads meet in nearly one plane
_FREEBOARD = 1.0  # m from water up to a road on its bank
_BRIDGE_CLEARANCE = 5.0  # m from water up to a deck
_ARCH = 0.05  # grade at which a deck rises to its clearance
_HEADROOM = 6.5  # m from one road's surface up to that of the road over it
_LEAST_HEADROOM = 4.5  # m between those surfaces, where the grades leave no more
_HIGHEST_EMBANKMENT = 8.0  # m; a major road higher above the ground is a viaduct
_DEEPEST_CUTTING = 10.0  # m; a major road deeper under the ground is in a tunnel
_SHORTEST_TUNNEL = 50.0  # m
_HIGHEST_LIFT = 25.0  # m that a road leaves the ground to start a climb; the rest is cutting
_APPROACH = 260.0  # m over which a highway rises to pass over a road
_RAMP_RUN = 18.0  # m of road for each metre that it rises or falls to cross a railway
_LOCKED_WITHIN = 8.0  # m of a lock; roads further out give way to those that join them
_MERGING = 17.0  # m from a highway's middle within which a ramp shares its height
_FORK = 50.0  # m from its end, within which a mapped ramp does so
_STEEPEST_WALK = 0.35  # a mapped walk may be far steeper than any road that is planned
_PROFILES = Slot["Profile"](room=2)  # of the major roads before and after they grow


@dataclass(frozen=True)
class Profile:
    """A network with heights. It has the segments it was given, but two nodes at a crossing."""

    network: Network
    heights: Array  # m, of each node
    bridge: Array  # which segments stand clear of the ground

    @property
    def joinable(self) -> Array:
        """Which segments another road may meet: those on the ground, but for generated rings."""
        roundabout = self.network.traits["ring"] & ~self.network.drawn
        return np.asarray(
            ~self.bridge & ~self.network.remote & ~self.network.traits["tunnel"] & ~roundabout
        )


def of(network: Network, site: Site, before: Roads | None = None) -> Profile:
    """Returns the heights and bridges of a network.

    Locked segments keep the heights that they had in the roads `before`. Two roads that cannot get
    apart in height, as beside a ramp or under a lock, meet in a junction.
    """
    if not len(network.ends):
        return Profile(network, np.empty(0), np.empty(0, bool))
    level: list[int] = []
    layered = overpasses.separate(network, site.meetings)
    if len(layered.nodes):
        cramped = overpasses.are_too_close(
            layered.nodes, _links(layered.network)[1], _LEAST_HEADROOM
        )
        level += layered.nodes[cramped, 0].tolist()
    while True:
        layered = overpasses.separate(network, site.meetings, level)
        crossed = crossings.separate(layered.network, level)
        found = _of_separated(crossed, layered.nodes, site, before)
        pairs = np.concatenate([crossed.nodes, layered.nodes])
        gaps = np.abs(found.heights[pairs] @ (1, -1))
        if not (gaps < _LEAST_HEADROOM).any():
            return found
        level += pairs[gaps < _LEAST_HEADROOM, 0].tolist()


def _of_separated(
    crossed: crossings.Crossings, layered: Array, site: Site, before: Roads | None
) -> Profile:
    """Returns the profile. `layered` are the pairs of nodes that a map puts over each other."""
    network = crossed.network
    ground, shore, edge = (r.sample(network.points) for r in (site.height, site.shore, site.edge))
    dry = np.minimum(shore, edge)
    arch = np.clip(-shore * _ARCH, 0, _BRIDGE_CLEARANCE)
    lowest = np.where(shore < 60, site.water_level.at(network.points) + _FREEBOARD + arch, -np.inf)
    wanted, follow = np.maximum(ground, lowest), _weights(network, dry)
    if network.drawn.any() and not network.drawn.all():  # drawn roads settle first, alone
        drawn, nodes = net.part(network, network.drawn)
        wanted[nodes] = fitted(drawn, wanted[nodes], follow[nodes], lowest[nodes])
        follow[nodes] *= 10
    pinned, level = _pinned(network, site, before)
    wanted[pinned], follow[pinned] = level, 1e4
    springs, rises = _links(network)
    height = _fitted(springs, rises, wanted, follow, lowest)
    asked = rail_crossings.heights(network, height, site)
    flying = np.isin(np.arange(len(network.ends)), asked.flying)
    if (free := ~np.isin(asked.nodes, pinned)).any():
        nodes = asked.nodes[free]
        wanted[nodes], follow[nodes] = asked.level[free], 1e4
        pinned, level = np.append(pinned, nodes), np.append(level, asked.level[free])
        _ramp_up(network, nodes, wanted, height)
        wanted[pinned] = level
        height = _fitted(springs, rises, wanted, follow, lowest)
    if len(crossed.nodes):
        upper, lower = crossed.stacked(height)
        flying[np.concatenate(crossed.spans(upper, lower))] = True
        wanted[lower], wanted[upper] = (
            height[lower],
            np.maximum(height[upper], height[lower] + _HEADROOM),
        )
        _approach(network, crossed.nodes.ravel(), wanted, height)
        follow[crossed.nodes] *= 1e3
        height = _fitted(springs, rises, wanted, follow, lowest)
        for _ in range(6):  # lifting one road can lift the other, through a short ramp
            lowest[upper] = height[lower] + _HEADROOM
            if (height[upper] >= lowest[upper]).all():
                break
            height = _lifted(height, lowest, rises)

    if network.traits["layer"].any():
        afloat = np.where(shore < 0, lowest, -np.inf)
        height = overpasses.stacked(network, layered, (height, ground, afloat), rises, _below)
        flying |= overpasses.bridges(network, layered)
    height = _held(height, pinned, level, rises) if len(pinned) else height
    return _with_structures(network, height, height - ground, dry, flying)


def _weights(network: Network, dry: Array) -> Array:
    """Returns how closely each node follows the land: hardly at all over water or a valley."""
    length = np.bincount(network.ends.ravel(), np.repeat(net.lengths(network) / 2, 2))
    return np.asarray(length * np.where((dry > 0) & ~overpasses.off_the_ground(network), 1, 1e-4))


def _with_structures(
    network: Network, height: Array, fill: Array, dry: Array, flying: Array
) -> Profile:
    """Finds the bridges and tunnels, besides the segments that are `flying` over something.

    `fill` is the metres from the land up to each node, and `dry` those from it to any water.
    """
    start, end = network.ends.T
    wet = np.minimum(dry[start], dry[end]) < 0.4 * net.corridors(network)
    aloft = np.minimum(fill[start], fill[end]) > _HIGHEST_EMBANKMENT
    bridge = flying | ((wet | aloft) & network.major)
    bridge = np.where(network.locked, network.traits["bridge"], bridge)
    buried = (np.maximum(fill[start], fill[end]) < -_DEEPEST_CUTTING) & ~bridge
    network = with_tunnels(network, buried)
    if (mapped := network.traits["layer"] < UNDERPASS_LAYER).any():
        network = net.flagged(network, tunnel=network.traits["tunnel"] | mapped)
    return Profile(network, height, bridge & ~mapped)


def _held(height: Array, pinned: Array, level: Array, rises: sparse.csr_array) -> Array:
    """Returns the heights with the `pinned` nodes at their `level`, and the rest within reach."""
    far = np.full(len(height), np.abs(height).max() + 1e3)
    ceiling, floor = far.copy(), far.copy()
    ceiling[pinned], floor[pinned] = level, -level
    height = np.minimum(np.maximum(height, -_below(floor, rises)), _below(ceiling, rises))
    height[pinned] = level
    return height


def with_tunnels(network: Network, buried: Array) -> Network:
    """Flags the tunnels: long stretches of major road that are `buried`, and have no junction."""
    if not (buried.any() or network.traits["tunnel"].any()):
        return network
    buried = buried & network.major & (net.degrees(network)[network.ends] == 2).all(axis=1)
    stretch = net.components(len(network.points), network.ends[buried])[network.ends[:, 0]]
    long = np.bincount(stretch, net.lengths(network) * buried)[stretch] >= _SHORTEST_TUNNEL
    return net.flagged(
        network, tunnel=np.where(network.locked, network.traits["tunnel"], buried & long)
    )


def cached(major: Network, site: Site) -> Profile:
    """Returns the profile of the major roads, from the cache if they are as they were.

    Its arrays are read-only.
    """
    same = site.height, site.railways
    return site.cache.get(_PROFILES, lambda: of(major, site), same=same, equal=major)


def _ramp_up(network: Network, crossings: Array, wanted: Array, height: Array) -> None:
    """Changes `wanted` to lead all roads gently from their `height` to that of a rail crossing."""
    rows = any_within(network.points[crossings], net.midpoints(network), _APPROACH)
    near, nodes = net.part(network, rows)
    graph = sparse.csr_matrix((net.lengths(near), near.ends.T), (len(nodes),) * 2)
    sources = np.flatnonzero(np.isin(nodes, crossings))
    away, _, source = dijkstra(graph, False, sources, True, min_only=True)
    lift = (wanted - height)[nodes[np.maximum(source, 0)]]
    share = np.minimum(away / (_RAMP_RUN * np.abs(lift) + 30).clip(max=_APPROACH), 1)
    wanted[nodes] += lift * np.cos(np.pi / 2 * share) ** 2 * (away > 0)


def _approach(network: Network, crossings: Array, wanted: Array, height: Array) -> None:
    """Changes `wanted` to lead each highway from its `height` to that of its nearest crossing."""
    fast, nodes = net.part(network, network.road_class == RoadClass.HIGHWAY)
    sources = np.flatnonzero(np.isin(nodes, crossings))
    if len(sources):
        graph = sparse.csr_matrix((net.lengths(fast), fast.ends.T), (len(nodes),) * 2)
        away, _, source = dijkstra(graph, False, sources, True, min_only=True)
        lift = (wanted - height)[nodes[np.maximum(source, 0)]]
        ease = np.cos(np.pi / 2 * np.minimum(away / _APPROACH, 1)) ** 2
        wanted[nodes] = height[nodes] + lift * ease


def _pinned(network: Network, site: Site, before: Roads | None) -> tuple[Array, Array]:
    """Returns the nodes under a lock, and the heights that they had before."""
    if before is None or not network.locked.any():
        return np.empty(0, np.int64), np.empty(0)
    under = network.locked & (site.locked.sample(net.midpoints(network)) < _LOCKED_WITHIN)
    ends = network.ends[under]
    near = bins.overlapping(
        bins.of_runs(before.points, before.bounds), *bins.span(network.points[ends], 1)
    )
    steps = before.only(near).steps[0]
    steps = np.concatenate([steps, steps[:, ::-1]])
    distance, step = KDTree(steps[..., :2].reshape(-1, 4)).query(
        network.points[ends].reshape(-1, 4)
    )
    same = distance < 1e-6
    return ends[same].ravel(), steps[step[same], :, 2].ravel()


def locked_ends(network: Network, site: Site, before: Roads | None) -> Array:
    """Returns a mask of the nodes under a lock at which one of the roads `before` ended.

    A locked road must still end there, or one that is built on from it would change its id.
    """
    found = np.zeros(len(network.points), bool)
    if before is not None and network.locked.any():
        nodes = np.unique(network.ends[network.locked])
        nodes = nodes[site.locked.sample(network.points[nodes]) < 0]
        ends = before.points[np.append(before.bounds[:-1], before.bounds[1:] - 1)]
        found[nodes] = np.isin(network.points[nodes] @ (1, 1j), ends[:, :2] @ (1, 1j))
    return found


def kinds(network: Network, bridge: Array) -> Array:
    """Returns a number for each segment that tells its class, width, use and structure."""
    kind = 4 * network.road_class + 2 * network.traits["tunnel"] + bridge
    return np.asarray(100 * (kind + 128 * network.usage) + network.width)


def as_roads(profile: Profile, cut: Array | None = None) -> tuple[Roads, net.Chains]:
    """Returns whole roads with their heights and ids, and the chain of segments of each.

    A road ends at a junction, at a node that `cut` flags, and where its kind changes.
    """
    network = profile.network
    chains = net.chains(network, kinds(network, profile.bridge), cut)
    traits, ends = network.traits[chains.first_segment], network.points[chains.end_nodes()]
    # Two roads may share both junctions, but not the first step from one.
    steps = network.points[chains.end_nodes(inward=1)]
    ages = np.where(network.traits["built"] > 0, network.traits["built"], np.inf)[chains.segments]
    roads = Roads(
        points=np.column_stack([network.points, profile.heights.round(2)]).take(chains.nodes, 0),
        sizes=chains.sizes + 1,
        id=keyed_random.ids_at(
            keyed_random.key(0, "road"), np.concatenate([ends, steps], 1).reshape(-1, 8)
        ),
        junctions=_junctions(profile, chains.end_nodes()),
        road_class=traits["road_class"].astype(np.int64),
        width=traits["width"].astype(float),
        bridge=profile.bridge[chains.first_segment],
        turning=traits["turning"].copy(),
        built=np.nan_to_num(np.minimum.reduceat(ages, offsets(chains.sizes)[:-1]), posinf=0),
        one_way=directions_of_travel.along(traits["heading"], steps[:, 0] - ends[:, 0]),
        tunnel=traits["tunnel"].copy(),
        tram=traits["tram"].copy(),
        ring=traits["ring"].copy(),
        section=traits["section"].copy(),
        paving=traits["paving"].copy(),
    )
    return roads, chains


def _junctions(profile: Profile, nodes: Array) -> Array:
    """Returns an id for each node, made from its place.

    Where roads end both on a bridge and under it, the upper ends get another.
    """
    places, height = profile.network.points[nodes], profile.heights[nodes]
    ids = keyed_random.ids_at(keyed_random.key(0, "junction"), places)
    distinct, own = np.unique(ids.ravel(), return_inverse=True)
    lowest = np.full(len(distinct), np.inf)
    np.minimum.at(lowest, own, height.ravel())
    upper = height > lowest[own].reshape(height.shape)
    ids[upper] = keyed_random.ids_at(keyed_random.key(0, "upper junction"), places[upper])
    return ids


def _links(network: Network) -> tuple[sparse.csr_array, sparse.csr_array]:
    """Returns how stiffly neighbouring nodes keep one height, and the metres that they may differ.

    Both are symmetric (nodes, nodes) matrices.
    """
    length, road_class = net.lengths(network), network.road_class
    at_junction = np.maximum(*net.degrees(network)[network.ends.T]) > 2
    at_junction |= network.traits["turning"]
    stiffness = (EASING[road_class] * np.where(at_junction, 1.6, 1)) ** 2 / length
    mapped = network.traits["mapped"]
    steepest = np.where(network.drawn & ~mapped, STEEPEST.max(), STEEPEST[road_class])
    steepest[mapped & (road_class == RoadClass.PEDESTRIAN)] = _STEEPEST_WALK
    rise = np.minimum(steepest, np.where(at_junction, _JUNCTION_GRADE, 1) + network.drawn) * length

    ties = _merging(network)
    pairs = np.concatenate([network.ends, ties], dtype=np.int32)
    # Each link is listed from both of its ends, sorted by node.
    count, numbers = len(network.points), np.arange(pairs.size + 1, dtype=np.int32)
    table = sparse.csc_array((numbers[1:], pairs.ravel(), numbers), (count, pairs.size)).tocsr()
    starts, arms = table.indptr, table.indices
    others, link = pairs.ravel().take(arms ^ 1), arms >> 1
    springs, rises = (
        sparse.csr_array(
            (np.append(own, [tie] * len(ties)).take(link), others, starts), (count,) * 2
        )
        for own, tie in ((stiffness, 500.0), (rise, 0.25))
    )
    return springs, rises


def _merging(network: Network) -> Array:
    """Returns (n, 2) pairs of a ramp's node and the highway's node beside it."""
    kind = network.traits["road_class"]
    highway = np.unique(network.ends.compress(kind == RoadClass.HIGHWAY, axis=0))
    ramp = np.setdiff1d(network.ends.compress(kind == RoadClass.RAMP, axis=0), highway)
    distance, nearest = KDTree(network.points[highway]).query(network.points[ramp])
    pairs = np.stack([ramp[distance < _MERGING], highway[nearest[distance < _MERGING]]], axis=1)
    if network.traits["mapped"].any():  # such a ramp can climb beside its highway, and cross it
        forks = np.intersect1d(network.ends[kind == RoadClass.RAMP], highway)
        mapped = np.isin(pairs[:, 0], network.ends[network.traits["mapped"]])
        pairs = pairs[
            ~mapped | any_within(network.points[forks], network.points[pairs[:, 0]], _FORK)
        ]
        pairs = pairs[
            (np.diff(np.stack(overpasses.layers(network))[:, pairs]) == 0).all(axis=(0, 2))
        ]
    return pairs


def fitted(network: Network, wanted: Array, weight: Array, lowest: Array) -> Array:
    """Returns a height for each node that is near the `wanted` one, and never below the `lowest`.

    `weight` is the metres of road for which a node stands, or more if it matters more.
    """
    return _fitted(*_links(network), wanted, weight, lowest)


def _fitted(
    springs: sparse.csr_array, rises: sparse.csr_array, wanted: Array, weight: Array, lowest: Array
) -> Array:
    """Returns heights that are a least-squares fit between the wanted ones and a straight grade.

    Where that is too steep, the difference is shared between cut and fill.
    """
    smooth = relaxation.solve(springs, weight, wanted)
    cut, fill = _below(smooth, rises), -_below(-smooth, rises)
    return _lifted(np.minimum((cut + fill) / 2, cut + _HIGHEST_LIFT), lowest, rises)


def _lifted(height: Array, lowest: Array, rises: sparse.csr_array) -> Array:
    """Returns the heights, raised to `lowest` at each node and around it as the rises require."""
    return np.maximum(height, -_below(-np.maximum(lowest, height.min()), rises))


def _below(limits: Array, rises: sparse.csr_array) -> Array:
    """Returns the highest profile that stays under a limit at each node and within the rises."""
    return _relaxed(limits.astype(float), rises.indptr, rises.indices, rises.data.copy())


@kernel
def _relaxed(height: Array, starts: Array, others: Array, rises: Array) -> Array:
    """Lowers `height` in place: each node that was lowered lowers its neighbours in turn.

    On hilly land it is 30 times as fast as scipy's `dijkstra` for 300 nodes, and 70 times for
    100,000.
    """
    queue, waiting = np.arange(len(height)), np.ones(len(height), np.bool_)
    taken, added = 0, len(height)
    while taken < added:
        node, taken = queue[taken if taken < len(queue) else taken % len(queue)], taken + 1
        waiting[node] = False
        for link in range(starts[node], starts[node + 1]):
            other = others[link]
            if height[node] + rises[link] < height[other]:
                height[other] = height[node] + rises[link]
                if not waiting[other]:
                    queue[added % len(queue)], waiting[other], added = other, True, added + 1
    return height
