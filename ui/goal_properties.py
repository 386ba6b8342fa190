"""The properties that hold targets and their solutions, under `terrain.citybrush.goals`."""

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
    """Returns the declaration of the switch that lets a search change a type or a region."""
    return BoolProperty(
        name="May Change",
        description="Let Solve Targets change the values of this place type or region",
        default=True,
    )


def _forget_range(target: Any, context: bpy.types.Context) -> None:
    target.feasible = (0, 0)


class Target(bpy.types.PropertyGroup):
    """One value that the artist asks of an indicator, for the city, a region or a place type."""

    indicator: EnumProperty(
        name="Indicator",
        description="The measurement that the target is for",
        items=KINDS,
        update=_forget_range,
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
        description="How far the result may be from the target, as a percentage of the target",
        default=3,
        min=0.5,
        max=50,
        precision=0,
        subtype="PERCENTAGE",
    )
    weight: FloatProperty(
        name="Weight",
        description="How much this target counts when the targets cannot all be met",
        default=1,
        min=0.01,
        soft_max=10,
        precision=1,
    )
    scope: EnumProperty(
        name="Where",
        description="The buildings that the target is measured on",
        items=(
            ("CITY", "City", "Measure all the buildings"),
            ("REGION", "Region", "Measure the buildings of one region"),
            ("TYPE", "Place Type", "Measure the buildings of one place type, outside the regions"),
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
        name="Place Type",
        description="The place type that the target is for",
        items=CHOICES,
        update=_forget_range,
    )
    feasible: FloatVectorProperty(size=2)  # the lowest and highest value that the search saw


class Solution(bpy.types.PropertyGroup):
    """One city that the search found, as the place-type values that build it."""

    met: BoolProperty()
    population: IntProperty()
    changes: StringProperty()  # JSON: the new values for each entry of `Goals.before`
    # One line for each target: its label, the achieved value and the asked one, parted by tabs.
    figures: StringProperty()


class Before(bpy.types.PropertyGroup):
    """The values that a region or a place type had before the search.

    An entry for a place type has that type's name, and an entry for a region has its object.
    """

    region: PointerProperty(type=bpy.types.Object)
    had_own_values: BoolProperty()
    values: StringProperty()


class Goals(bpy.types.PropertyGroup):
    """A terrain's targets, what the search may change, and the solutions of the last search."""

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
        description="How strongly the search prefers solutions that are near the present values",
        default=Wishes.closeness,
        min=0,
        max=1,
        subtype="FACTOR",
    )
    solutions: CollectionProperty(type=Solution)
    before: CollectionProperty(type=Before)
    population: IntProperty()  # before the search
    shown: IntProperty()  # the index of the solution that is built; -1 for the values from before
    measured: StringProperty()  # the fingerprint of the stored indicators


CLASSES = (Target, Solution, Before, Goals)
