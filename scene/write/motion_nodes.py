"""Builds the Geometry Nodes that move instances along their keys, as `core.model.motion` says.

They keep no state, so any frame can be rendered alone.
"""

import math

import bpy

from ...core.model import motion
from ..wrappers.fields import Fields, new_tree
from ..wrappers.nodes import Socket, has_output
from . import instance_nodes
from .assets import ModelSet
from .keys import AHEAD, PACE
from .playback import Playback

_WALKING = 0.22  # m/s, below which a flip book shows its page for standing still
_IDS = 3 + len(motion.WHEELS)  # of each thing: its own, its wheels' and its two pools of light's
_POOL_HEIGHTS = (0.16, 0.22)  # m over the road, which clear its camber; no two pools are level
_GLIDES = 45.0  # m in which a bird flaps once for a while, and then glides
_GRAVITY = 9.81  # m/s²
_VECTOR = "FLOAT_VECTOR"


def build(nodes: Fields, kind: str, models: ModelSet, keys: bpy.types.Object) -> None:
    """Adds the nodes that place each point at the present time, and instance its model there."""
    playback = models.playback
    assert playback
    now, to_frame = playback.time(nodes)
    points = nodes.add("NodeGroupInput")[0]
    points, place, turn, pace = nodes.captured(points, *_state(nodes, keys, now, playback.unit))
    points = nodes.add("GeometryNodeSetPosition", {0: points, "Position": place})[0]
    # Motion blur finds an instance again by its id. A vehicle's wheels and lights take the next.
    index = nodes.math("MULTIPLY", nodes.add("GeometryNodeInputIndex")[0], _IDS)
    points = nodes.add("GeometryNodeSetID", {0: points, "ID": index})[0]
    if models.is_sheet:
        sheet = models.models[0].parts[0][0]
        _split_once(sheet)
        every = nodes.add("GeometryNodeObjectInfo", {0: sheet})["Geometry"]
    else:
        every = instance_nodes.in_order(nodes, models.models)
    if kind == motion.BIRDS:
        turn, pace = _in_flight(nodes, turn, pace, to_frame)
    is_near = playback.is_near(nodes)
    picked = {"Instance": every, "Pick Instance": True}
    bodies = {
        "Points": points,
        "Instance Index": _page(nodes, is_near, pace, to_frame),
        "Rotation": turn,
        "Scale": nodes.named("cb_scale", _VECTOR),
    }
    parts = [bodies]
    if kind == motion.TRAFFIC:
        parts.append(_wheels(nodes, playback, points, turn, pace))
    instanced = [nodes.add("GeometryNodeInstanceOnPoints", picked | each)[0] for each in parts]
    instanced += _pools(nodes, models, points, turn) if models.lights else []
    nodes.add("NodeGroupOutput", {0: nodes.joined(instanced)})


def _in_flight(nodes: Fields, turn: Socket, pace: Socket, to_frame: Socket) -> list[Socket]:
    """Returns a bird's angles as it banks, and its pace, which has no speed while it glides."""
    speed, come, bend = nodes.split(pace)
    pull = nodes.math("MULTIPLY", nodes.math("MULTIPLY", speed, speed), bend)
    bank = nodes.math("ARCTANGENT", nodes.math("DIVIDE", pull, -_GRAVITY))
    spells = nodes.math("DIVIDE", nodes.math("MULTIPLY_ADD", speed, to_frame, come), _GLIDES)
    share = nodes.math("FRACT", nodes.math("MULTIPLY_ADD", nodes.named("cb_draw"), 17, spells))
    flapping = nodes.math("MULTIPLY", speed, nodes.math("LESS_THAN", share, 0.5))
    return [nodes.vector("ADD", turn, nodes.join(bank, 0, 0)), nodes.join(flapping, come, bend)]


