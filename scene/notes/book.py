"""Keeps the artist's notes on a terrain, as a list in the order in which they were made.

A note has the kind of thing that it names, a point in the terrain's own space, and its values as
JSON under the names of the fields in `core.model.notes`. Lengths are in metres.
"""

import json
from typing import Any

import bpy
import numpy as np

from ...core.model.city import City
from ...core.model.notes import CHOSEN_PROPS, SAME_PROP
from ...core.records import Array
from ..terrain import metres_per_unit
from ..wrappers import arrays
from . import things
from .things import Thing

STROKE = "STROKE"  # the kind of a note that the brush made
Values = dict[str, Any]
_DRAWN_AGAIN = {"look", "style", "roll", "twin"}  # each of these outdates a look that was copied


def to_world(scene: bpy.types.Scene, terrain: bpy.types.Object, points: Any) -> Array:
    """Returns (..., 3) points in world metres, given them in a terrain's own space."""
    return arrays.transform(terrain.matrix_world, np.array(points, float)) * metres_per_unit(scene)


def to_terrain(scene: bpy.types.Scene, terrain: bpy.types.Object, points: Any) -> Array:
    """Returns (..., 3) points in a terrain's own space, given them in world metres."""
    inverse = np.linalg.pinv(np.array(terrain.matrix_world))
    return arrays.transform(inverse, np.array(points, float) / metres_per_unit(scene))


def values_of(entry: Any) -> Values:
    """Returns what a note asks for, with the artist's object under "model" if it still exists."""
    found: Values = json.loads(entry.changes or "{}")
    return found | {"model": entry.model} if entry.model else found


def _store(entry: Any, values: Values) -> None:
    entry.model = values.get("model")
    entry.changes = json.dumps({name: each for name, each in values.items() if name != "model"})


def rows_of(
    scene: bpy.types.Scene, terrain: bpy.types.Object, city: City, thing: Thing
) -> list[int]:
    """Returns the rows of the notes that name a thing."""

    def names_it(entry: Any) -> bool:
        point = to_world(scene, terrain, entry.location)
        if thing.kind == things.PROP:
            return entry.group == thing.group and _is_near(point, thing.place)
        return things.find(city, thing.kind, point) == thing

    notes = terrain.citybrush.notes
    return [row for row, each in enumerate(notes) if each.kind == thing.kind and names_it(each)]


def _is_near(one: Array, other: Array) -> bool:
    return bool(np.abs(one[:2] - other[:2]).max() <= SAME_PROP)


def asked_of(scene: bpy.types.Scene, terrain: bpy.types.Object, city: City, thing: Thing) -> Values:
    """Returns all that the notes on a thing ask for."""
    notes, rows = terrain.citybrush.notes, rows_of(scene, terrain, city, thing)
    return {name: each for row in rows for name, each in values_of(notes[row]).items()}


def write(
    scene: bpy.types.Scene, terrain: bpy.types.Object, city: City, thing: Thing, values: Values
) -> None:
    """Adds a note on a thing, in place of what older ones asked of the same values.

    A value of None only takes the older one back.
    """
    notes, rows = terrain.citybrush.notes, rows_of(scene, terrain, city, thing)
    location = tuple(notes[rows[0]].location) if rows else to_terrain(scene, terrain, thing.point)
    for row in reversed(rows):
        old = values_of(notes[row])
        left = {name: each for name, each in old.items() if name not in values}
        if not left or ("twin" in old and _DRAWN_AGAIN & set(values)):
            notes.remove(row)
        else:
            _store(notes[row], left)
    if given := {name: each for name, each in values.items() if each is not None}:
        entry = notes.add()
        entry.kind, entry.group, entry.location = thing.kind, thing.group, location
        entry.name = things.label(city, thing)
        _store(entry, given)
    terrain.update_tag()


def take_back(scene: bpy.types.Scene, terrain: bpy.types.Object, city: City, thing: Thing) -> None:
    """Removes all notes on a thing."""
    for row in reversed(rows_of(scene, terrain, city, thing)):
        terrain.citybrush.notes.remove(row)
    terrain.update_tag()


def add_stroke(
    scene: bpy.types.Scene, terrain: bpy.types.Object, subject: str, points: Array, **values: float
) -> None:
    """Adds a stroke of the brush through (n, 3) points in metres, with its radius and factor."""
    entry, own = terrain.citybrush.notes.add(), to_terrain(scene, terrain, points)
    entry.kind, entry.group, entry.location, entry.name = STROKE, subject, own[0], subject.title()
    _store(entry, {"points": own.tolist(), **values})
    terrain.update_tag()


def prop_standing_at(
    scene: bpy.types.Scene,
    terrain: bpy.types.Object,
    kind: str,
    point: Array,
    size: tuple[float, ...],
) -> Thing | None:
    """Returns the prop of an instance at a point in metres, which notes may have moved or swapped.

    It is None for one of the artist's models whose note is gone.
    """
    for entry in terrain.citybrush.notes:
        if entry.kind == things.PROP and kind in (entry.group, CHOSEN_PROPS):
            origin = to_world(scene, terrain, entry.location)
            if _is_near(origin + values_of(entry).get("shift", 0), point):
                return things.prop(entry.group, origin, size, tuple((point - origin).tolist()))
    return None if kind == CHOSEN_PROPS else things.prop(kind, point, size)


def summary(entry: Any) -> str:
    """Returns what a note asks for, in a few words."""
    values = values_of(entry)
    if entry.kind == STROKE:
        return "thinner" if values["factor"] < 1 else "thicker"
    if "twin" in values:
        return "copied look"
    words = {
        "color": "colour",
        "roof_color": "roof colour",
        "roll": "rolled",
        "removed": "removed",
        "shift": "moved",
        "turn": "turned",
        "variant": "swapped",
        "flow": "one way" if any(values.get("flow", ())) else "two-way",
        "has_signals": "signals" if values.get("has_signals") else "no signals",
        "model": entry.model and entry.model.name,
    }
    forms = {"width": "{:.3g} m wide", "wear": "wear {:.2f}", "lights": "lights {}"}
    forms |= {"matte": "matte {}", "roof_form": "{} roof", "roof_surface": "roof of {}"}
    hidden = {"look_number", "look" * ("style" in values), "width" * ("section" in values)}
    said = (
        words.get(name) or forms.get(name, "{}").format(each).replace("_", " ").lower()
        for name, each in values.items()
        if name not in hidden
    )
    return ", ".join(said) or "its model is gone"
