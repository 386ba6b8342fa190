"""Diamond interchanges where a major road crosses a highway, and cloverleafs where two do."""

from collections.abc import Callable, Iterator

import numpy as np
import shapely
from scipy.spatial import KDTree

from ...geometry.ragged import offsets
from ...geometry.raster import Raster
from ...model.city import Network
from ...model.road_classes import STEP, RoadClass
from ...records import Array
from ...roads import network as net
from ...roads import passes
from ...site.survey import Site

_RAMP = (110.0, 210.0)  # m along the highway, at the least and the most
_TERMINAL = 46.0  # m from the highway's middle to where a ramp meets the other road
_STEEPEST = 0.09  # the land's grade between a ramp's ends
# The radius of a cloverleaf's loops and the reach of its outer ramps, in metres, largest first.
_LEAVES = ((60.0, 310.0), (42.0, 220.0), (0.0, 130.0))
_SKEW = 0.55  # the cosine between two highways beyond which no cloverleaf fits
_APART = 600.0  # m between two interchanges that serve the same town


def add(roads: Network, site: Site, growable: Raster) -> Network:
    """Returns the roads with ramps at the highway crossings in `growable` cells that have none."""
    if not growable.at(net.select(roads, roads.road_class == RoadClass.HIGHWAY).points).any():
        return roads
    old = KDTree(roads.points[roads.ends[(roads.road_class == RoadClass.RAMP) & roads.kept, 0]])

    def served(point: Array) -> bool:
        return bool(old.query(point)[0] < 1.5 * _TERMINAL)

    def wanted(point: Array) -> bool:
        return bool(growable.at(point) and site.locked.at(point) > 0 and not served(point))

    roads = _with_cloverleafs(roads, site, growable)
    roads = passes.planarise(net.merge(roads, *_extensions(roads, site, wanted)))
    tree = _obstacles(roads)
    remote = shapely.STRtree(shapely.linestrings(net.segments(roads)[roads.remote]))
    local = roads.road_class != RoadClass.HIGHWAY
    town = net.components(len(roads.points), roads.ends[local])
    meetings = _meetings(roads)
    ramps, built = [], [node for node in meetings if served(roads.points[node])]
    for node, (highway, others) in meetings.items():
        near = [
            other
            for other in built
            if np.linalg.norm(roads.points[other] - roads.points[node]) < _APART
        ]
        if len(others) != 2 or town[node] in town[near] or not wanted(roads.points[node]):
            continue
        paths = (_ramp(along, across) for along in highway for across in others)
        fitting = [path for path in paths if path is not None and _is_clear(path, tree, site)]
        fitting = [
            path
            for path in fitting
            if not remote.query(shapely.points(path[[0, -1]]), "dwithin", 1.5 * _TERMINAL).size
        ]
        if fitting:
            built.append(node)
            ramps += [net.from_path(path, RoadClass.RAMP) for path in fitting]
    return passes.planarise(net.merge(roads, *ramps))


def _with_cloverleafs(roads: Network, site: Site, growable: Raster) -> Network:
    found, ramps = _highway_crossings(roads), []
    if not found:
        return roads
    tree = _obstacles(roads)
    for arms in found:
        if growable.at(arms[0][0]) and site.locked.at(arms[0][0]) > 0:
            for one, other in zip(arms, arms[1:] + arms[:1], strict=True):
                tries = (_leaf(one, other, *size) for size in _LEAVES)
                clear = (t for t in tries if t and all(_is_clear(p, tree, site, 2) for p in t))
                ramps += [net.from_path(path, RoadClass.RAMP) for path in next(clear, [])]
    return passes.planarise(net.merge(roads, *ramps))


def _obstacles(roads: Network) -> shapely.STRtree:
    return shapely.STRtree(net.chains(roads).lines(roads))


def _arms(roads: Network, chains: net.Chains) -> Iterator[tuple[int, int, Array]]:
    """Yields each chain that leaves a node of a highway: that node, its class, and its points."""
    classes, ends, bounds = roads.road_class, chains.end_nodes(), offsets(chains.sizes + 1)
    fast, first = np.isin(ends, roads.ends[classes == RoadClass.HIGHWAY]), chains.first_segment
    for chain, end in np.argwhere(fast).tolist():
        path = roads.points[chains.nodes[bounds[chain] : bounds[chain + 1]]]
        yield int(ends[chain, end]), int(classes[first[chain]]), path[::-1] if end else path


def _highway_crossings(roads: Network) -> list[list[Array]]:
    """Returns the four paths, anticlockwise, that leave each crossing of two highways."""
    found = dict[int, list[Array]]()
    for node, road_class, path in _arms(roads, net.chains(roads)):
        if road_class == RoadClass.HIGHWAY:
            found.setdefault(node, []).append(path)
    return [
        sorted(arms, key=lambda arm: np.arctan2(*(arm[1] - arm[0])[::-1]))
        for _, arms in sorted(found.items())
        if len(arms) == 4
    ]


