"""Diamond interchanges, where a major road crosses a highway."""

from collections.abc import Callable

import numpy as np
import shapely
from scipy.spatial import KDTree

from ..city import Network, RoadClass
from ..raster import Raster
from ..records import Array
from ..roads import network as net
from ..roads import passes
from ..roads.classes import STEP
from ..site.survey import Site

_RAMP = (110.0, 210.0)  # m along the highway, at the least and the most
_TERMINAL = 46.0  # m from the highway's middle to where a ramp meets the other road
_STEEPEST = 0.09  # the land's grade between a ramp's ends
_APART = 600.0  # m between two interchanges that serve the same town


def add(roads: Network, site: Site, fresh: Raster) -> Network:
    """At the crossings in `fresh` cells that have none."""
    if not (roads.road_class == RoadClass.HIGHWAY).any():
        return roads
    old = KDTree(roads.points[roads.ends[(roads.road_class == RoadClass.RAMP) & roads.kept, 0]])

    def served(point: Array) -> bool:
        return bool(old.query(point)[0] < 1.5 * _TERMINAL)

    def wanted(point: Array) -> bool:
        return bool(fresh.at(point) and site.locked.at(point) > 0 and not served(point))

    roads = passes.planarise(net.merge(roads, *_extensions(roads, site, wanted)))
    tree = shapely.STRtree(shapely.linestrings(net.segments(roads)))
    remote = shapely.STRtree(tree.geometries[roads.remote])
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


def _meetings(roads: Network) -> dict[int, tuple[list[Array], list[Array]]]:
    """At each node where a road meets a through highway: the paths that leave by each."""
    chains = net.chains(roads, roads.road_class == RoadClass.HIGHWAY)
    found: dict[int, tuple[list[Array], list[Array]]] = {}
    for nodes, road_class in zip(
        chains.paths(), roads.road_class[chains.first_segment], strict=True
    ):
        for path in (nodes, nodes[::-1]) if road_class != RoadClass.RAMP else ():
            arms = found.setdefault(int(path[0]), ([], []))
            arms[int(road_class != RoadClass.HIGHWAY)].append(roads.points[path])
    return {node: arms for node, arms in sorted(found.items()) if len(arms[0]) == 2 and arms[1]}


def _extensions(roads: Network, site: Site, wanted: Callable[[Array], bool]) -> list[Network]:
    """Carry a road that ends at a highway across it, to meet the far side's ramps."""
    added = []
    for highway, others in _meetings(roads).values():
        if len(others) == 1 and wanted(others[0][0]):
            start, along = others[0][0], highway[0][1] - highway[1][1]
            across = along[::-1] * (1, -1) / np.linalg.norm(along)
            across *= np.sign(across @ (start - others[0][1]))
            path = start + across * np.arange(0, _TERMINAL + STEP, STEP)[:, None]
            if site.dry(path).min() > 10 and site.barred(path).min() > 10:
                added.append(net.from_path(path, RoadClass.ARTERIAL))
    return added


def _ramp(highway: Array, other: Array) -> Array | None:
    """From the other road, along the highway and easing into it. Both paths leave the crossing."""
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


def _is_clear(path: Array, tree: shapely.STRtree, site: Site) -> bool:
    free = site.dry(path).min() > 8 and site.barred(path).min() > 8
    rise = np.ptp(site.relief.sample(path[[0, -1]]))
    free = free and rise < _STEEPEST * STEP * len(path)
    return bool(free and not tree.query(shapely.linestrings(path[1:-1]), "intersects").size)
