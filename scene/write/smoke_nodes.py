"""Builds the Geometry Nodes that stand a plume on each chimney, turned to face the camera."""

from ...core.model.motion import DRIFT, WIND
from ..wrappers.fields import Fields
from . import instance_nodes
from .assets import ModelSet

_RISE = 0.75  # m that smoke rises for each metre that the wind takes it
_BILLOWING = 1.6  # how fast a plume of one metre billows; a longer one is slower
# The lengths of a plume from the camera at which it begins to fade, and is gone. Were all shown, a
# ray across the roofs would run out of transparent bounces.
_SEEN_WITHIN = (35.0, 55.0)
_THICKNESS = (8.0, 50.0, (0.6, 1.0))  # the m of two plumes, and how much each hides at most


def build(nodes: Fields, models: ModelSet) -> None:
    """Adds the nodes that instance the plumes, and tell their shader how far they have drifted."""
    playback = models.playback
    assert playback
    scale = nodes.named("cb_scale", "FLOAT_VECTOR")
    length, to_camera = nodes.split(scale)[0], playback.to_camera(nodes)
    lengths = nodes.math("DIVIDE", playback.metres_away(nodes), length)
    density = nodes.math(
        "MULTIPLY",
        nodes.between(lengths, *_SEEN_WITHIN, (1, 0)),
        nodes.between(length, *_THICKNESS),
    )
    rate = nodes.math("DIVIDE", _BILLOWING, nodes.math("SQRT", length))
    drift = nodes.join(
        nodes.math("MULTIPLY", playback.time(nodes)[0], rate),
        nodes.math("MULTIPLY", nodes.named("cb_draw"), 100),
        density,
    )
    points = nodes.stored(nodes.add("NodeGroupInput")[0], DRIFT, drift, "FLOAT_VECTOR", "POINT")
    axes = {0: (*WIND, _RISE), 1: to_camera}
    turn = nodes.add("FunctionNodeAxesToRotation", axes, primary_axis="X", secondary_axis="Z")[0]
    inputs = {
        "Points": points,
        "Selection": nodes.math("GREATER_THAN", density, 0),
        "Instance": instance_nodes.in_order(nodes, models.models),
        "Pick Instance": True,
        "Rotation": turn,
        "Scale": scale,
    }
    plumes = nodes.add("GeometryNodeInstanceOnPoints", inputs)[0]
    nodes.add("NodeGroupOutput", {0: plumes})
