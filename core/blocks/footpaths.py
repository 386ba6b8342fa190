"""Finds the ways through blocks: footpaths and steps that save a long walk, and service lanes."""

from collections.abc import Callable

import numpy as np
import shapely
from scipy.spatial import KDTree

from ..districts.brief import Brief
from ..geometry import keyed_random, shapes
from ..geometry.proximity import any_within
from ..geometry.ragged import owners, ranks
from ..model.city import NO_PATHS, PathKind, Paths
from ..records import Array, concatenate

_WIDTH = {PathKind.FOOTPATH: 2.4, PathKind.STEPS: 2.4, PathKind.SERVICE_LANE: 4.5}  # m
_OVERLAP = 0.8  # m by which a path runs on under the pavement
_PROBES = 14.0  # m between the places on a block's outline where a footpath may start
_LENGTH = (22.0, 105.0)  # m
_SAVED = (250.0, 170.0)  # m of walking that a footpath must save: on level land, and as steps
_SQUARE = 0.94  # the cosine of the greatest angle between a footpath and a line square to its road
_STEPPED = (0.15, 0.7)  # rise over run, between which a path has steps
_APART = 150.0  # m between two footpaths
_SERVED = (70.0, 0.4)  # people and jobs per hectare from which blocks have lanes, and their share
_DEPTH = (56.0, 110.0)  # m from street to street of such a block
_GRIDS = ("GRID", "LANES", "RADIAL")

Access = Callable[[Array], Array]  # says which (n, 2) points on blocks' outlines are by a pavement


def strips(paths: Paths) -> Array:
    """Returns the land of each path as a shapely polygon."""
    lines = shapes.lines(paths.ends.reshape(-1, 2), np.full(len(paths.id), 2))
    return np.asarray(shapely.buffer(lines, paths.width / 2, cap_style="flat"))


def cut_out(land: Array, paths: Paths) -> Array:
    """Returns shapely geometries without the land of some paths."""
    if not len(paths.id):
        return land
    land, taken = land.copy(), strips(paths)
    crossed = np.unique(shapely.STRtree(taken).query(land, "intersects")[0])
    land[crossed] = shapely.difference(land[crossed], shapely.union_all(taken))
    return land


def find(
    brief: Brief, blocks: Array, vacant: Array, rebuilt: shapely.Geometry, access: Access
) -> Paths:
    """Returns the paths of a sector: those that can stay, and new ones on land that is rebuilt.

    `vacant` holds what is free to build on of those `blocks` that may have new paths.
    """
    old = brief.paths
    if len(old.id):
        lines, ends = (
            shapely.linestrings(_extended(old.ends, -2 * _OVERLAP)),
            _extended(old.ends, -_OVERLAP),
        )
        inside = np.bincount(
            shapely.STRtree(blocks).query(lines, "within")[0], minlength=len(lines)
        )
        stays = (inside > 0) & access(ends.reshape(-1, 2)).reshape(-1, 2).all(axis=1)
        old = old.only(
            stays
            & ~shapely.intersects(brief.reserved, lines)
            & (~shapely.contains(rebuilt, lines) | shapely.dwithin(brief.locks.area, lines, 5))
        )
    vacant = shapes.polygons_of(vacant, 3000.0)
    if not (len(vacant) and brief.settings.use_generated_roads):
        return old
    vacant = shapely.orient_polygons(vacant)
    shapely.prepare(vacant)
    lanes, served = _service_lanes(brief, vacant, access)
    served[shapely.STRtree(vacant).query(strips(old), "dwithin", 1.0)[1]] = True
    lanes = lanes.only(~any_within(old.ends.reshape(-1, 2), lanes.ends.mean(axis=1), _APART))
    walks = _footpaths(brief, vacant[~served], access, old.ends.mean(axis=1))
    new = concatenate([lanes, walks])
    return concatenate([old, new.only(shapes.within(rebuilt, new.ends).all(axis=1))])


def _extended(ends: Array, metres: float) -> Array:
    """Returns (n, 2, 2) segments that are longer at both ends."""
    onward = ends - ends[:, ::-1]
    return np.asarray(ends + metres * onward / np.linalg.norm(onward, axis=2, keepdims=True))


def _paths(ends: Array, kind: Array) -> Paths:
    ids = keyed_random.ids_at(keyed_random.key(0, "path"), ends.mean(axis=1))
    return Paths(_extended(ends, _OVERLAP), ids, kind, np.array(list(_WIDTH.values()))[kind])


