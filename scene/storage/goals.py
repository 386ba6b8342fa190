"""Targets, measured indicators and solutions, which are kept on the terrain."""

import json
from dataclasses import asdict
from typing import Any

import bpy
import numpy as np

from ...core import records
from ...core.errors import CityError
from ...core.model.indicators import INDICATORS, NAMES, Measured
from ...core.model.place_types import CHOICES, PLACE_TYPES
from ...core.model.targets import CITY, GROUPS, Findings, Target, Wishes
from ...core.runtime import packing
from ...core.runtime.cache import Slot
from ..wrappers import objects
from . import place_types, stored_city
from .memory import CACHE

_LABELS = {name: label for name, label, _ in CHOICES}
_MEASURED = Slot[Measured]()


def number(indicator: str) -> int:
    """Returns the row in INDICATORS of an indicator that is named in any letter case."""
    return NAMES.index(indicator.lower())


def instances(terrain: bpy.types.Object) -> list[Any]:
    """Returns what each row of Design.types stands for: the name of a place type, or a region."""
    return [*PLACE_TYPES, *objects.members(terrain.citybrush.regions)]


def label(instance: Any) -> str:
    """Returns the artist's name for a place type or a region."""
    return _LABELS[instance] if isinstance(instance, str) else str(instance.name)


def switch(terrain: bpy.types.Object, instance: Any) -> Any:
    """Returns the properties that hold an instance's `may_change`."""
    if isinstance(instance, str):
        return terrain.citybrush.place_types.get(instance)
    return instance.citybrush


def row_of(terrain: bpy.types.Object, target: Any) -> int | None:
    """Returns the row of a target's instance, CITY for the whole city, or None if it is gone."""
    if target.scope == "CITY":
        return CITY
    every, own = instances(terrain), target.place_type if target.scope == "TYPE" else target.region
    return every.index(own) if own in every else None


def read_wishes(terrain: bpy.types.Object) -> Wishes:
    """Returns a terrain's targets and what may change, or says what they lack."""
    goals, targets = terrain.citybrush.goals, []
    if not goals.targets:
        raise CityError("There is no target. Add one first.")
    for target in goals.targets:
        kind = number(target.indicator)
        if (row := row_of(terrain, target)) is None:
            raise CityError(
                f"The target for {INDICATORS[kind].label} has no region. Pick one of the Regions."
            )
        targets.append(Target(kind, target.value, target.tolerance / 100, target.weight, row))
    switches = [switch(terrain, instance) for instance in instances(terrain)]
    return Wishes(
        tuple(targets),
        tuple(name for name, _, _ in GROUPS if name in goals.parameters),
        tuple(row for row, own in enumerate(switches) if own and not own.may_change),
        goals.closeness,
    )


def keep_measured(terrain: bpy.types.Object, measured: Measured) -> None:
    """Stores the indicators of a terrain's city with that city."""
    if data := stored_city.data_object(terrain):
        data.data[stored_city.MEASURED] = packing.encode(measured)
        terrain.citybrush.goals.measured = records.digest(measured)


def measured(terrain: bpy.types.Object) -> Measured | None:
    """Returns the indicators of the city as it stands, or None if it has not been measured.

    It is quick enough for a panel.
    """
    data, fingerprint = stored_city.data_object(terrain), terrain.citybrush.goals.measured
    if data is None or stored_city.MEASURED not in data.data:
        return None
    found = CACHE.get(
        _MEASURED,
        lambda: packing.decode(Measured, data.data[stored_city.MEASURED]),
        equal=fingerprint,
    )
    # Its rows are those of the place types, so a release that adds one has to measure again.
    return found if found.labels[: len(PLACE_TYPES)] == tuple(PLACE_TYPES) else None


def keep_findings(terrain: bpy.types.Object, findings: Findings) -> None:
    """Stores the solutions of a search, and the values from before it.

    They name their instances, so that they still apply if other regions are added or removed.
    """
    goals, every = terrain.citybrush.goals, instances(terrain)
    for target, feasible in zip(goals.targets, findings.feasible, strict=True):
        target.feasible = np.nan_to_num(feasible)
    goals.solutions.clear()
    goals.before.clear()
    goals.population = terrain.citybrush.city.residents
    place_types.add_all(terrain)
    rows = [change.instance for change in findings.solutions[0].changes]
    for row in rows:
        entry, instance = goals.before.add(), every[row]
        if isinstance(instance, str):
            entry.name = instance
        else:
            entry.region, entry.had_own_values = instance, instance.citybrush.use_own_values
        entry.values = json.dumps(asdict(place_types.values_of(_values(terrain, instance))))
    for solution in findings.solutions:
        entry = goals.solutions.add()
        entry.met, entry.population = solution.met, solution.population
        entry.changes = json.dumps([change.settings for change in solution.changes])
        entry.figures = "\n".join(
            f"{kind.label}\t{kind.describe(value)}\t{kind.describe(target.value)}"
            for target, value in zip(goals.targets, solution.achieved, strict=True)
            for kind in [INDICATORS[number(target.indicator)]]
        )


def _values(terrain: bpy.types.Object, instance: Any) -> Any:
    if isinstance(instance, str):
        return terrain.citybrush.place_types[instance]
    own = instance.citybrush
    return own.own_values if own.use_own_values else terrain.citybrush.place_types[own.region_type]


def _detach(terrain: bpy.types.Object, region: bpy.types.Object) -> None:
    """Gives a region its type's values as its own."""
    own = region.citybrush
    if not own.use_own_values:
        place_types.assign(own.own_values, place_types.values_of(_values(terrain, region)))
        own.own_values.name, own.use_own_values = own.region_type, True


def show(terrain: bpy.types.Object, index: int) -> None:
    """Gives the place types the values of a solution, or with -1 those from before the search."""
    goals = terrain.citybrush.goals
    if not -1 <= index < len(goals.solutions) or not goals.solutions:
        raise CityError("There is no such solution. Press Solve Targets first.")
    changes = json.loads(goals.solutions[max(index, 0)].changes)
    for region in objects.members(terrain.citybrush.regions):
        if index >= 0 and region.citybrush.region_type in goals.before:
            _detach(terrain, region)  # or it would change with its type
    for entry, change in zip(goals.before, changes, strict=True):
        if not (entry.name or entry.region):
            continue
        values = json.loads(entry.values)
        if index >= 0:
            values |= change
        if entry.region:
            _detach(terrain, entry.region)
        for name, value in values.items():
            setattr(_values(terrain, entry.name or entry.region), name, value)
        if entry.region and index < 0:
            entry.region.citybrush.use_own_values = entry.had_own_values
    goals.shown = index
    terrain.update_tag()


def shortfalls(terrain: bpy.types.Object) -> list[str]:
    """Returns what to tell the artist if no solution meets the targets."""
    goals = terrain.citybrush.goals
    if not goals.solutions or goals.solutions[0].met:
        return []
    found = [
        f"{kind.label} cannot be {kind.describe(target.value)}: it reaches from "
        f"{kind.describe(low)} to {kind.describe(high)}. This is the nearest city."
        for target in goals.targets
        for kind, (low, high) in [(INDICATORS[number(target.indicator)], target.feasible)]
        if high and not low <= target.value <= high
    ]
    return found or ["No city met the targets. This is the nearest; let more change, or ask less."]
