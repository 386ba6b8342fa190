"""The panels that edit an own look. They are drawn from the declarations of its entries."""

from typing import Any

import bpy

from ..core.errors import CityError
from ..core.model.looks import built_in, files
from ..core.model.looks.entries import Form
from ..core.model.looks.look import Look
from ..operators.looks import edited
from ..scene.storage import look_members, look_values, looks
from .look_properties import label_of
from .panels import Panel, paragraph

_IN_THE_LIST = ("enabled", "weight")  # entries that a member's row shows
_MOST_SWATCHES = 6  # in a palette's row of the list
_LABEL_SHARE = 0.4  # of the width, as in Blender's own split of labels and fields
_ACTIONS = ("ADD", "REMOVE", "DUPLICATE")  # each is also the name of its icon


def draw_chooser(context: bpy.types.Context, layout: bpy.types.UILayout) -> None:
    """Draws the menu of the city's look, with the buttons that copy, load, save and remove one."""
    ground = context.scene.citybrush.terrain
    row = layout.row(align=True)
    row.prop(ground.citybrush, "look", text="")
    row.operator("citybrush.duplicate_look", text="", icon="DUPLICATE")
    row.operator("citybrush.load_look", text="", icon="FILE_FOLDER")
    row.operator("citybrush.save_look", text="", icon="FILE_TICK")
    if looks.current(ground):
        row.operator("citybrush.remove_look", text="", icon="X")


def _labelled(layout: bpy.types.UILayout, label: str) -> bpy.types.UILayout:
    """Returns a column for fields, which has a label to its left."""
    split = layout.split(factor=_LABEL_SHARE)
    split.use_property_split = False
    left = split.row()
    left.alignment = "RIGHT"
    left.label(text=label)
    return split.column(align=True)


def _draw_rows(layout: bpy.types.UILayout, rows: Any, path: str, least: int = 1) -> None:
    """Draws the rows of a list, with buttons that add one and leave at least `least`."""
    for number, each in enumerate(rows):
        row = layout.row(align=True)
        fields = row.split(factor=0.42, align=True) if hasattr(each, "palette") else row
        fields.prop(each, "value", text="")
        if hasattr(each, "palette"):
            fields.prop(each, "palette", text="")
        if len(rows) > least:
            button = row.operator("citybrush.edit_look_rows", text="", icon="X")
            button.path, button.remove = path, number
    layout.operator("citybrush.edit_look_rows", text="Add", icon="ADD").path = path


def _draw_weights(layout: bpy.types.UILayout, weights: Any, field: look_values.Field) -> None:
    """Draws weights in a closed panel, whose header names the choices that have any."""
    choices = field.metadata["choices"]
    header, body = layout.panel(weights.bl_rna.identifier, default_closed=True)
    used = ", ".join(label_of(name) for name in choices if getattr(weights, name))
    header.label(text=f"{field.metadata['name']}: {used or 'None'}")
    if body:
        column = body.column(align=True)
        for name in choices:
            column.prop(weights, name)


def _draw_entries(layout: bpy.types.UILayout, group: Any, kind: type, path: str) -> None:
    """Draws the entries of a record, whose properties lie at `path` within the look."""
    fields = [field for field in look_values.fields(kind) if field.name not in _IN_THE_LIST]
    column = layout.column()
    for field in fields:
        form, label = field.metadata["form"], field.metadata["name"]
        if form in look_values.LISTS:
            if form == Form.FINISHES:  # its rows need the whole width
                column.label(text=label)
            rows = column.column(align=True) if form == Form.FINISHES else _labelled(column, label)
            rows.use_property_split = False
            least = 1 if field.default else 0
            _draw_rows(rows, getattr(group, field.name), path + field.name, least)
            column.separator(factor=0.5)
        elif form == Form.SPAN:
            _labelled(column, label).row(align=True).prop(group, field.name, text="")
        elif form not in (Form.SECTION, Form.WEIGHTS):
            column.prop(group, field.name)
    for field in fields:
        if field.metadata["form"] == Form.WEIGHTS:
            _draw_weights(layout, getattr(group, field.name), field)


