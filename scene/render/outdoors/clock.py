"""Holds a light still, or has it follow the scene's hour through drivers that need no Python."""

import math
from collections.abc import Callable
from dataclasses import fields
from typing import Any

import bpy
import numpy as np

from ....core.records import Array
from ...wrappers.nodes import Socket
from ..shading.shader import Shader, Value
from .lights import MOONRISE, Light

HOUR = "cb_hour"  # a custom property of the scene, which can be keyframed
_USUAL_HOUR = 16.5
_HOURS = np.linspace(0, 24, 24 * 8 + 1)  # at which the drivers' curves have their points
_LATITUDE = math.radians(42)  # at an equinox, so the sun is up from 6 to 18
_LOWEST = 2.5  # degrees; the lamp stays so high after sunset, as the afterglow


class Course:
    """The values of a Light, either one of each or one for each of the `_HOURS`.

    There is also an `azimuth`, in radians anticlockwise from +X.
    """

    def __init__(self, scene: bpy.types.Scene, values: dict[str, Array]) -> None:
        self._scene, self._values = scene, values

    def __getitem__(self, name: str) -> Array:
        return self._values[name]

    @classmethod
    def still(cls, scene: bpy.types.Scene, light: Light, azimuth: float) -> "Course":
        """Returns the course of a light that does not change."""
        values = vars(light) | {"azimuth": azimuth}
        return cls(scene, {name: np.array([value], float) for name, value in values.items()})

    @classmethod
    def daily(cls, scene: bpy.types.Scene, lights: dict[float, Light]) -> "Course":
        """Returns the course of a day with +Y to the north, and gives the scene its hour.

        `lights` are by the sun's elevation in degrees.
        """
        scene[HOUR] = float(scene.get(HOUR, _USUAL_HOUR))
        description = "The time of day. The sun rises at 6 towards +X, and sets at 18. Keyframe it"
        scene.id_properties_ui(HOUR).update(
            soft_min=0.0, soft_max=24.0, default=_USUAL_HOUR, description=description
        )
        turn = (_HOURS - 12) * math.pi / 12
        height = np.degrees(np.arcsin(math.cos(_LATITUDE) * np.cos(turn)))
        azimuth = np.unwrap(np.arctan2(-math.sin(_LATITUDE) * np.cos(turn), -np.sin(turn)))
        shares = np.stack(
            [np.interp(height, list(lights), row) for row in np.eye(len(lights))],
            axis=1,
        )
        values = {
            each.name: shares @ np.array([getattr(light, each.name) for light in lights.values()])
            for each in fields(Light)
        }
        is_moon = height < MOONRISE
        values["elevation"] = np.where(is_moon, -height, np.maximum(height, _LOWEST))
        values["azimuth"] = azimuth + math.pi * is_moon
        return cls(scene, values)

    def set(self, owner: Any, path: str, values: Array) -> None:
        """Gives a property of a data-block or a socket its value, or a driver of its values.

        `values` has a row for each of this course's, of one number or of several.
        """
        assign: Callable[[Any], None] = (
            (lambda value: owner.__setitem__(path[2:-2], value))
            if path.startswith("[")
            else (lambda value: setattr(owner, path, value))
        )
        assign(values[0].tolist())
        owner.driver_remove(path)
        for index, column in enumerate(values.reshape(len(values), -1).T):
            if np.ptp(column) > 0:
                self._drive(owner.driver_add(path, index if values.ndim > 1 else -1), column)

    def number(self, nodes: Shader, values: Array) -> Value:
        """Returns a number in a shader that follows this course."""
        output = nodes.add("ShaderNodeValue")[0]
        self.set(output, "default_value", values)
        return Value(nodes, output)

    def vector(self, nodes: Shader, values: Array) -> Socket:
        """Returns a colour or a direction in a shader that follows this course."""
        return nodes.join(*(self.number(nodes, column) for column in values.T))

    def _drive(self, curve: bpy.types.FCurve, values: Array) -> None:
        """Makes a driver's curve turn the hour into a value, day after day."""
        bends = np.abs(np.diff(values, 2, prepend=np.inf, append=np.inf)) > 1e-9
        follow(curve, self._scene, HOUR, np.column_stack([_HOURS, values])[bends])
        curve.modifiers.new("CYCLES")


def follow(curve: bpy.types.FCurve, scene: bpy.types.Scene, name: str, table: Array) -> None:
    """Makes a new driver look a custom property of a scene up in a table of (n, 2) points."""
    curve.driver.type = "AVERAGE"
    target = curve.driver.variables.new().targets[0]
    target.id_type, target.id, target.data_path = "SCENE", scene, f'["{name}"]'
    for modifier in list(curve.modifiers):
        curve.modifiers.remove(modifier)
    points = curve.keyframe_points
    points.clear()
    points.add(len(table))
    points.foreach_set("co", table.astype(np.float32).ravel())
    for point in points:
        point.interpolation = "LINEAR"
    curve.update()
