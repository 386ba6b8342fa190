"""The properties that hold an own look. They are made from the declarations of its entries."""

import dataclasses
import zlib
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

import bpy
from bpy import props

from ..core.model.first_release import numbered, stable_number
from ..core.model.looks import built_in, files
from ..core.model.looks.entries import Form
from ..core.model.looks.look import Look
from ..operators.live import touch
from ..scene.storage import look_members, look_values, looks

_CHOICE_NUMBERS = 1 << 24  # Blender's menus cannot tell greater numbers apart
_WEIGHT_SLIDER = 10.0  # the weight at which dragging stops; a greater one can be typed
_CITY_LOOKS = numbered("Look", built_in.CHOICES)
_REGION_LOOKS = numbered(
    "Look",
    built_in.CHOICES,
    leading=(looks.AS_THE_CITY, "As the City", "The look of the whole city"),
)
_groups: list[type] = []  # each after those that it holds, which is the order to register them in


@cache
def _kept(items: tuple[Any, ...]) -> tuple[Any, ...]:
    """Returns a lasting copy of a menu's items, whose texts Blender uses without owning them."""
    return items


def _with_own(first: tuple[Any, ...], terrain: bpy.types.Object | None) -> tuple[Any, ...]:
    """Returns the items of a menu of looks, followed by a terrain's own."""
    shift = len(first) - len(built_in.CHOICES)
    own = terrain.citybrush.own_looks if terrain else ()
    items = [(e.name, e.name, e.description, e.number + shift) for e in own if e.name and e.number]
    return _kept((*first, None, *items)) if items else first


def city_look(field: dataclasses.Field[Any]) -> Any:
    """Returns the property of a terrain's look, given the setting that declares it."""
    return props.EnumProperty(
        **{**field.metadata, "items": lambda self, context: _with_own(_CITY_LOOKS, self.id_data)},
        default=stable_number("Look", str(field.default)),
        update=touch,
    )


def region_looks(region: Any, context: bpy.types.Context | None) -> tuple[Any, ...]:
    """Returns the looks that a region can have, with the own looks of the scene's terrain."""
    scene = (context or bpy.context).scene
    return _with_own(_REGION_LOOKS, scene.citybrush.terrain if scene else None)


def _look_of(group: Any) -> Any:
    """Returns the own look that a group of properties lies in."""
    return group.id_data.path_resolve(group.path_from_id().partition("]")[0] + "]")


def _rename_look(look: Any, context: bpy.types.Context) -> None:
    if (name := looks.free_name(look, look.name)) != look.name:
        look.name = name
    touch(look, context)


def _follow_reference(group: Any, context: bpy.types.Context) -> None:
    if not any(look.is_filling for look in group.id_data.citybrush.own_looks):
        look_members.take_common(_look_of(group))
    touch(group, context)


def _group(name: str, properties: dict[str, Any]) -> type:
    """Returns a new class of property group, and lists it for registration."""
    _groups.append(
        type(f"CityBrush{name}", (bpy.types.PropertyGroup,), {"__annotations__": properties})
    )
    return _groups[-1]


def label_of(choice: str) -> str:
    """Returns what the panel calls a choice, such as "Curtain Wall" for CURTAIN_WALL."""
    return choice.replace("_", " ").title()


def _menu(choices: Iterable[str], **keywords: Any) -> Any:
    """Returns a menu whose stored numbers follow from its names, so that their order may change."""
    items = [(n, label_of(n), "", zlib.crc32(n.encode()) % _CHOICE_NUMBERS) for n in choices]
    return props.EnumProperty(items=items, **{"default": items[0][0], **keywords})


def _colour(**keywords: Any) -> Any:
    return props.FloatVectorProperty(subtype="COLOR_GAMMA", min=0, max=1, **keywords)


def _reference(section: str, **keywords: Any) -> Any:
    """Returns a field that offers the look's members of a section, and then the common ones."""

    def search(group: Any, context: bpy.types.Context, text: str) -> list[str]:
        own = getattr(_look_of(group), section).keys()
        return list(dict.fromkeys([*own, *files.common(section)]))

    keywords["update"] = _follow_reference
    return props.StringProperty(search=search, search_options=set(), **keywords)