class LookMembers(bpy.types.UIList):
    """Lists the members of a section: with a switch and a weight, or with their colours."""

    bl_idname = "CITYBRUSH_UL_look_members"

    def draw_item(  # noqa: PLR0917
        self,
        context: bpy.types.Context,
        layout: bpy.types.UILayout,
        look: Any,
        member: Any,
        icon: int,
        active_data: Any,
        active_property: str,
    ) -> None:
        row = layout.row(align=True)
        row.use_property_split = False
        if hasattr(member, "enabled"):
            row.prop(member, "enabled", text="")
        if hasattr(member, "weight"):
            row = row.split(factor=0.66)
            row.active = getattr(member, "enabled", True)
        elif hasattr(member, "colours"):
            row = row.split(factor=0.55)
        row.prop(member, "name", text="", emboss=False)
        if hasattr(member, "weight"):
            row.prop(member, "weight", text="", emboss=False)
        elif hasattr(member, "colours"):
            swatches = row.split(align=True)
            for swatch in member.colours[:_MOST_SWATCHES]:
                swatches.prop(swatch, "value", text="")


def _draw_section(layout: bpy.types.UILayout, look: Any, section: str) -> None:
    """Draws the list of a section's members with its buttons, and the selected one's entries."""
    row, active = layout.row(), look_members.active_name(section)
    row.use_property_split = False
    row.template_list(LookMembers.bl_idname, section, look, section, look, active, rows=8)
    buttons = row.column(align=True)
    for action in _ACTIONS:
        button = buttons.operator("citybrush.edit_look_section", text="", icon=action)
        button.section, button.action = section, action
    if (member := look_members.active(look, section)) is None:
        return
    path = f"{section}[{getattr(look, active)}]."
    if kind := files.SECTIONS[section]["kind"]:
        _draw_entries(layout, member, kind, path)
    else:
        grid = layout.grid_flow(row_major=True, columns=3, even_columns=True)
        grid.use_property_split = False
        _draw_rows(grid, member.colours, path + "colours")


class EditLookPanel(Panel, bpy.types.Panel):
    bl_idname = "CITYBRUSH_PT_edit_look"
    bl_label = "Edit Look"
    bl_parent_id = "CITYBRUSH_PT_look"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: bpy.types.Context) -> None:
        ground = context.scene.citybrush.terrain
        if look := edited(context):
            self._draw_own(context, look)
        elif ground.citybrush.look:
            paragraph(context, self.layout, "Switch off a style, or duplicate the look to edit it.")
            column = self.layout.box().column(align=True)
            for name, style in built_in.named(ground.citybrush.look).styles.items():
                row = column.row()
                row.alignment = "LEFT"
                icon = "CHECKBOX_HLT" if style.enabled else "CHECKBOX_DEHLT"
                operator = "citybrush.switch_off_style"
                row.operator(operator, text=name, icon=icon, emboss=False).style = name
            self.layout.operator("citybrush.duplicate_look", icon="DUPLICATE")

    def _draw_own(self, context: bpy.types.Context, look: Any) -> None:
        layout = self.split()
        if look != looks.current(look.id_data):
            layout.label(text="The selected region's look", icon="MESH_PLANE")
        layout.prop(look, "name")
        try:
            looks.checked_text(look)
        except CityError as error:
            box = layout.box()
            box.alert = True
            paragraph(context, box, str(error))


class _OwnLookPanel(Panel):
    bl_parent_id = EditLookPanel.bl_idname
    bl_options = {"DEFAULT_CLOSED"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return super().poll(context) and edited(context) is not None


class GeneralPanel(_OwnLookPanel, bpy.types.Panel):
    bl_idname = "CITYBRUSH_PT_look_general"
    bl_label = "General"

    def draw(self, context: bpy.types.Context) -> None:
        if look := edited(context):
            _draw_entries(self.split(), look, Look, "")


def _section_panel(section: str) -> type:
    """Returns the class of a section's panel. Only that of the styles begins open."""

    def draw(self: bpy.types.Panel, context: bpy.types.Context) -> None:
        if look := edited(context):
            _draw_section(self.split(), look, section)

    members = {"bl_label": files.SECTIONS[section]["name"], "draw": draw}
    if section == "styles":
        members["bl_options"] = set()
    return type(f"CITYBRUSH_PT_look_{section}", (_OwnLookPanel, bpy.types.Panel), members)


CLASSES = (
    EditLookPanel,
    *map(_section_panel, dict.fromkeys(["styles", "facades", "roofs", *files.SECTIONS])),
    GeneralPanel,
)
