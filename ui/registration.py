"""Registers the add-on's classes, handlers, overlays and timers, and removes them again."""

import atexit
from typing import Any

import bpy
from bpy.app.handlers import persistent

from ..operators import (
    adjusting,
    approving,
    areas,
    city,
    editing,
    examples,
    exporting,
    generate,
    importing,
    keeping_out,
    live,
    looks,
    notes,
    places,
    planning,
    pointing,
    real_places,
    selecting,
    selection,
    sites,
    support,
    targets,
    thinning,
)
from ..operators import terrain as terrain_operators
from ..scene.paint import image_history, layers
from ..scene.processes import log, solver
from ..scene.storage.memory import CACHE
from ..scene.write import city_objects, visibility
from . import (
    draw_panels,
    exchange_panels,
    goal_panels,
    indicator_overlay,
    land_panels,
    layout_panels,
    look_editor,
    look_panels,
    note_panels,
    note_properties,
    overlay,
    paint_panels,
    panels,
    place_panels,
    plan_panels,
    properties,
    scene_properties,
    select_tool,
    starter_gallery,
    tool_icon,
)

_CLASSES = (
    *properties.CLASSES,
    *starter_gallery.CLASSES,  # before the other panels, so that it is at the top
    terrain_operators.NewTerrain,
    terrain_operators.Setup,
    terrain_operators.Paint,
    pointing.DrawHighway,
    pointing.DropDowntown,
    adjusting.Adjust,
    adjusting.AdjustStroke,
    generate.Generate,
    live.Follow,
    areas.RollDistrict,
    areas.PickArea,
    areas.EditLandUse,
    planning.AddCentre,
    planning.AddDirection,
    planning.RemoveDirection,
    planning.FillFromModel,
    editing.PickBuilding,
    editing.EditBuilding,
    editing.ForgetEdits,
    examples.OpenExample,
    examples.NextStep,
    city.Clear,
    city.SetUpShot,
    *importing.CLASSES,
    *real_places.CLASSES,
    *exporting.CLASSES,
    city.AddMaterial,
    city.RemoveMaterial,
    places.AddRegion,
    sites.AddSite,
    places.ResetPlaceType,
    places.SavePreset,
    places.LoadPreset,
    *looks.CLASSES,
    *targets.CLASSES,
    *keeping_out.CLASSES,
    *notes.CLASSES,
    *selecting.CLASSES,
    *approving.CLASSES,
    thinning.Thin,
    select_tool.HeightHandle,
    panels.MainPanel,
    *land_panels.CLASSES,
    *paint_panels.CLASSES,
    *draw_panels.CLASSES,
    *place_panels.CLASSES,
    plan_panels.GeneratePanel,
    *layout_panels.CLASSES,
    *goal_panels.CLASSES,
    plan_panels.OptionsPanel,
    *note_panels.CLASSES,
    look_editor.LookMembers,
    *look_panels.CLASSES,
    support.CopyBugReport,
    panels.HelpPanel,
)


@persistent
def _before_saving(*_: Any) -> None:
    layers.keep_images()


@persistent
def _after_change(scene: bpy.types.Scene, graph: Any = None) -> None:
    """Keeps the overlay, the terrain's cut and Live Update in step with a changed scene.

    `graph` is the dependency graph with its updates, or None after an undo or a redo.
    """
    if graph is not None:
        city_objects.free_copies(graph)
    if ground := scene.citybrush.terrain:
        watched = (ground, ground.data)
        if (
            graph is None
            or any(u.id.original in watched and u.is_updated_geometry for u in graph.updates)
            or ground.mode != "OBJECT"
        ):
            overlay.terrain_changed()
        visibility.sync_cut(ground)
        if graph is not None:
            live.note_updates(scene, graph)


@persistent
def _before_undo(scene: bpy.types.Scene, *_: Any) -> None:
    live.before_undo(scene)


@persistent
def _after_undo(scene: bpy.types.Scene, *_: Any) -> None:
    image_history.restore()
    _after_change(scene)
    live.after_step(scene, "undo")


