"""The time and the camera, as the nodes of instancers see them without the add-on."""

from dataclasses import dataclass

import bpy

from ...core.model.motion import FLAGS, LEAD, LEAST_REACH
from ..wrappers.fields import Fields
from ..wrappers.nodes import Socket

_USUAL_FRAME = 1 / 24  # s, for frame 0, whose time does not tell the frame rate


@dataclass(frozen=True)
class Playback:
    """When things move, and where they are seen in full detail."""

    start: int  # the frame at which the motion begins
    seconds: int  # that it lasts, or 0 if nothing moves
    reach: float  # m from the camera
    unit: float  # the scene's metres per unit

    @classmethod
    def of(cls, terrain: bpy.types.Object, unit: float, kind: str = "") -> "Playback":
        """Returns the playback that a terrain's settings ask for, for a kind of instance."""
        settings = terrain.citybrush
        reach = max(settings.close_distance * unit, LEAST_REACH)
        moves = settings.use_motion and (kind != FLAGS or settings.use_flags)
        return cls(settings.motion_start, settings.motion_duration * moves, reach, unit)

    def time(self, nodes: Fields) -> tuple[Socket, Socket]:
        """Returns the seconds from the first key, and those from now to the nearest whole frame.

        Whatever changes in steps does so by the whole frame, and so holds still for the shutter.
        """
        if not self.seconds:
            return nodes.math("ADD", LEAD, 0), nodes.math("ADD", 0, 0)
        seconds, frame = nodes.add("GeometryNodeInputSceneTime")
        is_zero = nodes.math("COMPARE", frame, 0, 0.01)
        period = nodes.either(is_zero, nodes.math("DIVIDE", seconds, frame), _USUAL_FRAME)
        run = nodes.math("MULTIPLY_ADD", nodes.math("SUBTRACT", frame, self.start), period, LEAD)
        to_frame = nodes.math("SUBTRACT", nodes.math("ROUND", frame), frame)
        return (
            nodes.math("FLOORED_MODULO", run, self.seconds + 2 * LEAD),
            nodes.math("MULTIPLY", to_frame, period),
        )

    def is_near(self, nodes: Fields) -> Socket:
        """Returns a field of whether each point is within reach of the scene's camera."""
        return nodes.math("LESS_THAN", self.metres_away(nodes), self.reach)

    def metres_away(self, nodes: Fields) -> Socket:
        """Returns a field of each point's distance from the scene's camera."""
        away = nodes.add("ShaderNodeVectorMath", {0: self.to_camera(nodes)}, operation="LENGTH")[1]
        return nodes.math("MULTIPLY", away, self.unit)

    def to_camera(self, nodes: Fields) -> Socket:
        """Returns a field of the vector from each point to the scene's camera, in its units."""
        camera = nodes.add("GeometryNodeInputActiveCamera")[0]
        eye = nodes.add("GeometryNodeObjectInfo", {0: camera}, transform_space="RELATIVE")
        return nodes.vector("SUBTRACT", eye["Location"], nodes.add("GeometryNodeInputPosition")[0])
