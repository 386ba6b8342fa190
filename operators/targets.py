"""Inverse design: measure the city, set targets, and choose among the cities that meet them."""

import bpy
import numpy as np
from bpy.props import EnumProperty, FloatProperty, IntProperty, StringProperty

from ..core.errors import CityError
from ..core.model.indicators import INDICATORS
from ..core.model.place_types import PLACE_TYPES
from ..core.worker.messages import Result
from ..scene import terrain
from ..scene.generation import Generation
from ..scene.storage import goals, stored_city
from ..scene.wrappers import objects
from .generate import Solving, follow_up
from .reporting import Verb

KINDS = tuple((each.name.upper(), each.label, each.description) for each in INDICATORS)


class Measure(Solving, bpy.types.Operator):
    """Measure density, distances, views and sun, for the city and for each place in it"""

    bl_idname = "citybrush.measure"
    bl_label = "Measure"

    def read(self, context: bpy.types.Context) -> Generation:
        stored_city.require(terrain.require(context.scene))
        return Generation(context, fresh=False, task="measure")

    def finish(self, context: bpy.types.Context, result: Result) -> None:
        if result.measured is None:
            raise CityError(result.error)
        goals.keep_measured(terrain.require(context.scene), result.measured)


class MarkSelected(Verb, bpy.types.Operator):
    """Add the selected objects to this collection. They also stay where they are"""

    bl_idname = "citybrush.mark_selected"
    bl_label = "Add Selected"
    bl_options = {"UNDO", "INTERNAL"}

    kind: EnumProperty(items=(("LANDMARKS", "Landmarks", ""), ("POINTS", "Points", "")))

    def run(self, context: bpy.types.Context) -> None:
        ground, name = terrain.require(context.scene), self.kind.lower()
        chosen = [placed for placed in context.selected_objects if placed != ground]
        if not chosen:
            raise CityError(f"Select the objects that are to be {name} first.")
        settings = ground.citybrush.goals
        group = getattr(settings, name) or bpy.data.collections.new(f"{ground.name} {name.title()}")
        setattr(settings, name, group)
        for placed in set(chosen) - set(group.objects):
            group.objects.link(placed)


class AddTarget(Verb, bpy.types.Operator):
    """Ask for a value of an indicator"""

    bl_idname = "citybrush.add_target"
    bl_label = "Add Target"
    bl_options = {"UNDO"}

    indicator: EnumProperty(name="Indicator", description="What is asked for", items=KINDS)
    value: FloatProperty(
        name="Value",
        description="Shares run from 0 to 1. Unless it is given, it starts as it is in the city",
        options={"SKIP_SAVE"},
    )
    instance: StringProperty(
        name="Instance",
        description="The name of a region or of a place type. Empty for the whole city",
        options={"SKIP_SAVE"},
    )

    def run(self, context: bpy.types.Context) -> None:
        ground, kind = terrain.require(context.scene), goals.number(self.indicator)
        regions = {region.name: region for region in objects.members(ground.citybrush.regions)}
        if self.instance and self.instance not in {*regions, *PLACE_TYPES}:
            raise CityError(f"'{self.instance}' is no region or place type. Check its name.")
        share = INDICATORS[kind].unit == "%"
        if not 0 <= self.value <= (1 if share else 1e6):
            wanted = "a share from 0 to 1" if share else "a number from 0 up"
            raise CityError(f"{INDICATORS[kind].label} cannot be {self.value:g}. Give {wanted}.")
        target = ground.citybrush.goals.targets.add()
        target.indicator, target.value = self.indicator, self.value
        if self.instance in regions:
            target.scope, target.region = "REGION", regions[self.instance]
        elif self.instance:
            target.scope, target.place_type = "TYPE", self.instance
        if not self.properties.is_property_set("value"):
            now = goals.measured(ground)
            present = now.instances[-1, kind] if now else np.nan
            target.value = np.nan_to_num(present, nan=INDICATORS[kind].usual)


class RemoveTarget(Verb, bpy.types.Operator):
    """Remove this target. The city stays as it is"""

    bl_idname = "citybrush.remove_target"
    bl_label = "Remove Target"
    bl_options = {"UNDO", "INTERNAL"}

    index: IntProperty()

    def run(self, context: bpy.types.Context) -> None:
        terrain.require(context.scene).citybrush.goals.targets.remove(self.index)


class SolveTargets(Solving, bpy.types.Operator):
    """Search for place-type values that meet the targets, and build the best city"""

    bl_idname = "citybrush.solve_targets"
    bl_label = "Solve Targets"

    def read(self, context: bpy.types.Context) -> Generation:
        ground = terrain.require(context.scene)
        self._asked = goals.read_wishes(ground), goals.instances(ground)[len(PLACE_TYPES) :]
        return Generation(context, fresh=False, wishes=self._asked[0])

    def finish(self, context: bpy.types.Context, result: Result) -> None:
        if result.findings is None:
            raise CityError(result.error)
        ground = terrain.require(context.scene)
        if self._asked != (goals.read_wishes(ground), goals.instances(ground)[len(PLACE_TYPES) :]):
            raise CityError("The targets changed during the search. Solve Targets again.")
        objects.leave_mode(context)
        self.generation.finish(context, result)
        goals.keep_findings(ground, result.findings)
        goals.show(ground, 0)
        for text in goals.shortfalls(ground):
            self.report({"WARNING"}, text)

    def afterwards(self, context: bpy.types.Context) -> None:
        follow_up(self, context)


class ShowSolution(Verb, bpy.types.Operator):
    """Build this city. The others stay in the list until you keep one"""

    bl_idname = "citybrush.show_solution"
    bl_label = "Show Solution"
    bl_options = {"UNDO", "INTERNAL"}

    index: IntProperty(name="Solution", description="From 0; or -1 for the values from before")

    def run(self, context: bpy.types.Context) -> None:
        goals.show(terrain.require(context.scene), self.index)
        follow_up(self, context)


class KeepSolution(Verb, bpy.types.Operator):
    """Keep the city that is shown, and forget the other solutions"""

    bl_idname = "citybrush.keep_solution"
    bl_label = "Keep"
    bl_options = {"UNDO", "INTERNAL"}

    def run(self, context: bpy.types.Context) -> None:
        settings = terrain.require(context.scene).citybrush.goals
        settings.solutions.clear()
        settings.before.clear()


CLASSES = (
    Measure,
    MarkSelected,
    AddTarget,
    RemoveTarget,
    SolveTargets,
    ShowSolution,
    KeepSolution,
)
