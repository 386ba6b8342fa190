"""The properties that hold the artist's own models and materials."""

from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatVectorProperty, PointerProperty

from ..core.model.city import BuildingType
from ..core.model.first_release import numbered
from ..core.model.tiles import Surface
from ..operators.live import touch


def _models(name: str, description: str) -> Any:
    return PointerProperty(
        name=name, description=description, type=bpy.types.Collection, update=touch
    )


class Models(bpy.types.PropertyGroup):
    """The collections of the artist's own models."""

    __annotations__ = {
        **{
            kind.name.lower(): _models(
                kind.name.title(),
                "Your buildings, with their fronts to -Y. Each is fitted to a lot",
            )
            for kind in BuildingType
        },
        "facades": _models(
            "Facade Kit", "Your pieces of wall, each facing -Y. Select one to say what part it is"
        ),
        "trees": _models("Trees", "Your trees, about 12 m high, each with its origin at its foot"),
        "lamps": _models("Lamps", "Your street lamps, with the road towards +X"),
        "vehicles": _models(
            "Vehicles", "Your cars and lorries, facing +X from an origin at their middle"
        ),
        "trams": _models("Trams", "Your trams, up to 14 m long and facing +X"),
        "trains": _models("Trains", "Your railway carriages, facing +X. Each train has one kind"),
        "boats": _models("Boats", "Your boats, facing +X, with their origins on the waterline"),
        "people": _models("People", "Your characters, facing +X. Let them walk on the spot"),
        "props": _models("Furniture", "Your things for the pavement, with the road towards +X"),
    }


def _set_colour(choice: Any, colour: tuple[float, float, float]) -> None:
    if choice.material:
        choice.material.diffuse_color[:3] = colour


class MaterialChoice(bpy.types.PropertyGroup):
    """A material of the artist's that replaces a built-in one."""

    surface: EnumProperty(
        name="Surface",
        description="The faces that get the material",
        items=numbered(
            "Surface", ((s.name, s.name.replace("_", " ").title(), "") for s in Surface if s)
        ),
        default=Surface.BRICK.name,
        update=touch,
    )
    material: PointerProperty(
        name="Material",
        description="Your material, which replaces the built-in one",
        type=bpy.types.Material,
        update=touch,
    )
    use_tint: BoolProperty(
        name="City's Colours",
        description="Tint the material with the colours that the look gives to this surface, "
        "which differ from building to building",
        update=touch,
    )
    color: FloatVectorProperty(
        name="Colour",
        description="The material's own colour, which is also its colour in Solid shading",
        subtype="COLOR",
        min=0,
        max=1,
        options=set(),
        get=lambda self: self.material.diffuse_color[:3] if self.material else (0, 0, 0),
        set=_set_colour,
        update=touch,
    )


CLASSES = (Models, MaterialChoice)