def _pools(nodes: Fields, models: ModelSet, vehicles: Socket, turn: Socket) -> list[Socket]:
    """Returns the pools of light ahead of the vehicles that have lamps, and those behind them.

    Only renders have them, so they are in no Solid viewport, export or bake.
    """
    assert models.playback
    bumper, found = nodes.named(motion.BUMPER), []
    height = nodes.between(nodes.named("cb_draw"), 0, 1, _POOL_HEIGHTS)
    is_shown = nodes.either(nodes.add("GeometryNodeIsViewport")[0], bumper, 0)
    for row, (pool, end) in enumerate(zip(models.lights, (1, -1), strict=True)):
        own = nodes.math("ADD", nodes.add("GeometryNodeInputID")[0], _IDS - 1 - row)
        points = nodes.add("GeometryNodeSetID", {0: vehicles, "ID": own})[0]
        local = nodes.join(nodes.math("MULTIPLY", bumper, end), 0, height)
        inputs = {0: nodes.scaled(local, 1 / models.playback.unit), 1: turn}
        moved = {0: points, "Offset": nodes.add("FunctionNodeRotateVector", inputs)[0]}
        placing = {
            "Points": nodes.add("GeometryNodeSetPosition", moved)[0],
            "Selection": is_shown,
            "Instance": instance_nodes.in_order(nodes, [pool]),
            "Pick Instance": True,
            "Rotation": turn,
        }
        found.append(nodes.add("GeometryNodeInstanceOnPoints", placing)[0])
    return found


def _split_once(sheet: bpy.types.Object) -> None:
    """Makes an object split itself into its models, so that no frame has to do that again."""
    if any(has_output(each.node_group) for each in sheet.modifiers if each.type == "NODES"):
        return
    sheet.modifiers.clear()
    nodes = Fields(new_tree("CityBrush Poses"))
    nodes.add("NodeGroupOutput", {0: instance_nodes.split(nodes, nodes.add("NodeGroupInput")[0])})
    sheet.modifiers.new("Poses", "NODES").node_group = nodes.tree


def _state(nodes: Fields, keys: bpy.types.Object, now: Socket, unit: float) -> list[Socket]:
    """Returns fields of each point's place, its Euler angles, and its pace as the keys hold it."""
    stored = nodes.add("GeometryNodeObjectInfo", {0: keys})["Geometry"]
    last = nodes.math("SUBTRACT", nodes.named(motion.KEY_COUNT, "INT"), 2)
    second = nodes.math("MINIMUM", nodes.math("FLOOR", now), last)
    t = nodes.math("MINIMUM", nodes.math("SUBTRACT", now, second), 1)
    row = nodes.math("ADD", nodes.named(motion.FIRST_KEY, "INT"), second)
    rows = row, nodes.math("ADD", row, 1)

    def both(name: str) -> list[Socket]:
        inputs = {"Geometry": stored, "Value": nodes.named(name, _VECTOR)}
        return [
            nodes.add("GeometryNodeSampleIndex", inputs | {"Index": each}, data_type=_VECTOR)[0]
            for each in rows
        ]

    def between(ends: list[Socket]) -> Socket:
        return nodes.vector("MULTIPLY_ADD", nodes.vector("SUBTRACT", *ends[::-1]), t, ends[0])

    facing, paces = both(AHEAD), both(PACE)
    speeds = [nodes.split(each)[0] for each in paces]
    velocities = [
        nodes.scaled(ahead, nodes.math("DIVIDE", speed, unit))
        for ahead, speed in zip(facing, speeds, strict=True)
    ]
    place, velocity = _hermite(nodes, both("position"), velocities, t)
    ahead = nodes.vector("MULTIPLY_ADD", between(facing), (motion.STEADYING / unit,) * 3, velocity)
    x, y, z = nodes.split(nodes.vector("NORMALIZE", ahead))
    pitch = nodes.math("MULTIPLY", nodes.math("ARCSINE", z), -1)
    # The metres that it has come follow the same curve, so that no foot or wheel slides.
    come, rate = _hermite(nodes, paces, [nodes.join(0, speed, 0) for speed in speeds], t)
    pace = nodes.join(nodes.split(rate)[1], nodes.split(come)[1], nodes.split(between(paces))[2])
    return [place, nodes.join(0, pitch, nodes.math("ARCTAN2", y, x)), pace]