def _service_lanes(brief: Brief, blocks: Array, access: Access) -> tuple[Paths, Array]:
    """Returns a lane down the middle of some of a busy grid's blocks, and a mask of those."""
    middles, key = (
        shapes.inner_points(blocks),
        keyed_random.key(brief.settings.seed, "service lanes"),
    )
    chosen = np.isin(brief.zoning.at("street_pattern", middles), _GRIDS)
    chosen &= (brief.density.at(middles) > _SERVED[0]) & (brief.site.slope(middles) < 0.1)
    chosen &= (keyed_random.uniform_at(key, middles) < _SERVED[1]) & (shapely.area(blocks) < 25_000)
    found = []
    for row in np.flatnonzero(chosen):
        box = shapely.oriented_envelope(blocks[row])
        corners = shapely.get_coordinates(box)[:4]
        sides = np.linalg.norm(np.diff(corners[:3], axis=0), axis=1)
        axis = np.roll(corners, -int(sides.argmin()), axis=0).reshape(2, 2, 2).mean(axis=1)
        inside = shapely.intersection(blocks[row], shapely.linestrings(_extended(axis[None], 1)[0]))
        ends = shapely.get_coordinates(inside)
        chosen[row] = (
            _DEPTH[0] < sides.min() < min(_DEPTH[1], sides.max() / 1.2)
            and blocks[row].area > 0.9 * box.area
            and len(ends) == 2
            and access(ends).all()
        )
        found += [ends] * bool(chosen[row])
    return _paths(np.reshape(found, (-1, 2, 2)), np.full(len(found), PathKind.SERVICE_LANE)), chosen


def _footpaths(brief: Brief, blocks: Array, access: Access, taken: Array) -> Paths:
    """Returns the short cuts that save the most, and keep away from the `taken` places."""
    rings = shapely.get_exterior_ring(blocks)
    rows = np.flatnonzero(shapely.length(rings) > 2 * (_SAVED[1] + _LENGTH[0]))
    if not len(rows):
        return NO_PATHS
    around = shapely.length(rings[rows])
    counts = (around / _PROBES).astype(np.int64)
    block, along = owners(counts), _PROBES * ranks(counts)
    points, onward = np.empty((2, len(block), 2))
    for n, row in enumerate(rows):
        corners, own = shapely.get_coordinates(rings[row]) @ (1, 1j), block == n
        reached = np.append(0, np.cumsum(np.abs(np.diff(corners))))
        here, ahead = (np.interp(along[own] + step, reached, corners) for step in (0, 1.5))
        points[own], onward[own] = (x.view(float).reshape(-1, 2) for x in (here, ahead - here))
    usable = np.flatnonzero(access(points))
    one, other = usable[KDTree(points[usable]).query_pairs(_LENGTH[1], output_type="ndarray")].T
    step = (points[other] - points[one]) @ (1, 1j)
    length, inward = np.abs(step).clip(1e-6), 1j * (onward @ (1, 1j)) / 1.5
    square = np.minimum((step * inward[one].conj()).real, -(step * inward[other].conj()).real)
    fit = (block[one] == block[other]) & (length > _LENGTH[0]) & (square > _SQUARE * length)
    one, other, length = one[fit], other[fit], length[fit]

    ends, walk = points[np.stack([one, other], axis=1)], np.abs(along[one] - along[other])
    saved = np.minimum(walk, around[block[one]] - walk) - length
    grade = np.abs(brief.site.relief.sample(ends) @ (1, -1)) / length
    stepped, found = grade > _STEPPED[0], []
    fit = (saved > np.take(_SAVED, stepped)) & (grade < _STEPPED[1])
    for row in np.flatnonzero(fit)[
        np.argsort((3 * length - saved.clip(max=600))[fit], kind="stable")
    ]:
        middle = ends[row].mean(axis=0)
        if not (np.linalg.norm(taken - middle, axis=1) < _APART).any():
            line = shapely.linestrings(_extended(ends[row, None], -1.0)[0])
            if blocks[rows[block[one[row]]]].contains(line) and brief.site.park.at(middle) > 10:
                taken = np.vstack([taken, middle])
                found.append(row)
    return _paths(ends[found], np.where(stepped[found], PathKind.STEPS, PathKind.FOOTPATH))