def _number(default: Any, declared: Mapping[str, Any], **keywords: Any) -> Any:
    keywords |= {"default": default, "min": declared["min"], "max": declared["max"]}
    if isinstance(default, tuple):
        whole = isinstance(default[0], int)
        return (props.IntVectorProperty if whole else props.FloatVectorProperty)(size=2, **keywords)
    if isinstance(default, int):
        return props.IntProperty(**keywords)
    is_share = (declared["min"], declared["max"]) == (0, 1)
    return props.FloatProperty(subtype="FACTOR" if is_share else "NONE", **keywords)


def _weights(name: str, default: dict[str, float], declared: Mapping[str, Any]) -> type:
    numbers = {
        choice: props.FloatProperty(
            name=label_of(choice),
            description=f"{declared['description']}. How often this one is chosen; 0 is never",
            default=default.get(choice, 0),
            min=0,
            max=files.HEAVIEST,
            soft_max=_WEIGHT_SLIDER,
            options=set(),
            update=touch,
        )
        for choice in declared["choices"]
    }
    return _group(name, numbers)


def _row(title: str, declared: Mapping[str, Any], **keywords: Any) -> type:
    """Returns the class of one row of a list."""
    if "choices" not in declared:
        return _group(title, {"value": props.StringProperty(**keywords)})
    row = {"value": _menu(declared["choices"], **keywords)}
    if declared["form"] == Form.FINISHES:
        row["palette"] = _reference("palettes", name="Palette", description="Its colours")
    return _group(title, row)


def _member(section: str, kind: type | None) -> type:
    """Returns the class of one member of a section, which is a palette if it has no kind."""

    def rename(member: Any, context: bpy.types.Context) -> None:
        if member.name != member.former_name:
            look_members.follow_renaming(_look_of(member), section, member)
        touch(member, context)

    if kind:
        own = _properties(kind)
    else:
        swatch = _colour(name="Colour", description="One of the palette's colours", update=touch)
        own = {"colours": props.CollectionProperty(type=_group("Swatch", {"value": swatch}))}
    own["name"] = props.StringProperty(name="Name", description="Its name", update=rename)
    own["former_name"] = props.StringProperty(options={"HIDDEN"})
    return _group(f"Look{section.title()}Member", own)


def _property(owner: type, field: look_values.Field, default: Any) -> Any:
    """Returns the property for one entry of a kind of record."""
    declared, form = field.metadata, field.metadata["form"]
    name = owner.__name__ + field.name.title().replace("_", "")
    texts = {"name": declared["name"], "description": declared["description"], "options": set()}
    usual = {**texts, "update": touch}
    if form in look_values.LISTS:
        return props.CollectionProperty(type=_row(name, declared, **usual), **texts)
    makers = {
        Form.TEXT: lambda: props.StringProperty(default=default, **usual),
        Form.SWITCH: lambda: props.BoolProperty(default=default, **usual),
        Form.NUMBER: lambda: _number(default, declared, **usual),
        Form.SPAN: lambda: _number(default, declared, **usual),
        Form.COLOUR: lambda: _colour(default=look_values.channels(default), **usual),
        Form.CHOICE: lambda: _menu(declared["choices"], default=default, **usual),
        Form.REFERENCE: lambda: _reference(declared["section"], default=default, **usual),
        Form.WEIGHTS: lambda: props.PointerProperty(
            type=_weights(name, default, declared), **texts
        ),
        Form.SECTION: lambda: props.CollectionProperty(
            type=_member(field.name, declared["kind"]), **texts
        ),
    }
    return makers[form]()


def _properties(kind: type) -> dict[str, Any]:
    usual = kind()
    return {f.name: _property(kind, f, getattr(usual, f.name)) for f in look_values.fields(kind)}


OwnLook = _group(
    "OwnLook",
    {
        **_properties(Look),
        **{
            look_members.active_name(section): props.IntProperty(
                name=declared["name"], description=declared["description"], options=set()
            )
            for section, declared in files.SECTIONS.items()
        },
        "name": props.StringProperty(
            name="Name", description="What the menus call this look", update=_rename_look
        ),
        "number": props.IntProperty(options={"HIDDEN"}),  # what `look` stores for it
        "filepath": props.StringProperty(options={"HIDDEN"}),  # where it was last saved or loaded
        # While many of its properties are being set, references are left as they are given.
        "is_filling": props.BoolProperty(options={"HIDDEN"}),
    },
)
CLASSES = tuple(_groups)
