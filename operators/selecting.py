"""The operators of the Select tool: they pick things of the city, and act on those selected."""

import bpy
import numpy as np
from bpy.props import BoolProperty, EnumProperty
from mathutils import Vector

from ..core.errors import CityError
from ..core.model.city import City
from ..core.model.notes import Appearing
from ..scene import terrain
from ..scene.generation import Generation
from ..scene.notes import aiming, book, heights, taking_over, things, wishes
from ..scene.notes.book import Values
from ..scene.notes.things import Thing
from ..scene.read import placed_city
from ..scene.storage import stored_city
from ..scene.wrappers import objects, viewports
from . import live
from .generate import status
from .notes import next_number
from .pointing import Pointing, draw_segments, ray_under_mouse
from .reporting import Reporting, attempt
from .selection import city_of, note, selection

TOOL = "citybrush.select_tool"
SELECTING = (
    ("BUILDING", "Things", "Select a building, a road, a junction, a site, a tree or a prop"),
    ("BLOCK", "Blocks", "Select all the buildings between the nearest roads"),
    ("DISTRICT", "Districts", "Select all the buildings between the nearest main roads"),
)
_PREVIEW = (1.0, 0.85, 0.2, 1.0)


def _under_mouse(context: bpy.types.Context, event: bpy.types.Event, level: str) -> Thing | None:
    if (city := city_of(context.scene)) is None:
        return None
    ground = terrain.require(context.scene)
    return aiming.thing_on(context, ground, city, ray_under_mouse(context, event), level)


class UseSelectTool(Reporting, bpy.types.Operator):
    """Click things of the city to change them. Hold Shift to select more"""

    bl_idname = "citybrush.use_select_tool"
    bl_label = "Select"
    bl_options = {"INTERNAL"}

    level: EnumProperty(name="Level", description="What a click selects", items=SELECTING)

    def run(self, context: bpy.types.Context) -> None:
        """Makes the Select tool the viewport's active one, in Object Mode."""
        objects.leave_mode(context)
        context.window_manager.citybrush.level = self.level
        context.scene.citybrush.show_paint = False
        bpy.ops.wm.tool_set_by_id(name=TOOL, space_type="VIEW_3D")


class Hover(bpy.types.Operator):
    """Outline the thing of the city that is under the mouse"""

    bl_idname = "citybrush.hover"
    bl_label = "Highlight"
    bl_options = {"INTERNAL"}

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        found = _under_mouse(context, event, context.window_manager.citybrush.level)
        if found != selection.hovered:
            selection.hovered = found
            context.area.tag_redraw()
        return {"PASS_THROUGH"}


class Select(bpy.types.Operator):
    """Select the thing of the city that is under the mouse"""

    bl_idname = "citybrush.select"
    bl_label = "Select"
    bl_options = {"INTERNAL"}

    extend: BoolProperty(name="Extend", description="Keep the selection", options={"SKIP_SAVE"})

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        found = _under_mouse(context, event, context.window_manager.citybrush.level)
        selection.choose(found, extend=self.extend)
        context.window_manager.citybrush.tab = "NOTES"
        viewports.redraw(context)
        return {"FINISHED"}


