"""Adds the add-on to Blender, and takes all of it away again."""

import atexit
from typing import Any

import bpy
from bpy.app.handlers import persistent

from ..operators import city, generate, places, pointing
from ..operators import terrain as terrain_operators
from ..scene import city_objects, layers, solver
from . import overlay, panels, place_panels, properties

_CLASSES = (
    *properties.CLASSES,
    terrain_operators.NewTerrain,
    terrain_operators.Setup,
    terrain_operators.Paint,
    pointing.DrawHighway,
    pointing.DropDowntown,
    generate.Generate,
    city.Clear,
    city.SetUpShot,
    city.ExportPlan,
    places.AddRegion,
    places.ResetPlaceType,
    places.SavePreset,
    places.LoadPreset,
    *panels.CLASSES,
    *place_panels.CLASSES,
)


@persistent
def _before_saving(*_: Any) -> None:
    layers.keep_images()


@persistent
def _after_change(scene: bpy.types.Scene, graph: Any = None) -> None:
    if ground := scene.citybrush.terrain:
        watched = (ground, ground.data)
        if (
            graph is None
            or any(u.id.original in watched and u.is_updated_geometry for u in graph.updates)
            or ground.mode != "OBJECT"
        ):
            overlay.terrain_changed()
        city_objects.sync_cutout(ground)


_HANDLERS = (
    ("save_pre", _before_saving),
    ("depsgraph_update_post", _after_change),
    ("undo_post", _after_change),
    ("redo_post", _after_change),
)
_drawing: list[Any] = []  # the overlay's handle, while registered


def register() -> None:
    if _drawing:
        return
    for kind in _CLASSES:
        bpy.utils.register_class(kind)
    bpy.types.Scene.citybrush = bpy.props.PointerProperty(type=properties.SceneSettings)
    bpy.types.Object.citybrush = bpy.props.PointerProperty(type=properties.ObjectSettings)
    for event, handler in _HANDLERS:
        getattr(bpy.app.handlers, event).append(handler)
    _drawing.append(bpy.types.SpaceView3D.draw_handler_add(overlay.draw, (), "WINDOW", "POST_VIEW"))
    # The bpy module 4.5 never exits while an add-on is registered. Blender itself unregisters.
    if not bpy.app.binary_path:
        atexit.register(unregister)


def unregister() -> None:
    if not _drawing:
        return
    atexit.unregister(unregister)
    solver.stop()
    bpy.types.SpaceView3D.draw_handler_remove(_drawing.pop(), "WINDOW")
    overlay.release()
    for event, handler in _HANDLERS:
        if handler in (handlers := getattr(bpy.app.handlers, event)):
            handlers.remove(handler)
    del bpy.types.Scene.citybrush, bpy.types.Object.citybrush
    for kind in reversed(_CLASSES):
        bpy.utils.unregister_class(kind)
