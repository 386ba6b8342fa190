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
from .reporting import Reporting

KINDS = tuple((each.name.upper(), each.label, each.description) for each in INDICATORS)


class Measure(Solving, bpy.types.Operator):
    """Measure density, distances, views and sun, for the city and for each place in it"""

    bl_idname = "citybrush.measure"
    bl_label = "Measure"

    def read(self, context: bpy.types.Context) -> Generation:
        """Returns the job that measures the city, or raises CityError if there is no city."""
        stored_city.require(terrain.require(context.scene))
        return Generation(context, fresh=False, task="measure")

    def finish(self, context: bpy.types.Context, result: Result) -> None:
        """Stores the indicators with the city, for the panel and the overlay."""
        if result.measured is None:
            raise CityError(result.error)
        goals.keep_measured(terrain.require(context.scene), result.measured)


class MarkSelected(Reporting, bpy.types.Operator):
    """Add the selected objects to this collection. They also stay in their other collections"""

    bl_idname = "citybrush.mark_selected"
    bl_label = "Add Selected"
    bl_options = {"UNDO", "INTERNAL"}

    kind: EnumProperty(items=(("LANDMARKS", "Landmarks", ""), ("POINTS", "Points", "")))

    def run(self, context: bpy.types.Context) -> None:
        """Links the selected objects into the Landmarks or Points, which it makes if need be."""
        ground, name = terrain.require(context.scene), self.kind.lower()
        chosen = [placed for placed in context.selected_objects if placed != ground]
        if not chosen:
            raise CityError(f"First select the objects that you want to use as {name}.")
        settings = ground.citybrush.goals
        group = getattr(settings, name) or bpy.data.collections.new(f"{ground.name} {name.title()}")
        setattr(settings, name, group)
        for placed in set(chosen) - set(group.objects):
            group.objects.link(placed)


class AddTarget(Reporting, bpy.types.Operator):
    """Add a target, which asks for a certain value of an indicator"""

    bl_idname = "citybrush.add_target"
    bl_label = "Add Target"
    bl_options = {"UNDO"}

    indicator: EnumProperty(
        name="Indicator", description="The measurement to set a target for", items=KINDS
    )
    value: FloatProperty(
        name="Value",
        description="The value to reach, from 0 to 1 for a share. By default it is the city's "
        "present value",
        options={"SKIP_SAVE"},
    )
    instance: StringProperty(
        name="Instance",
        description="The name of a region or a place type. Leave it empty for the whole city",
        options={"SKIP_SAVE"},
    )

    def run(self, context: bpy.types.Context) -> None:
        """Checks and adds a target. With no value given, it takes the whole city's present one.

        If the city has not been measured, it takes the indicator's usual value.
        """
        ground, kind = terrain.require(context.scene), goals.number(self.indicator)
        regions = {region.name: region for region in objects.members(ground.citybrush.regions)}
        if self.instance and self.instance not in {*regions, *PLACE_TYPES}:
            raise CityError(f"There is no region or place type '{self.instance}'. Check its name.")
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


class RemoveTarget(Reporting, bpy.types.Operator):
    """Remove this target. The city stays as it is"""

    bl_idname = "citybrush.remove_target"
    bl_label = "Remove Target"
    bl_options = {"UNDO", "INTERNAL"}

    index: IntProperty()

    def run(self, context: bpy.types.Context) -> None:
        """Removes the target at `index` from the terrain's list."""
        terrain.require(context.scene).citybrush.goals.targets.remove(self.index)


class SolveTargets(Solving, bpy.types.Operator):
    """Search for place-type values that meet the targets, and build the best city"""

    bl_idname = "citybrush.solve_targets"
    bl_label = "Solve Targets"

    def read(self, context: bpy.types.Context) -> Generation:
        """Returns the job that searches for solutions, and remembers what was asked of it."""
        ground = terrain.require(context.scene)
        self._asked = goals.read_wishes(ground), goals.instances(ground)[len(PLACE_TYPES) :]
        return Generation(context, fresh=False, wishes=self._asked[0])

    def finish(self, context: bpy.types.Context, result: Result) -> None:
        """Stores the solutions, and gives the place types the values of the best one.

        It raises CityError if the targets or the regions changed during the search.
        """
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
        """Builds the city of the best solution."""
        follow_up(self, context)


class ShowSolution(Reporting, bpy.types.Operator):
    """Build this solution's city. The other solutions stay in the list until you keep one"""

    bl_idname = "citybrush.show_solution"
    bl_label = "Show Solution"
    bl_options = {"UNDO", "INTERNAL"}

    index: IntProperty(
        name="Solution",
        description="The solution to build, counted from 0. Use -1 for the values from before",
    )

    def run(self, context: bpy.types.Context) -> None:
        """Gives the place types the values of the solution at `index`, and updates the city."""
        goals.show(terrain.require(context.scene), self.index)
        follow_up(self, context)


class KeepSolution(Reporting, bpy.types.Operator):
    """Keep the city that is shown, and forget the other solutions"""

    bl_idname = "citybrush.keep_solution"
    bl_label = "Keep"
    bl_options = {"UNDO", "INTERNAL"}

    def run(self, context: bpy.types.Context) -> None:
        """Forgets the solutions, and the values from before the search."""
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
