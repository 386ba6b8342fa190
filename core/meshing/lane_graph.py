"""Joins the lanes of a city's roads, paths and railways into one graph, for the exports."""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from ..geometry.ragged import offsets, owners
from ..geometry.spatial_hash import hashes
from ..model.city import City, Paths
from ..model.lanes import LaneLines, Lanes, RoadUse
from ..records import Array, concatenate
from ..roads import strips
from ..roads.junctions import Control
from .look_map import LookMap
from .railways import tracks
from .roads import lane_lines
from .roads.carriageways import Carriageways


def of(city: City, looks: LookMap) -> Lanes:
    """Returns the lanes of all kinds, and how each road is driven."""
    ways, railways = Carriageways(city, looks), city.fabric.railways
    parts = [lane_lines.of_kind(ways, kind) for kind in (lane_lines.DRIVING, lane_lines.TRAM)]
    parts.append(_with_paths(lane_lines.of_kind(ways, lane_lines.WALKING), city.fabric.paths))
    parts += [tracks.of(railways.lines, looks.hand)[0]] if railways else []
    firsts = offsets(np.array([len(part.id) for part in parts]))
    lines = concatenate(parts)
    lines.links[:] += np.repeat(firsts[:-1], [len(part.links) for part in parts])[:, None]
    forward, backward = (ways.strips.count(flow, *strips.MOTOR) for flow in (1, -1))
    signals = ways.roads.junctions * (ways.control >= Control.FIRST_PHASE)
    return Lanes(lines, RoadUse(forward, backward, ways.strips.shared, ways.speed, signals))


def _with_paths(walks: LaneLines, paths: Paths) -> LaneLines:
    """Returns the pavements' lanes, cut where paths leave them, and two lanes along each path."""
    bounds = offsets(walks.sizes)
    inner = np.setdiff1d(np.arange(bounds[-1]), np.append(bounds[:-1], bounds[1:] - 1))
    if not (len(paths.id) and len(inner)):
        return walks
    gates = inner[KDTree(walks.points[inner, :2]).query(paths.ends)[1]]
    walks, after = _cut(walks, np.unique(gates))
    start = after[np.searchsorted(np.unique(gates), gates)].ravel()
    end, own = start.reshape(-1, 2)[:, ::-1].ravel(), len(walks.id) + np.arange(len(start))
    gate = walks.points[offsets(walks.sizes)[np.stack([start, end], axis=1)]]
    ends = np.stack([paths.ends, paths.ends[:, ::-1]], axis=1).reshape(-1, 2, 2)
    points = np.concatenate([gate[:, :1], np.dstack([ends, gate[..., 2]]), gate[:, 1:]], axis=1)
    added = LaneLines(
        points=points.reshape(-1, 3),
        sizes=np.full(len(own), 4),
        id=lane_lines.as_ids(hashes(np.repeat(paths.id, 2), own % 2 ^ own[0] % 2)),
        kind=walks.kind[start],
        speed=walks.speed[start],
        road=0 * own,
        links=np.concatenate([np.stack([start - 1, own], 1), np.stack([own, end], 1)]),
    )
    return concatenate([walks, added])


def _cut(lines: LaneLines, at: Array) -> tuple[LaneLines, Array]:
    """Cuts lines at the points in some sorted rows, and returns the row of the piece after each."""
    line = owners(lines.sizes)[at]
    counts = 1 + np.bincount(line, minlength=len(lines.id))
    own, firsts = owners(counts), offsets(counts)
    after = line + 1 + np.arange(len(at))
    starts = np.sort(np.append(offsets(lines.sizes)[:-1], at))
    sizes = np.diff(starts, append=len(lines.points))
    sizes[after - 1] += 1
    ids = lines.id[own]
    ids[after] = lane_lines.as_ids(hashes(ids[after], after - firsts[line]))
    links = np.stack([firsts[lines.links[:, 0] + 1] - 1, firsts[lines.links[:, 1]]], axis=1)
    found = replace(
        lines,
        points=np.insert(lines.points, at, lines.points[at], axis=0),
        sizes=sizes,
        id=ids,
        kind=lines.kind[own],
        speed=lines.speed[own],
        road=lines.road[own],
        links=np.concatenate([links, np.stack([after - 1, after], axis=1)]),
    )
    return found, after
