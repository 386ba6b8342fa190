"""The properties of inverse design, under `terrain.citybrush.goals`."""

from typing import Any

import bpy
from bpy.props import (
    BoolProperty,
    CollectionProperty,
    EnumProperty,
    FloatProperty,
    FloatVectorProperty,
    IntProperty,
    PointerProperty,
    StringProperty,
)

from ..core.model.place_types import CHOICES
from ..core.model.targets import GROUPS, Wishes
from ..operators.targets import KINDS
from ..scene.read import regions


def may_change() -> Any:
    return BoolProperty(
        name="May Change", description="Solve Targets may change its values", default=True
    )


def _forget_range(target: Any, context: bpy.types.Context) -> None:
    target.feasible = (0, 0)


class Target(bpy.types.PropertyGroup):
    indicator: EnumProperty(
        name="Indicator", description="What is asked for", items=KINDS, update=_forget_range
    )
    value: FloatProperty(name="Target", description="The value to reach", min=0, precision=3)
    percent: FloatProperty(
        name="Target",
        description="The share to reach",
        min=0,
        max=100,
        subtype="PERCENTAGE",
        precision=1,
        get=lambda self: 100 * self.value,
        set=lambda self, percent: setattr(self, "value", percent / 100),
    )
    tolerance: FloatProperty(
        name="Within",
        description="How far from the target is near enough, as a share of it",
        default=3,
        min=0.5,
        max=50,
        precision=0,
        subtype="PERCENTAGE",
    )
    weight: FloatProperty(
        name="Weight",
        description="How much it counts when the targets cannot all be met",
        default=1,
        min=0.01,
        soft_max=10,
        precision=1,
    )
    scope: EnumProperty(
        name="Where",
        description="The buildings that it is measured on",
        items=(
            ("CITY", "City", "All of them"),
            ("REGION", "Region", "Those of one region"),
            ("TYPE", "Place Type", "Those of one place type, outside the regions"),
        ),
        update=_forget_range,
    )
    region: PointerProperty(
        name="Region",
        description="One of the terrain's regions",
        type=bpy.types.Object,
        poll=lambda self, candidate: regions.is_region(self.id_data, candidate),
        update=_forget_range,
    )
    place_type: EnumProperty(
        name="Place Type", description="Which one", items=CHOICES, update=_forget_range
    )
    feasible: FloatVectorProperty(size=2)  # as in Findings


class Solution(bpy.types.PropertyGroup):
    met: BoolProperty()
    population: IntProperty()
    changes: StringProperty()  # JSON: values for each of `before`
    figures: StringProperty()  # a line for each target: its label, achieved and asked, with tabs


class Before(bpy.types.PropertyGroup):
    """An instance as it was before the search. A place type has a name."""

    region: PointerProperty(type=bpy.types.Object)
    had_own_values: BoolProperty()
    values: StringProperty()


class Goals(bpy.types.PropertyGroup):
    landmarks: PointerProperty(
        name="Landmarks",
        description="The objects that buildings and the camera should see",
        type=bpy.types.Collection,
    )
    points: PointerProperty(
        name="Points",
        description="The objects to which distances are measured, such as stations",
        type=bpy.types.Collection,
    )
    targets: CollectionProperty(type=Target)
    parameters: EnumProperty(
        name="Parameters",
        description="What Solve Targets may change",
        items=GROUPS,
        default=set(Wishes.groups),
        options={"ENUM_FLAG"},
    )
    closeness: FloatProperty(
        name="Stay Close",
        description="How closely solutions keep to the present values",
        default=Wishes.closeness,
        min=0,
        max=1,
        subtype="FACTOR",
    )
    solutions: CollectionProperty(type=Solution)
    before: CollectionProperty(type=Before)
    population: IntProperty()  # before the search
    shown: IntProperty()
    measured: StringProperty()  # a fingerprint


CLASSES = (Target, Solution, Before, Goals)
