"""Tells whether the artist's own objects, which the relief lacks, stand in front of a camera."""

import bpy
import numpy as np
from mathutils import Vector

from ... import terrain
from ...wrappers import arrays
from .relief import Picture

_STRIDE = 4  # only every so many rays of a picture are cast, across and up
_IN_FRONT = 0.3  # of the depth of what a ray would show; an object further off is scenery
_FURTHEST = 100.0  # m; the depth that counts for a ray that shows sky
_MOST = 12  # objects that are tried for each camera, the nearest first


class OwnObjects:
    """The visible mesh objects of a scene that are neither its terrain nor generated."""

    def __init__(self, context: bpy.types.Context, aspect: float) -> None:
        scene, graph = context.scene, context.evaluated_depsgraph_get()
        self._unit, self._aspect = terrain.metres_per_unit(scene), aspect
        own = (
            each.evaluated_get(graph)
            for each in scene.objects
            if each.type == "MESH" and "cb_role" not in each and each != scene.citybrush.terrain
            if each.visible_get() and not each.hide_render
        )
        self._objects = [each for each in own if len(each.data.polygons)]
        self._boxes = np.reshape([arrays.box(each) for each in self._objects], (-1, 2, 3))

    def blocked(self, picture: Picture) -> float:
        """Returns the share of a picture that the objects hide from close to the camera."""
        some = slice(_STRIDE // 2, None, _STRIDE)
        steps, rises = (each[some] for each in picture.pose.rays(self._aspect))
        depths = picture.depth[some, some]
        depths = _IN_FRONT * np.where(np.isfinite(depths), depths, _FURTHEST) / self._unit
        eye, hidden = picture.pose.eye / self._unit, np.zeros(depths.shape, bool)
        gaps = np.linalg.norm(np.clip(eye, self._boxes[:, 0], self._boxes[:, 1]) - eye, axis=1)
        for row in np.argsort(gaps)[: min(_MOST, np.count_nonzero(gaps < depths.max()))]:
            placed = self._objects[row]
            inverse = placed.matrix_world.inverted_safe()
            start = inverse @ Vector(eye)
            for (column, line), depth in np.ndenumerate(depths):
                ray = inverse.to_3x3() @ Vector((*steps[column], rises[line]))
                hit, point, normal, _ = placed.ray_cast(start, ray.normalized())
                inside = normal.dot(ray) > 0 and not gaps[row]
                hidden[column, line] |= hit and (
                    inside or (point - start).length < depth * ray.length
                )
        return float(hidden.mean())
