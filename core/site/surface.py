"""The top of the terrain's triangles, looked up from above."""

import numpy as np

from ..errors import CityError
from ..geometry import bins
from ..geometry.raster import Raster
from ..model.design import Paint, Terrain
from ..records import Array, as_input, read_only
from ..runtime.kernel import kernel

_EDGE_TOLERANCE = 0.03  # m; a point this near a triangle is on it


class TopSurface:
    """Finds the highest triangle at a point, whatever the mesh's topology or normals."""

    def __init__(self, terrain: Terrain) -> None:
        self.terrain = terrain
        # Each triangle's box in plan: west, south, east, north. NaN for walls and broken ones.
        self._corners = as_input(terrain.positions), as_input(terrain.triangles)
        self.boxes = read_only(_boxes(*self._corners))
        usable = np.count_nonzero(np.isfinite(self.boxes[:, 0]))
        if not usable:
            raise CityError("The terrain has no faces seen from above. Pick a mesh that lies flat.")
        self.low, self.high = np.reshape(bins.extent(self.boxes), (2, 2))
        cell = np.sqrt(2 * (self.high - self.low).prod() / usable)
        self._bins = bins.create(self.boxes, cell)
        # No point that is found on a triangle is further from its corners, along either axis.
        sizes = (np.fmax.reduce(self.boxes[:, axis + 2] - self.boxes[:, axis]) for axis in (0, 1))
        self.widest = float(max(sizes)) + 8 * _EDGE_TOLERANCE

    def touching(self, low: Array, high: Array) -> Array:
        """Returns the rows of the triangles whose boxes touch a box, in no order."""
        return bins.touching(self._bins, self.boxes, low, high)

    def locate(self, points: Array) -> tuple[Array, Array, Array]:
        """Returns the triangle under each of (n, 2) points, its barycentric weights and height.

        Off the terrain the triangle is -1 and the height is NaN.
        """
        return _locate(*self._corners, self.boxes, self._bins, as_input(points, float))


def greys(paint: Paint, terrain: Terrain, triangle: Array, weights: Array, coded: bool) -> Array:
    """Returns a layer's grey at located points, or 0 off the terrain.

    `coded` greys stand for names, and so are not blended.
    """
    if coded and paint.image is None:
        weights = np.eye(3, dtype=weights.dtype)[weights.argmax(axis=1)]
    if paint.corners.ndim == 1:
        return _blended(np.asarray(paint.corners, np.float32), terrain.triangles, triangle, weights)
    values = np.einsum("nc,nc...->n...", weights, paint.corners[triangle])
    if paint.image is not None:
        image = Raster(0, 0, 1, paint.image)
        values = (image.at if coded else image.sample)(values * paint.image.shape[::-1])
    return np.where(triangle >= 0, np.clip(values, 0, 1), 0).astype(np.float32)


@kernel
def _blended(values: Array, triangles: Array, triangle: Array, weights: Array) -> Array:
    found = np.zeros(len(triangle), np.float32)
    for i in range(len(triangle)):
        t, total = np.uint32(max(triangle[i], 0)), np.float32(0)
        for corner in range(3):
            total += weights[i, corner] * values[np.uint32(triangles[t, corner])]
        found[i] = min(max(total, 0.0), 1.0) * (triangle[i] >= 0)
    return found


@kernel
def _boxes(positions: Array, triangles: Array) -> Array:
    boxes = np.full((len(triangles), 4), np.nan)
    for t in range(len(triangles)):
        a, b, c = triangles[t, 0], triangles[t, 1], triangles[t, 2]
        ax, bx, cx = positions[a, 0], positions[b, 0], positions[c, 0]
        ay, by, cy = positions[a, 1], positions[b, 1], positions[c, 1]
        doubled = (bx - ax) * (cy - ay) - (by - ay) * (cx - ax)
        heights = positions[a, 2] + positions[b, 2] + positions[c, 2]
        if abs(doubled) > 1e-9 and np.isfinite(doubled + heights):
            boxes[t, 0], boxes[t, 1] = min(ax, bx, cx), min(ay, by, cy)
            boxes[t, 2], boxes[t, 3] = max(ax, bx, cx), max(ay, by, cy)
    return boxes


@kernel
def _locate(
    positions: Array, triangles: Array, boxes: Array, index: bins.Bins, points: Array
) -> tuple[Array, Array, Array]:
    found = np.full(len(points), -1, np.int32)
    weights, heights = np.zeros((len(points), 3), np.float32), np.full(len(points), np.nan)
    for i in range(len(points)):
        best, number = -np.inf, bins.number(index, points[i, 0], points[i, 1])
        for slot in range(index.starts[number], index.starts[number + 1]):
            t = index.members[slot]
            x, y = points[i, 0], points[i, 1]
            beyond = max(boxes[t, 0] - x, x - boxes[t, 2], boxes[t, 1] - y, y - boxes[t, 3])
            if beyond > 8 * _EDGE_TOLERANCE:
                continue
            a, b, c = triangles[t, 0], triangles[t, 1], triangles[t, 2]
            ax, ay = positions[a, 0] - points[i, 0], positions[a, 1] - points[i, 1]
            bx, by = positions[b, 0] - points[i, 0], positions[b, 1] - points[i, 1]
            cx, cy = positions[c, 0] - points[i, 0], positions[c, 1] - points[i, 1]
            u, v, w = bx * cy - by * cx, cx * ay - cy * ax, ax * by - ay * bx
            doubled = u + v + w
            if min(u * doubled, v * doubled, w * doubled) < -0.05 * doubled * doubled:
                continue
            u, v, w = u / doubled, v / doubled, w / doubled
            size = abs(ax - bx) + abs(ay - by) + abs(ax - cx) + abs(ay - cy)
            outside = -min(u, v, w, 0.0)
            if outside > min(_EDGE_TOLERANCE * size / abs(doubled), 0.05):
                continue
            height = u * positions[a, 2] + v * positions[b, 2] + w * positions[c, 2]
            rank = height - (1e6 if outside > 1e-9 else 0.0)  # a true hit beats a near miss
            if rank > best:
                best, found[i], heights[i] = rank, t, height
                weights[i, 0], weights[i, 1], weights[i, 2] = u, v, w
    return found, weights, heights