class ActOnSelection(Reporting, bpy.types.Operator):
    """Change the selected things of the city"""

    bl_idname = "citybrush.act_on_selection"
    bl_label = "Change Selection"
    bl_options = {"INTERNAL"}

    action: EnumProperty(
        name="Action",
        items=(
            ("ROLL", "Roll Again", "Draw another look for the selected buildings"),
            ("SWAP", "Swap", "Put the next model of its kind in place of each selected prop"),
            ("REMOVE", "Remove", "Take the selected buildings, roads and props away"),
            ("RESTORE", "Restore", "Take back all your notes on what is selected"),
            ("CURVE", "Make Curve", "Make the selected roads into curves, which you can reshape"),
            ("MOVE_SITE", "Move", "Move the site. It stays an object that you can turn and scale"),
        ),
    )

    @classmethod
    def description(
        cls, context: bpy.types.Context, properties: bpy.types.OperatorProperties
    ) -> str:
        """Returns the tooltip of the action."""
        return str(properties.bl_rna.properties["action"].enum_items[properties.action].description)

    def run(self, context: bpy.types.Context) -> None:
        """Does the action to each selected thing that it suits, and asks for the city to follow."""
        scene, ground = context.scene, terrain.require(context.scene)
        city = placed_city.require(scene, ground)
        if self.action == "ROLL":
            note(context, things.LEVELS, lambda _, each: next_number(scene, city, each, "roll"))
        elif self.action == "SWAP":
            own = {"model": None}
            note(context, (things.PROP,), lambda _, e: next_number(scene, city, e, "variant") | own)
        elif self.action == "REMOVE":
            note(context, (things.ROAD, things.PROP), _removal)
            if not selection.problem:
                heights.remove(scene, ground, city, selection.of_kind(things.BUILDING))
        elif self.action == "RESTORE":
            for thing in selection.things:
                book.take_back(scene, ground, city, thing)
                heights.restore(scene, ground, city, thing)
        else:
            self._take_over(context, ground, city)
        live.request()

    def _take_over(self, context: bpy.types.Context, ground: bpy.types.Object, city: City) -> None:
        is_road = self.action == "CURVE"
        if not (own := selection.of_kind(things.ROAD if is_road else things.SITE)):
            raise CityError("Nothing of that kind is selected. Click one with the Select tool.")
        for thing in own if is_road else ():
            objects.select(context, taking_over.road(context.scene, ground, city, thing))
        selection.choose(None, extend=False)
        if is_road:
            bpy.ops.wm.tool_set_by_id(name="builtin.select_box", space_type="VIEW_3D")
            return
        objects.select(context, taking_over.site(context, ground, city, own[-1]))
        region = next(region for region in context.area.regions if region.type == "WINDOW")
        with context.temp_override(region=region):
            bpy.ops.citybrush.drop_selection("INVOKE_DEFAULT", is_site=True)


def _removal(city: City, thing: Thing) -> Values:
    return wishes.of_removal(city, thing) if thing.kind == things.ROAD else {"removed": True}


class DropSelection(Pointing, bpy.types.Operator):
    """Click where the selected props should stand"""

    bl_idname = "citybrush.drop_selection"
    bl_label = "Move"
    bl_options = {"INTERNAL"}
    hint = "Click: put it there    Esc: cancel"

    is_site: BoolProperty(description="Move the active site instead", options={"SKIP_SAVE"})

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        self._home = context.object.location.copy() if self.is_site else None
        return super().invoke(context, event)

    def outline(self, context: bpy.types.Context) -> list[Vector]:
        """Returns a line from the active prop to the mouse. A site shows its own outline."""
        own, unit = selection.of_kind(things.PROP), terrain.metres_per_unit(context.scene)
        return [Vector(own[-1].point) / unit, self.cursor] if own and self.cursor else []

    def respond(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str] | None:
        """Carries a site along with the mouse, and puts it or the props down at a click."""
        if self.is_site and self.cursor is not None:
            context.object.matrix_world.translation = self.cursor
        if event.type != "LEFTMOUSE" or event.value != "PRESS" or self.cursor is None:
            return {"CANCELLED"} if event.type == "RIGHTMOUSE" else None
        self._home, ground = None, terrain.require(context.scene)
        if own := selection.of_kind(things.PROP):
            way = np.array(self.cursor[:2]) * terrain.metres_per_unit(context.scene) - own[-1].place
            note(context, (things.PROP,), lambda _, e: aiming.shifted(context, ground, e, way))
        live.request()
        return {"FINISHED"}

    def cancel(self, context: bpy.types.Context) -> None:
        if self._home is not None and context.object:
            context.object.location = self._home
        super().cancel(context)


