"""The properties of notes, locked views and versions, and the panel's fields for the selection."""

from collections.abc import Callable
from functools import cache
from typing import Any

import bpy
import numpy as np
from bpy.props import (
    BoolProperty,
    CollectionProperty,
    EnumProperty,
    FloatProperty,
    FloatVectorProperty,
    IntProperty,
    IntVectorProperty,
    PointerProperty,
    StringProperty,
)

from ..core.model import drawn_roads
from ..core.model.city import City
from ..core.model.looks import built_in
from ..operators import live, notes
from ..operators.selecting import SELECTING
from ..operators.selection import city_of, note, selection
from ..operators.thinning import SUBJECTS
from ..scene import terrain
from ..scene.notes import heights, showing, things, wishes
from ..scene.notes.book import Values
from ..scene.notes.things import Thing
from ..scene.read import roads

TABS = (
    ("LAND", "Land", "The terrain, its sea and its place on Earth"),
    ("PAINT", "Paint", "Paint people, jobs, water, parks and more"),
    ("DRAW", "Draw", "Draw roads, and place sites, regions and land to keep out"),
    ("PLAN", "Plan", "The layout, the city's figures and maps, and targets"),
    ("NOTES", "Notes", "Click anything and change it; lock views, and keep versions"),
    ("LOOK", "Look", "Styles, year, season, trees and traffic, and your own models"),
    ("SHOT", "Shot", "The camera, the light, and passes for the compositor"),
    ("EXPORT", "Export", "Send the city to a game engine, or bake it"),
)
_ROADS, _JUNCTIONS = (things.ROAD,), (things.JUNCTION,)
_WITH_HEIGHT = things.BUILDING, things.BLOCK


class Note(bpy.types.PropertyGroup):
    """One of the artist's notes, as `scene.notes.book` keeps it."""

    kind: StringProperty()
    group: StringProperty()
    location: FloatVectorProperty()  # in the terrain's own space
    changes: StringProperty()
    model: PointerProperty(type=bpy.types.Object)


class ViewLock(bpy.types.PropertyGroup):
    """The land that one camera saw, and the look that the city had then."""

    camera: PointerProperty(type=bpy.types.Object)
    cells: StringProperty()  # a mask, as packed bits
    shape: IntVectorProperty(size=2)
    corners: FloatVectorProperty(size=9)  # three of the mask's, in the terrain's own space
    look: StringProperty()
    wear: FloatProperty()
    year: IntProperty()  # 0 in a lock of an earlier release, which follows the city's


class HeldData(bpy.types.PropertyGroup):
    """An object or an image that a version refers to, with a copy of what may change about it."""

    object: PointerProperty(type=bpy.types.Object)
    curve: PointerProperty(type=bpy.types.Curve)
    painted: PointerProperty(type=bpy.types.Image)
    image: PointerProperty(type=bpy.types.Image)


class Version(bpy.types.PropertyGroup):
    """A named version of a city, as `scene.notes.versions` keeps it."""

    store: PointerProperty(type=bpy.types.Mesh)
    mesh: PointerProperty(type=bpy.types.Mesh)
    held: CollectionProperty(type=HeldData)
    state: StringProperty()
    buildings: IntProperty()


def _shown(kinds: tuple[str, ...]) -> Values:
    """Returns what the fields show for the last selected thing of some kinds."""
    scene, own = bpy.context.scene, selection.of_kind(*kinds)
    city = city_of(scene) if own else None
    return showing.of(scene, terrain.require(scene), city, own[-1]) if city else {}


def _give(
    kinds: tuple[str, ...], values: Callable[[bpy.types.Object, City, Thing], Values]
) -> None:
    ground = terrain.require(bpy.context.scene)
    note(bpy.context, kinds, lambda city, thing: values(ground, city, thing))


def _choice(name: str, label: str, description: str, items: notes.Items) -> Any:
    """Declares a field that chooses one value of a restyle."""
    names = [item[0] for item in items]

    def shown(self: Any) -> int:
        value = _shown(things.LEVELS).get(name, "KEEP")
        return int(value if isinstance(value, int) else names.index(value))

    def give(self: Any, row: int) -> None:
        _give(things.LEVELS, lambda *_: notes.chosen(name, names[row]))

    return EnumProperty(name=label, description=description, items=items, get=shown, set=give)


def _colour(name: str, label: str, description: str) -> Any:
    return FloatVectorProperty(
        name=label,
        description=description,
        subtype="COLOR",
        min=0,
        max=1,
        get=lambda self: _shown(things.LEVELS).get(name, (0.4, 0.4, 0.4)),
        set=lambda self, colour: _give(things.LEVELS, lambda *_: {name: list(colour)}),
    )


@cache  # Blender keeps only pointers to these texts
def _items(names: tuple[str, ...]) -> notes.Items:
    labels = {name: label for name, label, _ in built_in.CHOICES}
    own = ((name, labels.get(name, name[:1].upper() + name[1:]), "") for name in names)
    return notes.SURFACES[0], *own


def _listed(
    label: str,
    description: str,
    name: str,
    options: Callable[[bpy.types.Object], list[str]],
    values: Callable[[bpy.types.Object, Any], Values],
    *,
    kinds: tuple[str, ...] = things.LEVELS,
) -> Any:
    """Declares a field that chooses among some `options` of the terrain, or none of them."""

    def listed() -> list[str]:
        return options(ground) if (ground := terrain.current(bpy.context.scene)) else []

    def shown(self: Any) -> int:
        return 1 + listed().index(own) if (own := _shown(kinds).get(name)) in listed() else 0

    def give(self: Any, row: int) -> None:
        _give(kinds, lambda ground, *_: values(ground, [None, *listed()][row]))

    return EnumProperty(
        name=label,
        description=description,
        items=lambda self, context: _items(tuple(listed())),
        get=shown,
        set=give,
    )


