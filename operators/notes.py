"""Operators that give a note on the thing at a location, and bring the city up to date."""

from typing import Any

import bpy
import numpy as np
from bpy.props import (
    BoolProperty,
    EnumProperty,
    FloatProperty,
    FloatVectorProperty,
    IntProperty,
    StringProperty,
)

from ..core.errors import CityError
from ..core.model.city import City
from ..core.model.looks.look import WALLS
from ..core.model.looks.roof_rules import ROOFINGS
from ..scene import terrain
from ..scene.notes import aiming, book, taking_over, things, wishes
from ..scene.notes.book import Values
from ..scene.notes.things import Thing
from ..scene.read import placed_city
from ..scene.storage import stored_city
from ..scene.wrappers import objects
from . import live
from .editing import metres
from .generate import follow_up
from .reporting import Reporting

Items = tuple[tuple[str, str, str], ...]


def _choices(description: str, *names: str) -> Items:
    usual = "KEEP", "As Generated", "Leave it as it is generated"
    return usual, *((name, name.replace("_", " ").title(), description) for name in names)


SURFACES = _choices("Make the walls of this", *WALLS)
ROOF_FORMS = _choices("Use this form where the plan allows", "FLAT", "GABLED", "HIPPED", "MANSARD")
ROOF_SURFACES = _choices("Cover the roof with this", *ROOFINGS, "FLAT_ROOF")
LIGHTS = _choices("Switch all the windows and signs at night", "ON", "OFF")
MATTES = (
    ("KEEP", "None", "Leave it out of the Mattes pass"),
    *(
        (n.upper(), n, f"Hold it in the {n.lower()} channel of the Mattes pass")
        for n in ("Red", "Green", "Blue")
    ),
)
DIRECTIONS = (
    ("KEEP", "As Generated", "Leave the traffic as it is generated"),
    ("BOTH", "Two-Way", "Traffic runs both ways"),
    ("FORWARD", "One Way", "Traffic runs from the road's first point to its last"),
    ("BACKWARD", "Other Way", "Traffic runs from the road's last point to its first"),
)
SENSES = {"BOTH": 0, "FORWARD": 1, "BACKWARD": -1}
CONTROLS = (
    ("KEEP", "As Generated", "A busy junction has signals"),
    ("SIGNALS", "Signals", "It has traffic lights, in a year that has road markings"),
    ("GIVE_WAY", "Give Way", "The lesser roads give way"),
)
LEVELS = (
    ("BUILDING", "Building", "One building or monument"),
    ("BLOCK", "Block", "All buildings between the nearest roads"),
    ("DISTRICT", "District", "All buildings between the nearest highways and arterials"),
)
_UNSAVED: dict[str, Any] = {"options": {"SKIP_SAVE"}}
_COLOUR: dict[str, Any] = {"subtype": "COLOR", "min": 0, "max": 1, **_UNSAVED}


def chosen(name: str, choice: str) -> Values:
    """Returns the value of a note for a choice from one of the enumerations above."""
    if name == "matte":
        return {name: [item[0] for item in MATTES].index(choice) or None}
    if name == "control":
        return {"has_signals": None if choice == "KEEP" else choice == "SIGNALS"}
    return {name: None if choice == "KEEP" else choice}


def next_number(scene: bpy.types.Scene, city: City, thing: Thing, name: str) -> Values:
    """Returns a value that is one more than a thing's notes have under a name."""
    return {name: book.asked_of(scene, terrain.require(scene), city, thing).get(name, 0) + 1}


class _Noting(Reporting):
    """An operator that writes one note on the thing at its location."""

    bl_options = {"UNDO", "INTERNAL"}
    properties: Any

    location: FloatVectorProperty(
        name="Location", description="A point on the thing", subtype="TRANSLATION"
    )

    def given(self, name: str) -> bool:
        """Returns whether the caller has set a property."""
        return bool(self.properties.is_property_set(name))

    def thing(self, context: bpy.types.Context, city: City) -> Thing:
        """Returns the thing that the note is on."""
        raise NotImplementedError

    def act(self, context: bpy.types.Context, city: City, thing: Thing) -> Values | None:
        """Returns the values of the note; or None, to take all notes on the thing back."""
        raise NotImplementedError

    def run(self, context: bpy.types.Context) -> None:
        """Writes the note or takes it back, and updates the city."""
        scene, ground = context.scene, terrain.require(context.scene)
        city = placed_city.require(scene, ground)
        thing = self.thing(context, city)
        if (values := self.act(context, city, thing)) is None:
            book.take_back(scene, ground, city, thing)
        else:
            book.write(scene, ground, city, thing, values)
        follow_up(self, context)