def _leaf(one: Array, other: Array, radius: float, reach: float) -> list[Array]:
    """Returns the ramps between two arms: an outer one, and within it a loop unless `radius` is 0.

    There are none if the arms are too short or too skew.
    """
    lengths = [np.append(0, np.cumsum(np.hypot(*np.diff(arm, axis=0).T))) for arm in (one, other)]

    def placed(plan: Array) -> Array:
        """Returns a path from distances along the two arms, so that it bends as they do."""
        first, second = (
            np.stack([np.interp(along, length, axis) for axis in arm.T], axis=1)
            for along, length, arm in zip(plan.T, lengths, (one, other), strict=True)
        )
        return net.resample(first + second - one[0], STEP)

    ahead = [placed(np.array([(0, 0), step]))[-1] - one[0] for step in reach * np.eye(2)]
    if min(lengths[0][-1], lengths[1][-1]) < reach + 3 * STEP:
        return []
    if abs(ahead[0] @ ahead[1]) > _SKEW * reach**2:
        return []
    # A Bézier curve that leaves and joins along the arms, and bulges around the loop.
    controls = reach * np.array([(1, 0), (0.72, 0), (0.52, 0.52), (0, 0.72), (0, 1)])
    controls[2] *= bool(radius) or 0.2
    t = np.linspace(0, 1, 60)[:, None]
    outer = sum(
        weight * t**n * (1 - t) ** (4 - n) * controls[n] for n, weight in enumerate((1, 4, 6, 4, 1))
    )
    turn = np.linspace(-np.pi / 2, np.pi, 60)
    loop = radius * (1 + np.stack([np.cos(turn), np.sin(turn)], axis=1))
    return [placed(plan) for plan in [np.asarray(outer), loop][: 1 + bool(radius)]]


def _meetings(roads: Network) -> dict[int, tuple[list[Array], list[Array]]]:
    """Returns, by node where a road meets a through highway, the paths that leave by each."""
    chains = net.chains(roads, roads.road_class == RoadClass.HIGHWAY)
    found: dict[int, tuple[list[Array], list[Array]]] = {}
    for node, road_class, path in _arms(roads, chains):
        if road_class != RoadClass.RAMP:
            found.setdefault(node, ([], []))[int(road_class != RoadClass.HIGHWAY)].append(path)
    return {node: arms for node, arms in sorted(found.items()) if len(arms[0]) == 2 and arms[1]}


def _extensions(roads: Network, site: Site, wanted: Callable[[Array], bool]) -> list[Network]:
    """Returns pieces that carry a road ending at a highway across it, to the far side's ramps."""
    added = []
    for highway, others in _meetings(roads).values():
        if len(others) == 1 and wanted(others[0][0]):
            start, along = others[0][0], highway[0][1] - highway[1][1]
            across = along[::-1] * (1, -1) / np.linalg.norm(along)
            across *= np.sign(across @ (start - others[0][1]))
            path = start + across * np.arange(0, _TERMINAL + STEP, STEP)[:, None]
            if site.to_water_or_edge(path).min() > 10 and site.to_barrier(path).min() > 10:
                added.append(net.from_path(path, RoadClass.ARTERIAL))
    return added


def _ramp(highway: Array, other: Array) -> Array | None:
    """Returns the points of a ramp from the other road into the highway, or None if none fits.

    Both of the given paths start at the crossing.
    """
    along = np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(highway, axis=0), axis=1))])
    length = min(along[-1] - 4 * STEP, _RAMP[1])
    clear = np.flatnonzero(
        shapely.distance(shapely.linestrings(highway), shapely.points(other[:12]))
        > _TERMINAL - STEP / 2
    )
    if length < _RAMP[0] or not len(clear):
        return None
    last = int(np.searchsorted(along, length))
    terminal, forward = other[clear[0]], np.gradient(highway, axis=0)
    forward /= np.linalg.norm(forward, axis=1, keepdims=True)
    sideways = forward[:, ::-1] * (1, -1)
    ahead, aside = (terminal - highway[0]) @ forward[0], (terminal - highway[0]) @ sideways[0]
    if abs(aside) < _TERMINAL / 2 or ahead > length / 2:
        return None
    share = along[: last + 1, None] / along[last]
    path = (
        highway[: last + 1]
        + sideways[: last + 1] * aside * (1 - share**2)
        + forward[0] * ahead * (1 - share)
    )
    path[0] = terminal
    return net.resample(path, STEP)


def _is_clear(path: Array, tree: shapely.STRtree, site: Site, merging: int = 1) -> bool:
    """Returns whether a ramp is on free land, not too steep, and crosses no road in `tree`.

    `merging` steps at each end may touch another road.
    """
    free = site.to_water_or_edge(path).min() > 8 and site.to_barrier(path).min() > 8
    rise = np.ptp(site.relief.sample(path[[0, -1]]))
    free = free and rise < _STEEPEST * STEP * len(path)
    return bool(
        free and not tree.query(shapely.linestrings(path[merging:-merging]), "intersects").size
    )
