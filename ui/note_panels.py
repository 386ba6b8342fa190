"""The Notes page: the selection's fields, the list of notes, locked views and versions."""

from typing import Any

import bpy

from ..operators.selecting import SELECTING
from ..operators.selection import city_of, selection
from ..scene import generation
from ..scene.notes import book, things, versions
from . import select_tool
from .panels import Page, Panel, has_city, paragraph

_NEWEST = 5  # entries of each list that are shown unless all are asked for
_LISTS = ("notes", "overrides", "revisions")


def _act(layout: bpy.types.UILayout, action: str, text: str, icon: str = "NONE") -> None:
    layout.operator("citybrush.act_on_selection", text=text, icon=icon).action = action


class NotesPanel(Page, bpy.types.Panel):
    bl_idname = "CITYBRUSH_PT_notes"
    bl_label = "Notes: Select in the City"
    tab = "NOTES"

    def draw(self, context: bpy.types.Context) -> None:
        layout, fields = self.layout, context.window_manager.citybrush
        layout.enabled, is_on = has_city(context), select_tool.is_active(context)
        row = layout.row(align=True)
        for level, text, _ in SELECTING:
            pressed = is_on and fields.level == level
            button = row.operator("citybrush.use_select_tool", text=text, depress=pressed)
            button.level = level
        if selection.problem:
            paragraph(context, layout.box(), selection.problem)
        if not (selection.things and (city := city_of(context.scene))):
            first = "" if is_on else "Press one of those. "
            paragraph(context, layout, f"{first}Click anything to change it, with Shift for more.")
            return
        box, active = layout.box(), selection.things[-1]
        row, others = box.row(), len(selection.things) - 1
        row.label(text=things.label(city, active) + f" and {others} more" * bool(others))
        if active.kind != things.SITE:
            _act(row, "RESTORE", "", "LOOP_BACK")
        box.use_property_split, box.use_property_decorate = True, False
        if active.kind in things.LEVELS:
            is_monument = (
                active.kind == things.BUILDING and active.id not in city.fabric.buildings.id
            )
            _draw_buildings(box, fields, active.kind, is_monument=is_monument)
            if context.space_data.shading.type == "SOLID":
                paragraph(context, box, "Colours show in Material Preview.")
        else:
            _draw_other(box, fields, active.kind)


def _draw_buildings(box: bpy.types.UILayout, fields: Any, kind: str, *, is_monument: bool) -> None:
    groups = [("surface", "color"), ("roof_surface", "roof_color"), ("wear", "lights", "matte")]
    if not is_monument:
        groups = [("look", "style"), groups[0], ("roof_form", *groups[1]), groups[2]]
        groups.append(("floors",) * (kind != things.DISTRICT) + ("building_model",))
    for names in groups:
        column = box.column(align=True)
        for name in names:
            column.prop(fields, name)
    if not is_monument:
        row = box.row(align=True)
        row.operator("citybrush.copy_look", text="Copy", icon="EYEDROPPER")
        _act(row, "ROLL", "Roll", "FILE_REFRESH")
        if kind == things.BUILDING:
            _act(row, "REMOVE", "", "TRASH")


def _draw_other(box: bpy.types.UILayout, fields: Any, kind: str) -> None:
    names = {
        things.ROAD: ("width", "section", "direction"),
        things.JUNCTION: ("control",),
        things.PROP: ("turn", "prop_model"),
    }
    column = box.column(align=True)
    for name in names.get(kind, ()):
        column.prop(fields, name)
    row = box.row(align=True)
    if kind == things.SITE:
        _act(row, "MOVE_SITE", "Move", "VIEW_PAN")
    elif kind == things.ROAD:
        _act(row, "CURVE", "Make Curve", "CURVE_BEZCURVE")
    elif kind == things.PROP:
        row.operator("citybrush.drop_selection", icon="VIEW_PAN")
        _act(row, "SWAP", "Swap", "FILE_REFRESH")
    if kind in (things.ROAD, things.PROP):
        _act(row, "REMOVE", "", "TRASH")


class _Section(Panel):
    bl_parent_id = NotesPanel.bl_idname

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return super().poll(context) and has_city(context)


def _said(source: str, entry: Any) -> str:
    """Returns a few words for an entry of one of the terrain's lists."""
    if source == "notes":
        return f"{entry.name}: {book.summary(entry)}"
    if source == "overrides":
        changes = [f"{entry.floors} floors"] * bool(entry.floors) + ["removed"] * entry.removed
        changes += [entry.type.lower()] * (entry.type != "KEEP") + ["extracted"] * entry.extracted
        return f"Building: {', '.join(changes) or 'locked'}"
    if source == "revisions":
        area = "District" if entry.district else "Neighbourhood"
        return f"{area}: {'land use' if any(entry.shares) else 'new streets'}"
    return str(entry.camera.name if entry.camera else entry.name)