class Restyle(_Noting, bpy.types.Operator):
    """Change the look of a building, a block or a district. Nothing moves"""

    bl_idname = "citybrush.restyle"
    bl_label = "Restyle"

    level: EnumProperty(name="Level", description="How much to change", items=LEVELS, **_UNSAVED)
    look: StringProperty(name="Look", description="The name of a look", **_UNSAVED)
    style: StringProperty(name="Style", description="The name of a look's style", **_UNSAVED)
    surface: EnumProperty(name="Walls", items=SURFACES, **_UNSAVED)
    color: FloatVectorProperty(name="Colour", description="The walls' linear colour", **_COLOUR)
    roof_form: EnumProperty(name="Roof", items=ROOF_FORMS, **_UNSAVED)
    roof_surface: EnumProperty(name="Roofing", items=ROOF_SURFACES, **_UNSAVED)
    roof_color: FloatVectorProperty(name="Roof Colour", **_COLOUR)
    wear: FloatProperty(name="Wear", description="From new to derelict", min=0, max=1, **_UNSAVED)
    lights: EnumProperty(name="Lights", items=LIGHTS, **_UNSAVED)
    matte: EnumProperty(name="Matte", items=MATTES, **_UNSAVED)
    model: StringProperty(name="Model", description="An object to stand there", **_UNSAVED)
    roll: BoolProperty(name="Roll Again", description="Draw another look", **_UNSAVED)
    restore: BoolProperty(name="Restore", description="Take its restyles back", **_UNSAVED)

    def thing(self, context: bpy.types.Context, city: City) -> Thing:
        """Returns the building, the block or the district at the location."""
        return things.require(city, self.level, metres(context, self.location))

    def act(self, context: bpy.types.Context, city: City, thing: Thing) -> Values | None:
        """Returns a value for each argument that was given."""
        ground, values = terrain.require(context.scene), Values()
        if self.style:
            values |= wishes.of_style(ground, self.style, self.look)
        elif self.look:
            values |= wishes.of_look(ground, self.look)
        for name in filter(self.given, ("surface", "roof_form", "roof_surface", "lights", "matte")):
            values |= chosen(name, getattr(self, name))
        values |= {
            name: list(getattr(self, name)) for name in ("color", "roof_color") if self.given(name)
        }
        values |= {"wear": self.wear} if self.given("wear") else {}
        values |= wishes.of_model(ground, self.model) if self.given("model") else {}
        values |= next_number(context.scene, city, thing, "roll") if self.roll else {}
        return None if self.restore else values


class EditRoad(_Noting, bpy.types.Operator):
    """Change one road from junction to junction. Only the lots along it make way"""

    bl_idname = "citybrush.edit_road"
    bl_label = "Edit Road"

    action: EnumProperty(
        name="Action",
        description="What to do with the road",
        items=(
            ("SET", "Change", "Set its width, its cross-section or its direction"),
            ("REMOVE", "Remove", "Turn it, and the lots that only it leads to, into a park"),
            ("EXTRACT", "Make Curve", "Make it a drawn curve, which is yours to reshape"),
            ("RESTORE", "Restore", "Take your notes on it back"),
        ),
        **_UNSAVED,
    )
    width: FloatProperty(
        name="Width (m)", description="From kerb to kerb. At 0 it stays", min=0, **_UNSAVED
    )
    cross_section: StringProperty(name="Cross-Section", description="Its lanes", **_UNSAVED)
    direction: EnumProperty(name="Direction", items=DIRECTIONS, **_UNSAVED)

    def thing(self, context: bpy.types.Context, city: City) -> Thing:
        """Returns the road at the location, even if a note has removed it."""
        return things.require(city, things.ROAD, metres(context, self.location))

    def act(self, context: bpy.types.Context, city: City, thing: Thing) -> Values | None:
        """Returns the values for the action. A road that becomes a curve loses its notes."""
        scene, ground = context.scene, terrain.require(context.scene)
        if self.action == "EXTRACT":
            objects.select(context, taking_over.road(scene, ground, city, thing))
        if self.action != "SET":
            return wishes.of_removal(city, thing) if self.action == "REMOVE" else None
        wishes.road_of(city, thing)
        values = wishes.of_section(ground, self.cross_section) if self.cross_section else {}
        values |= wishes.of_width(self.width) if self.width else {}
        if self.given("direction"):
            values |= wishes.of_direction(scene, ground, city, thing, SENSES.get(self.direction))
        return values


