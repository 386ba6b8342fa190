"""Finds where the camera goes over the frame range, so that detail is ready all along its way."""

from collections.abc import Iterator
from contextlib import contextmanager

import bpy
import numpy as np
from mathutils import Matrix

from ...core.model.appearance import AppearanceSettings
from ...core.records import Array
from ..terrain import metres_per_unit
from ..wrappers import arrays, compat, objects

_VIEWPOINT_STEP = 64.0  # m; a camera that moves less asks for no new trim or props
_CLOSE_STEP = 8.0  # m, likewise for modelled facades
_MOST_FRAMES = 240  # that are looked at; the way between two of them is taken as straight
_CUT = 400.0  # m; a camera that moves further between two of those frames has jumped


def read(
    context: bpy.types.Context, terrain: bpy.types.Object, dressing: AppearanceSettings
) -> tuple[Array | None, Array | None]:
    """Returns the (n, 2) places of the Detail Camera, and the (n, 3) places for close detail.

    Both are in metres, and None where they do not apply. Without a Detail Camera the close detail
    follows the scene's camera, and any others that the timeline's markers switch to.
    """
    scene, own = context.scene, terrain.citybrush.detail_camera
    wants_close = dressing.close_distance > 0
    cameras = [own] if own else [scene.camera, *(mark.camera for mark in scene.timeline_markers)]
    cameras = list(dict.fromkeys(filter(None, cameras)))
    if dressing.detail != "FULL" or not (own or (cameras and wants_close)):
        return None, None
    places = np.concatenate([_filled_in(each) for each in _places(context, cameras)])
    places = places[np.isfinite(places).all(axis=1)]
    if not len(places):
        return None, None
    viewpoint = _snapped(places[:, :2], _VIEWPOINT_STEP) if own else None
    return viewpoint, _snapped(places, _CLOSE_STEP) if wants_close else None


def frustums(context: bpy.types.Context, camera: bpy.types.Object) -> Array:
    """Returns (frames, 6, 4) planes in metres, between which lies all that a camera sees."""
    scene = context.scene
    if not (_can_move(camera) or camera.data.animation_data):
        return _planes(scene, camera.data, objects.world_matrix(context, camera))[None]
    found = []
    with _rehearsal([camera]) as stage:
        for frame in _frames(scene):
            stage.frame_set(frame)
            posed = camera.evaluated_get(stage.view_layers[0].depsgraph)
            found.append(_planes(scene, posed.data, posed.matrix_world))
    return np.array(found)


def _planes(scene: bpy.types.Scene, lens: bpy.types.Camera, matrix: Matrix) -> Array:
    """Returns the six planes round a camera's view. A panorama is bounded only by its far clip."""
    frame = np.array(lens.view_frame(scene=scene))
    depths = np.array([lens.clip_start, lens.clip_end])[:, None, None]
    if lens.type == "PANO":
        box = np.array([(1, 1), (1, -1), (-1, -1), (-1, 1)])
        corners = np.array([[(*each, z) for each in box] for z in (1, -1)]) * lens.clip_end
    elif lens.type == "ORTHO":
        corners = frame * (1, 1, 0) - depths * (0, 0, 1)
    else:
        corners = frame / -frame[:, 2:] * depths
    near, far = arrays.transform(matrix.normalized(), corners) * metres_per_unit(scene)
    onward = np.roll(far, -1, axis=0)
    points = np.array([*near, near[0], far[0]])
    axis = far.mean(axis=0) - near.mean(axis=0)
    forward = np.cross(far[1] - far[0], far[3] - far[0])
    normals = np.array([*np.cross(far - near, onward - near), forward, forward])
    inside = near.mean(axis=0) + axis / 2
    normals *= np.sign(((inside - points) * normals).sum(axis=1))[:, None]
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    return np.column_stack([normals, -(normals * points).sum(axis=1)])


def _frames(scene: bpy.types.Scene) -> list[int]:
    count = min(scene.frame_end - scene.frame_start + 1, _MOST_FRAMES)
    return [round(each) for each in np.linspace(scene.frame_start, scene.frame_end, count)]


def _snapped(places: Array, step: float) -> Array:
    return np.unique(np.rint(places / step), axis=0) * step + 0.0  # which turns -0 into 0


def _filled_in(places: Array) -> Array:
    """Returns places in metres along a path, with more wherever two are far apart."""
    found = [places]
    for start, end in zip(places, places[1:], strict=False):
        if 2 * _CLOSE_STEP < (distance := np.linalg.norm(end - start)) < _CUT:
            found.append(np.linspace(start, end, int(distance / _CLOSE_STEP)))
    return np.concatenate(found)


def _can_move(placed: bpy.types.Object | None) -> bool:
    """Returns whether an object, or any of its parents, is animated or constrained."""
    if placed is None:
        return False
    data_moves = placed.type in ("CURVE", "ARMATURE") and placed.data.animation_data
    own = placed.animation_data or placed.constraints or data_moves
    return bool(own) or _can_move(placed.parent)


def _places(context: bpy.types.Context, cameras: list[bpy.types.Object]) -> list[Array]:
    """Returns (frames, 3) places in metres for each camera, or one place if it stands still."""
    scene, unit = context.scene, metres_per_unit(context.scene)
    moving = [camera for camera in cameras if _can_move(camera)]
    found = [
        np.array([objects.world_matrix(context, camera).translation]) * unit
        for camera in cameras
        if camera not in moving
    ]
    if moving:
        with _rehearsal(moving) as stage:
            seen = [_at_frame(stage, frame, moving) for frame in _frames(scene)]
        found += list(np.array(seen).transpose(1, 0, 2) * unit)
    return found


def _at_frame(stage: bpy.types.Scene, frame: int, cameras: list[bpy.types.Object]) -> Array:
    stage.frame_set(frame)
    graph = stage.view_layers[0].depsgraph
    return np.array([camera.evaluated_get(graph).matrix_world.translation for camera in cameras])


@contextmanager
def _rehearsal(cameras: list[bpy.types.Object]) -> Iterator[bpy.types.Scene]:
    """Yields a temporary scene of only some cameras, whose frame changes without the city's."""
    stage = bpy.data.scenes.new("CityBrush Camera Path")
    try:
        for camera in cameras:
            stage.collection.objects.link(camera)
        yield stage
    finally:
        bpy.data.scenes.remove(stage)
        compat.renew_context()
