"""Finds the heights of a terrain under many points, in short steps."""

import bpy
import numpy as np
from mathutils.bvhtree import BVHTree

from ...core.records import Array
from ...core.steps import Step, Steps
from .. import terrain
from ..wrappers import arrays

_STAGE = "Laying the streets on the land"
_CELLS = 2048  # along a side of the grid that marks where the points are
_FACES, _POINTS = 200_000, 2000  # that one step goes through


def heights(context: bpy.types.Context, ground: bpy.types.Object, places: Array) -> Steps[Array]:
    """Returns the height of the terrain's top at each of some places (n, 2), or NaN off it.

    All are in the world, in scene units. Blender would take seconds to make a search tree of a
    large terrain, so the tree has only the faces near the places.
    """
    yield Step(_STAGE, 0.0)
    with terrain.seen_mesh(context, ground) as mesh:
        local, corners = arrays.positions(mesh), arrays.corner_vertices(mesh)
        starts = np.append(arrays.get(mesh.polygons, "loop_start", 1, np.int32), len(corners))
    yield Step(_STAGE, 0.05)
    points = arrays.transform(ground.matrix_world, local)
    near = yield from _faces_near(places, points, corners, starts)
    if not near:
        return np.full(len(places), np.nan)
    used, rows = np.unique(np.concatenate(near), return_inverse=True)
    faces = np.split(rows, np.cumsum([len(face) for face in near])[:-1])
    middle = np.append(places.mean(axis=0), points[used, 2].max() + 1)  # for single precision
    tree = BVHTree.FromPolygons((points[used] - middle).tolist(), [f.tolist() for f in faces])
    found = np.full(len(places), np.nan)
    for row, (x, y) in enumerate((places - middle[:2]).tolist()):
        if row % _POINTS == 0:
            yield Step(_STAGE, 0.7 + 0.3 * row / len(places))
        if (hit := tree.ray_cast((x, y, 0), (0, 0, -1))[0]) is not None:
            found[row] = hit.z + middle[2]
    return found


def _faces_near(places: Array, points: Array, corners: Array, starts: Array) -> Steps[list[Array]]:
    """Returns the vertices of each face whose box in plan may hold one of the places.

    `starts` has the first corner of each face, and then the number of corners.
    """
    low, cell = places.min(axis=0), max(np.ptp(places, axis=0).max(), 1e-6) / (_CELLS - 1)
    # A summed-area table of the cells that hold a place (Crow 1984).
    table = np.zeros((_CELLS + 1, _CELLS + 1), np.int32)
    table[tuple(((places - low) / cell).astype(int).T + 1)] = 1
    table = table.cumsum(axis=0, dtype=np.int32).cumsum(axis=1, dtype=np.int32)
    near = []
    for first in range(0, len(starts) - 1, _FACES):
        yield Step(_STAGE, 0.1 + 0.6 * first / len(starts))
        own = starts[first : first + _FACES + 1]
        vertices = points[corners[own[0] : own[-1]]]
        whole = np.logical_and.reduceat(np.isfinite(vertices).all(axis=1), own[:-1] - own[0])
        cells = np.floor(np.nan_to_num((vertices[:, :2] - low) / cell).clip(-1, _CELLS)).astype(int)
        x0, y0 = np.minimum.reduceat(cells, own[:-1] - own[0]).clip(0, _CELLS).T
        x1, y1 = (np.maximum.reduceat(cells, own[:-1] - own[0]) + 1).clip(0, _CELLS).T
        held = table[x1, y1] - table[x0, y1] - table[x1, y0] + table[x0, y0]
        near += [corners[own[face] : own[face + 1]] for face in np.flatnonzero(whole & (held > 0))]
    return near