def _draw_entries(
    layout: bpy.types.UILayout, settings: Any, source: str, most: int | None = None
) -> None:
    """Draws a list's newest entries, the last first, each with a button that takes it back."""
    for index, entry in list(enumerate(getattr(settings, source)))[::-1][:most]:
        row = layout.row(align=True)
        row.label(text=_said(source, entry))
        button = row.operator("citybrush.take_back", text="", icon="X", emboss=False)
        button.source, button.index = source.upper(), index


class ApprovedPanel(_Section, bpy.types.Panel):
    bl_idname = "CITYBRUSH_PT_approved"
    bl_label = "Locks and Versions"

    def draw(self, context: bpy.types.Context) -> None:
        ground, column = context.scene.citybrush.terrain, self.layout.column(align=True)
        column.operator("citybrush.lock_view", icon="LOCKED")
        _draw_entries(column, ground.citybrush, "view_locks")
        column, present = self.layout.column(align=True), versions.present(ground)
        column.operator("citybrush.keep_version", icon="BOOKMARKS")
        for index, version in enumerate(ground.citybrush.versions):
            row, icon = (
                column.row(align=True),
                "RADIOBUT_" + ("ON" if version.name in present else "OFF"),
            )
            row.operator("citybrush.switch_version", text="", icon=icon).name = version.name
            row.prop(version, "name", text="")
            row.operator("citybrush.remove_version", text="", icon="X").index = index
        self.layout.prop(context.window_manager.citybrush, "show_changes")
        if difference := generation.last_changes(ground):
            said = [_changed(name, getattr(difference, name)) for name in ("buildings", "roads")]
            paragraph(
                context, self.layout, " ".join(filter(None, said)) or "Nothing moved last time."
            )


def _changed(name: str, counts: tuple[int, ...]) -> str:
    verbs = zip(counts, ("new", "gone", "reshaped"), strict=True)
    said = ", ".join(f"{count:,} {verb}" for count, verb in verbs if count)
    return said and f"{name.title()}: {said}."


class BrushPanel(_Section, bpy.types.Panel):
    bl_idname = "CITYBRUSH_PT_thinning"
    bl_label = "Thin or Thicken"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: bpy.types.Context) -> None:
        fields, column = context.window_manager.citybrush, self.layout.column(align=True)
        column.row(align=True).prop(fields, "brush_subject", expand=True)
        column.prop(fields, "brush_radius")
        row = column.row(align=True)
        for text, factor in (("None", 0.0), ("Fewer", 0.4), ("More", 2.0)):
            button = row.operator("citybrush.thin", text=text)
            button.subject, button.radius = fields.brush_subject, fields.brush_radius
            button.factor = factor


class EditPanel(_Section, bpy.types.Panel):
    bl_idname = "CITYBRUSH_PT_edit"
    bl_label = "Uses and Streets"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: bpy.types.Context) -> None:
        column = self.layout.column(align=True)
        column.operator("citybrush.pick_building", icon="EYEDROPPER")
        for level in ("DISTRICT", "NEIGHBOURHOOD"):
            row = column.row(align=True)
            text = f"Edit {level.title()}"
            row.operator("citybrush.pick_area", text=text, icon="EYEDROPPER").level = level
            row.operator("citybrush.roll_district", text="", icon="FILE_REFRESH").level = level


def _count(settings: Any) -> int:
    return sum(len(getattr(settings, source)) for source in _LISTS)


class ListPanel(_Section, bpy.types.Panel):
    bl_idname = "CITYBRUSH_PT_note_list"
    bl_label = "Your Notes"

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return super().poll(context) and _count(context.scene.citybrush.terrain.citybrush) > 0

    def draw(self, context: bpy.types.Context) -> None:
        settings, column = context.scene.citybrush.terrain.citybrush, self.layout.column(align=True)
        fields = context.window_manager.citybrush
        for source in _LISTS:
            _draw_entries(column, settings, source, None if fields.show_all_notes else _NEWEST)
        row = self.layout.row(align=True)
        if any(len(getattr(settings, source)) > _NEWEST for source in _LISTS):
            row.prop(fields, "show_all_notes", toggle=True)
        row.operator("citybrush.forget_edits", text="Take All Back")


CLASSES = (NotesPanel, ListPanel, ApprovedPanel, BrushPanel, EditPanel)