def _look(ground: bpy.types.Object) -> str:
    """Returns the look whose styles the selection can have."""
    return str(_shown(things.LEVELS).get("look") or wishes.look_names(ground)[0])


def _of_style(ground: bpy.types.Object, style: str | None) -> Values:
    return wishes.of_style(ground, style, _look(ground)) if style else {"style": None}


def _set_floors(self: Any, floors: int) -> None:
    scene = bpy.context.scene
    if city := city_of(scene):
        ids = heights.buildings_of(city, selection.of_kind(*_WITH_HEIGHT)).id
        heights.set_floors(scene, terrain.require(scene), city, ids, np.full(len(ids), floors))
        live.request()


def _set_direction(self: Any, row: int) -> None:
    sense = notes.SENSES.get(notes.DIRECTIONS[row][0])
    _give(
        _ROADS,
        lambda own, city, road: wishes.of_direction(bpy.context.scene, own, city, road, sense),
    )


def _set_control(self: Any, row: int) -> None:
    values = notes.chosen("control", notes.CONTROLS[row][0])
    _give(_JUNCTIONS, lambda _, city, thing: wishes.of_control(city, thing, values))


def _model(kinds: tuple[str, ...]) -> Any:
    def candidates(self: Any, context: bpy.types.Context, typed: str) -> list[str]:
        ground = terrain.require(context.scene)
        return [each.name for each in bpy.data.objects if wishes.can_stand_in(ground, each)]

    return StringProperty(
        name="Your Model",
        description="One of your own objects, to stand there instead",
        search=candidates,
        get=lambda self: getattr(_shown(kinds).get("model"), "name", ""),
        set=lambda self, name: _give(kinds, lambda ground, *_: wishes.of_model(ground, name)),
    )


class Interface(bpy.types.PropertyGroup):
    """The state of the tab, and its fields for the selection, which write notes as they are set."""

    tab: EnumProperty(name="Page", items=TABS, default="PAINT")
    level: EnumProperty(name="Select", description="What a click selects", items=SELECTING)
    look: _listed("Look", "The part of the world", "look", wishes.look_names, wishes.of_look)
    style: _listed(
        "Style", "The kind of building", "style", lambda g: wishes.styles(g, _look(g)), _of_style
    )
    surface: _choice("surface", "Walls", "What the walls are made of", notes.SURFACES)
    color: _colour("color", "Colour", "The colour of the walls")
    roof_form: _choice("roof_form", "Roof", "The form of the roof", notes.ROOF_FORMS)
    roof_surface: _choice("roof_surface", "Roofing", "What covers the roof", notes.ROOF_SURFACES)
    roof_color: _colour("roof_color", "Roof Colour", "The colour of the roof")
    lights: _choice("lights", "Lights", "Whether the windows are lit at night", notes.LIGHTS)
    matte: _choice("matte", "Matte", "Its channel in the Mattes pass", notes.MATTES)
    wear: FloatProperty(
        name="Wear",
        description="From new at 0 to derelict at 1",
        min=0,
        max=1,
        subtype="FACTOR",
        get=lambda self: _shown(things.LEVELS).get("wear", 0.0),
        set=lambda self, wear: _give(things.LEVELS, lambda *_: {"wear": wear}),
    )
    floors: IntProperty(
        name="Floors",
        description="The number of floors. You can also drag the arrow on the roof",
        min=1,
        max=heights.MOST_FLOORS,
        get=lambda self: _shown(_WITH_HEIGHT).get("floors", 1),
        set=_set_floors,
    )
    building_model: _model(things.LEVELS)
    prop_model: _model((things.PROP,))
    turn: FloatProperty(
        name="Turn",
        description="How far it is turned from the way that it was generated",
        unit="ROTATION",
        get=lambda self: _shown((things.PROP,)).get("turn", 0.0),
        set=lambda self, turn: _give((things.PROP,), lambda *_: {"turn": turn or None}),
    )
    width: FloatProperty(
        name="Width (m)",
        description="From kerb to kerb. The buildings along it move back, or are trimmed",
        min=drawn_roads.NARROWEST,
        max=drawn_roads.WIDEST,
        step=50,
        precision=1,
        get=lambda self: _shown(_ROADS).get("width", drawn_roads.NARROWEST),
        set=lambda self, width: _give(_ROADS, lambda *_: wishes.of_width(width)),
    )
    section: _listed(
        "Lanes",
        "The road's cross-section, which brings its own width",
        "section",
        lambda ground: list(roads.sections(ground)),
        wishes.of_section,
        kinds=_ROADS,
    )
    direction: EnumProperty(
        name="Traffic",
        description="Which way the traffic runs",
        items=notes.DIRECTIONS,
        get=lambda self: {0: 1, 1: 2, -1: 3}.get(_shown(_ROADS).get("sense", 2), 0),
        set=_set_direction,
    )
    control: EnumProperty(
        name="Control",
        description="Who has to wait at the junction",
        items=notes.CONTROLS,
        get=lambda self: {True: 1, False: 2, None: 0}[_shown(_JUNCTIONS).get("has_signals")],
        set=_set_control,
    )
    brush_subject: EnumProperty(name="Of", description="What the brush changes", items=SUBJECTS)
    brush_radius: FloatProperty(
        name="Radius (m)", description="The size of the brush", default=30, min=2, soft_max=300
    )
    show_all_notes: BoolProperty(name="Show All", description="List the older notes too")
    show_changes: BoolProperty(
        name="Show Changes",
        description="Outline what the last generation added in green, took away in red, and "
        "reshaped in yellow",
    )


CLASSES = (Note, ViewLock, HeldData, Version, Interface)