@persistent
def _after_redo(scene: bpy.types.Scene, *_: Any) -> None:
    image_history.restore()
    _after_change(scene)
    live.after_step(scene, "redo")


@persistent
def _after_loading(*_: Any) -> None:
    live.reset()
    selection.reset()
    image_history.forget()


_HANDLERS = (
    ("save_pre", _before_saving),
    ("depsgraph_update_post", _after_change),
    ("undo_pre", _before_undo),
    ("undo_post", _after_undo),
    ("redo_post", _after_redo),
    ("load_post", _after_loading),
)
_OVERLAYS = (
    (overlay.draw, "POST_VIEW"),
    (indicator_overlay.draw, "POST_VIEW"),
    (select_tool.draw, "POST_VIEW"),
    (overlay.draw_legend, "POST_PIXEL"),
)
_TIMERS = (live.tick, generate.watch_compiling)
_PAINT_KEYMAPS = ("Vertex Paint", "Image Paint", "Weight Paint")
_drawing: list[Any] = []  # the overlays' handles, while registered
_keys: list[Any] = []


def register() -> None:
    """Adds everything of the add-on to Blender. Calling it again does nothing."""
    if _drawing:
        return
    log.start()
    for kind in _CLASSES:
        bpy.utils.register_class(kind)
    bpy.types.Scene.citybrush = bpy.props.PointerProperty(type=scene_properties.SceneSettings)
    bpy.types.Object.citybrush = bpy.props.PointerProperty(type=properties.ObjectSettings)
    bpy.types.WindowManager.citybrush = bpy.props.PointerProperty(type=note_properties.Interface)
    for event, handler in _HANDLERS:
        getattr(bpy.app.handlers, event).append(handler)
    for menu, entries in (*exchange_panels.MENUS, *starter_gallery.MENUS):
        getattr(bpy.types, menu).append(entries)
    for draw, stage in _OVERLAYS:
        _drawing.append(bpy.types.SpaceView3D.draw_handler_add(draw, (), "WINDOW", stage))
    if not bpy.app.background:
        select_tool.SelectTool.bl_icon = tool_icon.write()
        bpy.utils.register_tool(select_tool.SelectTool, separator=True)
        for timer in _TIMERS:
            bpy.app.timers.register(timer, persistent=True)
        # AdjustStroke takes the click only while the brush is Raise, Lower or Hold.
        for name in _PAINT_KEYMAPS:
            keymap = bpy.context.window_manager.keyconfigs.addon.keymaps.new(name=name)
            item = keymap.keymap_items.new(adjusting.AdjustStroke.bl_idname, "LEFTMOUSE", "PRESS")
            _keys.append((keymap, item))
    # The bpy module 4.5 never exits while an add-on is registered. Blender itself unregisters.
    if not bpy.app.binary_path:
        atexit.register(unregister)


def unregister() -> None:
    """Stops the worker, and removes everything that `register` added."""
    if not _drawing:
        return
    atexit.unregister(unregister)
    solver.stop()
    log.stop()
    CACHE.clear()
    while _drawing:
        bpy.types.SpaceView3D.draw_handler_remove(_drawing.pop(), "WINDOW")
    for menu, entries in (*exchange_panels.MENUS, *starter_gallery.MENUS):
        getattr(bpy.types, menu).remove(entries)
    while _keys:
        keymap, item = _keys.pop()
        keymap.keymap_items.remove(item)
    for timer in filter(bpy.app.timers.is_registered, _TIMERS):
        bpy.app.timers.unregister(timer)
    generate.status.stage = ""
    overlay.release()
    starter_gallery.release()
    for event, handler in _HANDLERS:
        if handler in (handlers := getattr(bpy.app.handlers, event)):
            handlers.remove(handler)
    del bpy.types.Scene.citybrush, bpy.types.Object.citybrush, bpy.types.WindowManager.citybrush
    if not bpy.app.background:
        bpy.utils.unregister_tool(select_tool.SelectTool)
    for kind in reversed(_CLASSES):
        bpy.utils.unregister_class(kind)
