"""Operators that duplicate, remove, save and load looks, and that edit the lists within one."""

from pathlib import Path
from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, IntProperty, StringProperty

from ..core.errors import CityError
from ..core.model.looks import files
from ..scene import terrain
from ..scene.read import regions
from ..scene.storage import look_members, looks
from ..scene.wrappers import viewports
from .live import watch
from .reporting import Browsing, Reporting


def edited(context: bpy.types.Context) -> Any:
    """Returns the own look that the panel edits: the active region's, or the city's, or None."""
    ground, active = context.scene.citybrush.terrain, context.view_layer.objects.active
    own = ground.citybrush.own_looks
    if own and regions.is_region(ground, active) and active.citybrush.region_look in own:
        return own[active.citybrush.region_look]
    return looks.current(ground)


class _Editing(Reporting):
    """An operator that changes a look, and tells Live Update and the panel of that."""

    bl_options = {"UNDO"}

    def execute(self, context: bpy.types.Context) -> set[str]:
        outcome = super().execute(context)
        watch.touched = True
        viewports.redraw(context)
        return outcome


class DuplicateLook(_Editing, bpy.types.Operator):
    """Make a copy of this look that you can edit. It is saved with the terrain"""

    bl_idname = "citybrush.duplicate_look"
    bl_label = "Duplicate Look"

    def run(self, context: bpy.types.Context) -> None:
        """Makes a copy of the city's look, and gives the city that."""
        looks.duplicate(terrain.require(context.scene))


class RemoveLook(_Editing, bpy.types.Operator):
    """Remove this look of your own from the terrain"""

    bl_idname = "citybrush.remove_look"
    bl_label = "Remove Look"

    def run(self, context: bpy.types.Context) -> None:
        """Removes the city's look, if it is one of the artist's."""
        looks.remove(terrain.require(context.scene))


class SwitchOffStyle(_Editing, bpy.types.Operator):
    """Build nothing in this style. A built-in look is first copied, and stays as it is"""

    bl_idname = "citybrush.switch_off_style"
    bl_label = "Switch Off Style"

    style: StringProperty(name="Style", description="The name of one of the look's styles")

    def run(self, context: bpy.types.Context) -> None:
        """Switches off one style of the city's look, or of a copy if that is built in."""
        ground = terrain.require(context.scene)
        if self.style not in (names := looks.style_names(ground)):
            raise CityError(f"The look has no style '{self.style}'. It has {', '.join(names)}.")
        look = looks.current(ground) or looks.duplicate(ground)
        look.styles[self.style].enabled = False
        look.active_styles = look.styles.find(self.style)


class _LookFile(Browsing):
    filter_glob: StringProperty(default="*.json", options={"HIDDEN"})

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        ground = terrain.current(context.scene)
        own = looks.current(ground) if ground else None
        name = bpy.path.clean_name(own.name) if own else "my_look"
        self.filepath = (own and own.filepath) or str(looks.folder() / f"{name}.json")
        return super().invoke(context, event)

    def path(self) -> Path:
        path = super().path()
        if not path.name or path.is_dir():
            raise CityError("Choose a file for the look.")
        return path


class SaveLook(_LookFile, Reporting, bpy.types.Operator):
    """Save the city's look in a file, for other projects and other people"""

    bl_idname = "citybrush.save_look"
    bl_label = "Save Look"
    bl_options = {"UNDO"}

    check_existing: BoolProperty(default=True, options={"HIDDEN"})

    def check(self, context: bpy.types.Context) -> bool:
        """Adds .json to the file name, and returns whether that changed it."""
        before, self.filepath = self.filepath, bpy.path.ensure_ext(self.filepath, ".json")
        return bool(before != self.filepath)

    def run(self, context: bpy.types.Context) -> None:
        """Writes the city's look to a JSON file."""
        path = Path(bpy.path.ensure_ext(str(self.path()), ".json"))
        looks.save(terrain.require(context.scene), path)


class LoadLook(_LookFile, _Editing, bpy.types.Operator):
    """Give the city the look in a file. Loading the same file again updates that look"""

    bl_idname = "citybrush.load_look"
    bl_label = "Load Look"

    def run(self, context: bpy.types.Context) -> None:
        """Reads a JSON file into one of the terrain's own looks, and gives the city that."""
        looks.load(terrain.require(context.scene), self.path())


def _require_edited(context: bpy.types.Context) -> Any:
    terrain.require(context.scene)
    if (look := edited(context)) is None:
        raise CityError("A built-in look cannot be changed. Duplicate it first.")
    return look


class EditLookSection(_Editing, bpy.types.Operator):
    """Add, duplicate or remove a member of this list"""

    bl_idname = "citybrush.edit_look_section"
    bl_label = "Edit Look"
    bl_options = {"UNDO", "INTERNAL"}

    section: EnumProperty(items=[(name, of["name"], "") for name, of in files.SECTIONS.items()])
    action: EnumProperty(items=[(a, a.title(), "") for a in ("ADD", "DUPLICATE", "REMOVE")])

    @classmethod
    def description(cls, context: bpy.types.Context, properties: Any) -> str:
        """Returns the tooltip of one of the buttons."""
        which = "a new" if properties.action == "ADD" else "the selected"
        return f"{properties.action.title()} {which} {properties.section.removesuffix('s')}"

    def run(self, context: bpy.types.Context) -> None:
        """Adds a member to a section of the edited look, or copies or removes the selected."""
        look = _require_edited(context)
        if self.action == "REMOVE":
            look_members.remove(look, self.section)
        else:
            look_members.add(look, self.section, copy=self.action == "DUPLICATE")


class EditLookRows(_Editing, bpy.types.Operator):
    """Add a row to this list, or remove one"""

    bl_idname = "citybrush.edit_look_rows"
    bl_label = "Edit Look"
    bl_options = {"UNDO", "INTERNAL"}

    path: StringProperty()  # of the list, within the look
    remove: IntProperty(default=-1, options={"SKIP_SAVE"})  # the row; without one, a row is added

    @classmethod
    def description(cls, context: bpy.types.Context, properties: Any) -> str:
        """Returns the tooltip of one of the buttons."""
        return "Add another to this list" if properties.remove < 0 else "Remove this from the list"

    def run(self, context: bpy.types.Context) -> None:
        """Removes a row of a list, or adds one that copies the last."""
        rows = _require_edited(context).path_resolve(self.path)
        if self.remove >= 0:
            rows.remove(self.remove)
            return
        added = rows.add()
        for name in ("value", "palette") if len(rows) > 1 else ():
            if hasattr(added, name):
                setattr(added, name, getattr(rows[-2], name))


CLASSES = (
    DuplicateLook,
    RemoveLook,
    SwitchOffStyle,
    SaveLook,
    LoadLook,
    EditLookSection,
    EditLookRows,
)