class EditJunction(_Noting, bpy.types.Operator):
    """Give one junction traffic lights, or take them away"""

    bl_idname = "citybrush.edit_junction"
    bl_label = "Edit Junction"

    control: EnumProperty(name="Control", items=CONTROLS, **_UNSAVED)

    def thing(self, context: bpy.types.Context, city: City) -> Thing:
        """Returns the junction at the location."""
        return things.require(city, things.JUNCTION, metres(context, self.location))

    def act(self, context: bpy.types.Context, city: City, thing: Thing) -> Values | None:
        """Returns the value for the control."""
        return wishes.of_control(city, thing, chosen("control", self.control))


class EditProp(_Noting, bpy.types.Operator):
    """Remove, move or swap one tree, lamp, parked car or other prop"""

    bl_idname = "citybrush.edit_prop"
    bl_label = "Edit Prop"

    action: EnumProperty(
        name="Action",
        description="What to do with the prop",
        items=(
            ("REMOVE", "Remove", "Take it away"),
            ("MOVE", "Move", "Stand it at the target"),
            ("SWAP", "Swap", "Use the named model, or else the next of its kind"),
            ("RESTORE", "Restore", "Take your notes on it back"),
        ),
        **_UNSAVED,
    )
    target: FloatVectorProperty(name="Target", description="Its new place", subtype="TRANSLATION")
    model: StringProperty(name="Model", description="An object to stand there", **_UNSAVED)

    def thing(self, context: bpy.types.Context, city: City) -> Thing:
        """Returns the prop that stands at the location, or that a note removed from there."""
        ground = terrain.require(context.scene)
        return aiming.prop_near(context.scene, ground, metres(context, self.location))

    def act(self, context: bpy.types.Context, city: City, thing: Thing) -> Values | None:
        """Returns the values for the action."""
        if self.action == "MOVE":
            return {"shift": (metres(context, self.target) - np.array(thing.point)).tolist()}
        if self.action == "SWAP" and self.model:
            return wishes.of_model(terrain.require(context.scene), self.model)
        if self.action == "SWAP":
            return next_number(context.scene, city, thing, "variant") | {"model": None}
        return {"removed": True} if self.action == "REMOVE" else None


class TakeOverSite(Reporting, bpy.types.Operator):
    """Select the object of the site there. One that the city founded is first given an object"""

    bl_idname = "citybrush.take_over_site"
    bl_label = "Take Over Site"
    bl_options = {"UNDO", "INTERNAL"}

    location: FloatVectorProperty(
        name="Location", description="A point on the site", subtype="TRANSLATION"
    )

    def run(self, context: bpy.types.Context) -> None:
        """Makes the site's object the active one. The next generation follows it."""
        ground = terrain.require(context.scene)
        city = placed_city.require(context.scene, ground)
        thing = things.require(city, things.SITE, metres(context, self.location))
        objects.select(context, taking_over.site(context, ground, city, thing))


class TakeBack(Reporting, bpy.types.Operator):
    """Take this back. All else stays"""

    bl_idname = "citybrush.take_back"
    bl_label = "Take Back"
    bl_options = {"INTERNAL"}

    source: EnumProperty(
        name="List",
        description="The terrain's list that holds it",
        items=[
            (n.upper(), n.title(), "") for n in ("notes", "overrides", "revisions", "view_locks")
        ],
    )
    index: IntProperty(name="Row", description="Its position in that list", min=0)

    def run(self, context: bpy.types.Context) -> None:
        """Removes one entry of a list, and updates the city."""
        ground = terrain.require(context.scene)
        entries = getattr(ground.citybrush, self.source.lower())
        if self.index >= len(entries):
            raise CityError(f"That list has only {len(entries)} entries. Choose one of them.")
        entries.remove(self.index)
        ground.update_tag()
        if stored_city.data_object(ground):
            live.follow_a_note(self)


CLASSES = (Restyle, EditRoad, EditJunction, EditProp, TakeOverSite, TakeBack)
