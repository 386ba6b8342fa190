"""Shows or hides the terrain's cut and the city's detail, as the artist's mode calls for."""

import itertools

import bpy

from .. import terrain_cut
from ..storage import stored_city
from . import instances


def sync_cut(terrain: bpy.types.Object) -> None:
    """Shows the terrain's cut where its city is seen, and the detail that the viewport asks for.

    The terrain is left whole while it is painted or sculpted, or its city is hidden or gone.
    """
    if terrain.library or terrain_cut.find(terrain) is None or terrain_cut.is_suspended(terrain):
        return
    settings = terrain.citybrush
    baked = settings.city.baked.objects if settings.city.baked else ()
    tiles = (e.object for e in settings.city.tiles if e.object and not (e.is_land or e.is_fine))
    tile = next(itertools.chain(tiles, baked), None)
    wanted = bool(
        settings.use_cut_and_fill and tile and tile.users_scene and stored_city.data_object(terrain)
    )
    visible = (
        wanted
        and tile is not None
        and (tile.visible_get() or bpy.context.scene not in tile.users_scene)
    )
    rendered = wanted and tile is not None and not all(c.hide_render for c in tile.users_collection)
    choice = bpy.context.scene.citybrush
    covered = choice.terrain == terrain and (choice.show_paint or choice.map != "NONE")
    whole = terrain.mode != "OBJECT" or covered
    terrain_cut.show(terrain, viewport=visible and not whole, render=rendered)
    _show_detail(terrain, "LIGHT" if whole else settings.viewport)


def _show_detail(terrain: bpy.types.Object, mode: str) -> None:
    """Shows the fine objects and the trees as a viewport mode asks.

    It acts only when the mode changes, so that the artist can still hide an object.
    """
    state = terrain.citybrush.city
    if state.shown != mode and stored_city.data_object(terrain):
        state.shown = mode
        fine = [entry.object for entry in state.tiles if entry.is_fine and entry.object]
        for placed in fine:
            if placed.hide_viewport != (mode == "LIGHT"):
                placed.hide_viewport = mode == "LIGHT"
        instances.use_proxies(fine, mode != "FULL")


def show_land(terrain: bpy.types.Object) -> None:
    """Shows or hides the graded land and the terrain's cut, as the Cut and Fill switch says."""
    settings = terrain.citybrush
    for entry in settings.city.tiles if stored_city.data_object(terrain) else ():
        if entry.is_land and entry.object and entry.object.hide_render == settings.use_cut_and_fill:
            entry.object.hide_viewport = entry.object.hide_render = not settings.use_cut_and_fill
    sync_cut(terrain)
