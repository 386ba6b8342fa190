"""The gallery of starting points: a panel while the scene has no terrain, and a popover."""

from pathlib import Path
from typing import Any

import bpy
import bpy.utils.previews

from ..core.examples.starters import STARTERS
from ..operators.starters import StartCity, picture_name
from ..scene import terrain

PICTURES = Path(__file__).with_name("starters")
_UNIT = 20  # pixels in one of a layout's units, at a resolution scale of 1
_MARGINS = 2.9  # units of a sidebar's width that its tabs and its panels' margins take
_SIDES = (5.0, 7.0)  # units; the usual least side of a picture, and the most
_FRAME = 0.45  # units by which a picture's button is larger than the picture
_POPOVER = 28  # units across
_previews: list[Any] = []  # the collection of loaded pictures, once one has been drawn


def _icon(starter: str) -> int:
    if not _previews:
        _previews.append(bpy.utils.previews.new())
    if starter not in (loaded := _previews[0]):
        loaded.load(starter, str(PICTURES / picture_name(starter)), "IMAGE")
    return int(loaded[starter].icon_id)


def release() -> None:
    """Frees the pictures."""
    while _previews:
        bpy.utils.previews.remove(_previews.pop())


def draw(context: bpy.types.Context, layout: bpy.types.UILayout, width: float = 0) -> None:
    """Adds a grid of pictures to a layout, each of which makes its town when it is clicked.

    `width` is the layout's, in its units. At 0 it is that of a panel in the sidebar.
    """
    scale = context.preferences.system.ui_scale or 1  # which is 0 without a window
    width = width or context.region.width / scale / _UNIT - _MARGINS
    columns = 4 if width >= 4 * _SIDES[0] else 2
    side = min(width / columns - _FRAME, _SIDES[1])
    grid = layout.grid_flow(row_major=True, columns=columns, even_columns=True)
    grid.operator_context = "INVOKE_DEFAULT"
    for name, starter in STARTERS.items():
        cell = grid.column(align=True)
        # A button cannot show a large picture. So its layout claims no height, and the picture
        # that follows lies over it.
        under = cell.column(align=True)
        under.ui_units_y = 0.001
        tall = under.row(align=True)
        tall.scale_y = side
        tall.operator(StartCity.bl_idname, text=" ").starter = name
        cell.template_icon(_icon(name), scale=side)
        cell.operator(StartCity.bl_idname, text=starter.label).starter = name
        cell.separator()


class StartersPanel(bpy.types.Panel):
    bl_idname = "CITYBRUSH_PT_starters"
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "CityBrush"
    bl_label = "Pick a Starting Point"

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return terrain.current(context.scene) is None

    def draw(self, context: bpy.types.Context) -> None:
        draw(context, self.layout)


class StartersPopover(bpy.types.Panel):
    """Shows the gallery in any scene."""

    bl_idname = "CITYBRUSH_PT_starters_popover"
    bl_space_type = "VIEW_3D"
    bl_region_type = "HEADER"
    bl_label = "Starting Points"
    bl_description = "Make a whole city to paint on"
    bl_ui_units_x = _POPOVER

    def draw(self, context: bpy.types.Context) -> None:
        if terrain.current(context.scene):
            self.layout.label(text="Each opens in a new scene. This one stays as it is.")
        draw(context, self.layout, _POPOVER)


def button(layout: bpy.types.UILayout, text: str = "Starting Points...") -> None:
    """Adds a button or a menu entry that opens the gallery, which closes again on a click."""
    opener = layout.operator("wm.call_panel", text=text, icon="IMAGE_DATA")
    opener.name, opener.keep_open = StartersPopover.bl_idname, False


def _in_add_menu(menu: bpy.types.Menu, context: bpy.types.Context) -> None:
    menu.layout.separator()
    button(menu.layout, "CityBrush City...")


CLASSES = (StartCity, StartersPanel, StartersPopover)
MENUS = (("VIEW3D_MT_add", _in_add_menu),)