def _hermite(nodes: Fields, ends: list[Socket], rates: list[Socket], t: Socket) -> list[Socket]:
    """Returns the value and the rate of a cubic curve, a share `t` of the way between its ends."""
    step, leaving = nodes.vector("SUBTRACT", *ends[::-1]), rates[0]
    cube = nodes.vector("MULTIPLY_ADD", step, (-2, -2, -2), nodes.vector("ADD", *rates))
    square = nodes.vector("SUBTRACT", nodes.vector("SUBTRACT", step, leaving), cube)
    value = cube
    for term in (square, leaving, ends[0]):
        value = nodes.vector("MULTIPLY_ADD", value, t, term)
    rate = nodes.vector("MULTIPLY_ADD", nodes.scaled(cube, 3), t, nodes.scaled(square, 2))
    return [value, nodes.vector("MULTIPLY_ADD", rate, t, leaving)]


def _page(nodes: Fields, is_near: Socket, pace: Socket, to_frame: Socket) -> Socket:
    """Returns the model that each point's flip book shows in this frame."""
    distant, near = (nodes.named(name, _VECTOR) for name in (motion.DISTANT, motion.NEAR))
    first, pages, at_rest = nodes.split(nodes.either(is_near, distant, near, "VECTOR"))
    speed, come, _ = nodes.split(pace)
    come = nodes.math("MULTIPLY_ADD", speed, to_frame, come)
    strides = nodes.math("DIVIDE", come, nodes.named(motion.STRIDE))
    share = nodes.math("FRACT", nodes.math("ADD", strides, nodes.named("cb_draw")))
    page = nodes.math("FLOOR", nodes.math("MULTIPLY", share, nodes.math("SUBTRACT", pages, 1e-3)))
    is_moving = nodes.math("GREATER_THAN", speed, _WALKING)
    return nodes.either(is_moving, at_rest, nodes.math("ADD", first, page))


def _wheels(
    nodes: Fields, playback: Playback, vehicles: Socket, turn: Socket, pace: Socket
) -> dict[str, Socket]:
    """Returns how to instance the wheels of the vehicles near the camera, rolled and steered."""
    count = len(motion.WHEELS)
    vehicles, number = nodes.captured(
        vehicles, nodes.join(nodes.add("GeometryNodeInputID")[0], 0, 0)
    )
    inputs = {0: vehicles, "Selection": playback.is_near(nodes), "Amount": count}
    points, nth = nodes.add("GeometryNodeDuplicateElements", inputs)
    own = nodes.math("ADD", nodes.split(number)[0], nodes.math("ADD", nth, 1))
    points = nodes.add("GeometryNodeSetID", {0: points, "ID": own})[0]
    wheel = nodes.named(motion.WHEELS[0], _VECTOR)
    for row, name in enumerate(motion.WHEELS[1:]):
        is_later = nodes.math("GREATER_THAN", nth, row + 0.5)
        wheel = nodes.either(is_later, wheel, nodes.named(name, _VECTOR), "VECTOR")
    x, y, radius = nodes.split(wheel)
    model, steered, wheelbase = nodes.split(nodes.named(motion.AXLES, _VECTOR))
    _, come, bend = nodes.split(pace)
    side = nodes.math("SIGN", y)
    roll = nodes.math("MULTIPLY", nodes.math("DIVIDE", come, radius), side)
    steer = nodes.math("ARCTANGENT", nodes.math("MULTIPLY", wheelbase, bend))
    steer = nodes.math("MULTIPLY", steer, nodes.math("COMPARE", x, steered, 0.01))
    outward = nodes.math("MULTIPLY_ADD", nodes.math("LESS_THAN", y, 0), math.pi, steer)
    inputs = {0: nodes.scaled(wheel, 1 / playback.unit), 1: turn}
    offset = nodes.add("FunctionNodeRotateVector", inputs)[0]
    first_radius = nodes.split(nodes.named(motion.WHEELS[0], _VECTOR))[2]
    size = nodes.math("DIVIDE", radius, first_radius)
    turned = {0: nodes.join(0, roll, outward), 1: turn}
    return {
        "Points": nodes.add("GeometryNodeSetPosition", {0: points, "Offset": offset})[0],
        "Selection": nodes.math("GREATER_THAN", radius, 0),
        "Instance Index": model,
        "Rotation": nodes.add("FunctionNodeRotateRotation", turned)[0],
        "Scale": nodes.join(size, 1, size),
    }