class CopyLook(Pointing, bpy.types.Operator):
    """Click a building to give its look to the selected ones"""

    bl_idname = "citybrush.copy_look"
    bl_label = "Copy Look"
    bl_options = {"INTERNAL"}
    hint = "Click: take the look of that building    Esc: cancel"

    def outline(self, context: bpy.types.Context) -> list[Vector]:
        """Returns nothing, since the building under the mouse is highlighted instead."""
        return []

    def respond(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str] | None:
        """Highlights the building under the mouse, and copies its look at a click."""
        found = _under_mouse(context, event, things.BUILDING)
        selection.hovered = source = found if found and found.kind == things.BUILDING else None
        if source and event.type == "LEFTMOUSE" and event.value == "RELEASE":
            return attempt(self, lambda: copy_look(context, source))
        return {"CANCELLED"} if event.type == "RIGHTMOUSE" else None


def copy_look(context: bpy.types.Context, source: Thing) -> None:
    """Gives the selected buildings, blocks and districts the look that one building has now."""
    ground = terrain.require(context.scene)
    if source.id not in stored_city.require(ground).fabric.buildings.id:
        raise CityError("A monument's look cannot be copied. Click an ordinary building.")
    if status.stage:
        raise CityError("A city is being generated. Copy the look once it is done.")
    result = Generation(context, fresh=False, task="describe", building=source.id).wait(context)
    if not isinstance(look := result.appearing, Appearing):
        raise CityError(result.error)
    values = wishes.of_look(ground, look.look or None) | {"roll": None, "roof_form": None}
    values |= {name: each for name, each in vars(look).items() if name != "look"}
    note(context, things.LEVELS, lambda *_: values)


class DragHeight(bpy.types.Operator):
    """Drag to add floors to the selected buildings, or to take floors away"""

    bl_idname = "citybrush.drag_height"
    bl_label = "Height"
    bl_options = {"INTERNAL"}

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        if (city := city_of(context.scene)) is None:
            return {"CANCELLED"}
        self._buildings = heights.buildings_of(
            city, selection.of_kind(things.BUILDING, things.BLOCK)
        )
        if not len(self._buildings.id):
            return {"CANCELLED"}
        self._start, self._more = self._height(context, event), 0
        self._drawing = bpy.types.SpaceView3D.draw_handler_add(
            self._draw, (), "WINDOW", "POST_VIEW"
        )
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def _height(self, context: bpy.types.Context, event: bpy.types.Event) -> float:
        """Returns the height in metres at which the mouse's ray passes the handle."""
        origin, way = map(np.array, ray_under_mouse(context, event))
        origin *= terrain.metres_per_unit(context.scene)
        along = (heights.handle(self._buildings) - origin)[:2] @ way[:2]
        return float(origin[2] + way[2] * along / max(way[:2] @ way[:2], 0.02))

    def modal(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        own = self._buildings
        self._more = round((self._height(context, event) - self._start) / own.storey.mean())
        floors = heights.raised(own, self._more).floors
        span = " to ".join(dict.fromkeys(map(str, (floors.min(), floors.max()))))
        context.area.header_text_set(f"Floors: {span}    Esc: cancel")
        context.area.tag_redraw()
        is_done = event.type == "LEFTMOUSE" and event.value == "RELEASE"
        if not is_done and event.type not in ("ESC", "RIGHTMOUSE"):
            return {"RUNNING_MODAL"}
        self.cancel(context)
        if is_done and self._more and (city := city_of(context.scene)):
            heights.set_floors(context.scene, terrain.require(context.scene), city, own.id, floors)
            live.request()
        return {"FINISHED" if is_done else "CANCELLED"}

    def cancel(self, context: bpy.types.Context) -> None:
        bpy.types.SpaceView3D.draw_handler_remove(self._drawing, "WINDOW")
        if context.area:
            context.area.header_text_set(None)

    def _draw(self) -> None:
        lines = things.cage(heights.raised(self._buildings, self._more))
        draw_segments(lines / terrain.metres_per_unit(bpy.context.scene), _PREVIEW, 2)


CLASSES = (UseSelectTool, Hover, Select, ActOnSelection, DropSelection, CopyLook, DragHeight)
