"""Checks what the artist asks of a thing, and turns it into the values of a note."""

import bpy
import numpy as np

from ...core.errors import CityError
from ...core.model import drawn_roads, road_lookup
from ...core.model.city import City, Roads
from ...core.model.looks import built_in, cross_sections
from ...core.model.looks.look import Look
from ...core.model.road_classes import RoadClass
from ..read import roads
from ..storage import looks
from . import book
from .book import Values
from .things import Thing


def look_names(terrain: bpy.types.Object) -> list[str]:
    """Returns the names of the looks that a note can ask for, beginning with the city's."""
    own = terrain.citybrush.own_looks.keys()
    return list(dict.fromkeys(filter(None, [terrain.citybrush.look, *own, *built_in.NAMES])))


def styles(terrain: bpy.types.Object, look: str) -> list[str]:
    """Returns the names of the styles that are switched on in one of the `look_names`."""
    own = terrain.citybrush.own_looks.get(look)
    found: Look = built_in.resolved(looks.checked_text(own) if own else look)
    return [name for name, style in found.styles.items() if style.enabled and style.weight]


def of_look(terrain: bpy.types.Object, look: str | None) -> Values:
    """Returns the values that ask for a look, by a number too so that it can be renamed."""
    if look and look not in look_names(terrain):
        raise CityError(f"There is no look '{look}'. Choose from {', '.join(look_names(terrain))}.")
    own = terrain.citybrush.own_looks.get(look or "")
    return {"look": look, "look_number": own and own.number, "style": None}


def look_of(terrain: bpy.types.Object, values: Values) -> str:
    """Returns the present name of the look that some values ask for, or nothing if it is gone."""
    own = (e.name for e in terrain.citybrush.own_looks if e.number == values.get("look_number"))
    return str(next(own, values["look"] if values.get("look") in built_in.NAMES else ""))


def of_style(terrain: bpy.types.Object, style: str, look: str = "") -> Values:
    """Returns the values that ask for a style: of a given look, or of the first that has it."""
    of_look(terrain, look)
    for each in [look] if look else look_names(terrain):
        for name in styles(terrain, each):
            if name.casefold() == style.replace("_", " ").casefold():
                return of_look(terrain, each) | {"style": name}
    known = ", ".join(styles(terrain, look or look_names(terrain)[0]))
    raise CityError(f"There is no style '{style}'. Choose from: {known}.")


def of_model(terrain: bpy.types.Object, name: str) -> Values:
    """Returns the values that ask for the artist's object of a name, or for none without one."""
    if (model := bpy.data.objects.get(name)) is None and name:
        raise CityError(f"There is no object '{name}'. Give the name of one of your models.")
    if model is not None and not can_stand_in(terrain, model):
        raise CityError(f"'{model.name}' cannot stand in the city. Choose a mesh of your own.")
    return {"model": model}


def can_stand_in(terrain: bpy.types.Object, model: bpy.types.Object) -> bool:
    """Returns whether an object is the artist's own, and has or holds some geometry."""
    family = (model, *model.children_recursive)
    shaped = (o.type == "MESH" and len(o.data.vertices) or o.instance_collection for o in family)
    return terrain not in family and "cb_role" not in model and any(shaped)


def road_of(city: City, thing: Thing) -> Roads:
    """Returns a table of a road as it now is, or says that a note has removed it."""
    if not (own := city.roads.id == thing.id).any():
        raise CityError("That road has been removed. Restore it first.")
    return city.roads.only(own)


def of_width(width: float) -> Values:
    """Returns the values that ask for a width in metres, if a road can have it."""
    if not drawn_roads.NARROWEST <= round(width, 2) <= drawn_roads.WIDEST:
        raise CityError(
            f"A road cannot be {width:.3g} m wide. Give it a width between "
            f"{drawn_roads.NARROWEST:g} and {drawn_roads.WIDEST:g} m."
        )
    return {"width": round(width, 2)}


def of_section(terrain: bpy.types.Object, name: str | None) -> Values:
    """Returns the values that ask for a cross-section with its own width, or for neither."""
    if name is None:
        return {"section": None, "width": None}
    every = roads.sections(terrain)
    if (own := next((n for n in every if n.casefold() == name.casefold()), None)) is None:
        raise CityError(f"The look has no cross-section '{name}'. Choose from: {', '.join(every)}.")
    return {"section": own, "width": round(cross_sections.natural_width(every[own]), 2)}


def of_direction(
    scene: bpy.types.Scene, terrain: bpy.types.Object, city: City, thing: Thing, sense: int | None
) -> Values:
    """Returns the values that ask for traffic along a road (1), against it (-1) or both ways."""
    if sense is None:
        return {"flow": None}
    road = road_of(city, thing)
    if road.ring[0]:
        raise CityError("Traffic on a roundabout always runs round it. Choose another road.")
    along = np.append(sense * road_lookup.heading_at(road, thing.place), 0)
    start, end = book.to_terrain(scene, terrain, [thing.point, thing.point + along])
    return {"flow": ((end - start) * abs(sense)).tolist()}


def of_control(city: City, thing: Thing, values: Values) -> Values:
    """Returns some values for a junction, unless they ask for signals where there can be none."""
    arms = city.roads.only((city.roads.junctions == thing.id).any(axis=1))
    if values["has_signals"] and (arms.ring | (arms.road_class == RoadClass.HIGHWAY)).any():
        raise CityError("A roundabout or a highway has no signals. Choose another junction.")
    return values


def of_removal(city: City, thing: Thing) -> Values:
    """Returns the values that ask for a road to go, if the city can do without it."""
    road_of(city, thing)
    row = int(np.argmax(city.roads.id == thing.id))
    if objection := road_lookup.objection_to_removing(city.roads, row):
        raise CityError(objection)
    return {"removed": True}
