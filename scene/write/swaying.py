"""Lets the trees near the camera sway, and the moored boats there bob.

Those have instancers of their own, with one more modifier. So no other instancer of their kind
depends on the time, and a change of frame leaves all those alone.
"""

import math
from typing import Any

import bpy

from ...core.model.motion import MOORED_MODELS, WIND
from ..wrappers.fields import Fields, new_tree
from ..wrappers.nodes import Socket, has_output
from .playback import Playback

_MARK = "cb_swaying"  # a custom property of the node tree: what it was built for
_LEAN = math.radians(1.3)  # of a tree in the strongest gust, about which it rocks half as far
_GUST_SIZE, _GUST_SPEED = 45.0, 6.0  # m across a gust, and m/s at which it passes
_ROCKING = (3.1, 4.3)  # s in which a tree rocks along the wind, and across it
_BOB, _ROLL, _PITCH = 0.05, math.radians(1.8), math.radians(0.35)  # of a boat; the first in m
_SWELL = (3.7, 4.6, 2.9)  # s that each of those takes


def trees_of(placed: bpy.types.Object) -> list[bpy.types.NodeTree]:
    """Returns the node trees that make an object's instances sway."""
    groups = (each.node_group for each in placed.modifiers if each.type == "NODES")
    return [tree for tree in groups if tree and _MARK in tree]


def attach(placed: bpy.types.Object, kind: str, models: int, playback: Playback) -> None:
    """Makes the instances of an object sway. Their kind has so many `models`."""
    tree, wanted = next(iter(trees_of(placed)), None), f"{models} {playback}"
    if tree is None:
        tree = new_tree(f"CityBrush {kind.title()} Sway")
        placed.modifiers.new("Sway", "NODES").node_group = tree
    if tree.get(_MARK) != wanted or not has_output(tree):
        nodes = Fields(tree)
        moved = _lean(nodes, playback) if kind == "trees" else _ride(nodes, playback, models)
        nodes.add("NodeGroupOutput", {0: moved})
        tree[_MARK] = wanted


def _swing(nodes: Fields, now: Socket, period: float, size: Any) -> Socket:
    """Returns a sine of some size and about `period` seconds, with each instance's own phase."""
    draw = nodes.named("cb_draw")
    own = nodes.math("FRACT", nodes.math("MULTIPLY", draw, 31 * period))
    rate = nodes.math("MULTIPLY", nodes.between(own, 0, 1, (0.8, 1.2)), math.tau / period)
    angle = nodes.math("MULTIPLY_ADD", now, rate, nodes.math("MULTIPLY", draw, 400))
    return nodes.math("MULTIPLY", nodes.math("SINE", angle), size)


def _lean(nodes: Fields, playback: Playback) -> Socket:
    now, place = playback.time(nodes)[0], nodes.add("GeometryNodeInputPosition")[0]
    blown = nodes.scaled((*WIND, 0), nodes.math("MULTIPLY", now, _GUST_SPEED / playback.unit))
    at = {"Vector": nodes.vector("SUBTRACT", place, blown), "Scale": playback.unit / _GUST_SIZE}
    noise = nodes.add("ShaderNodeTexNoise", at | {"Detail": 0}, noise_dimensions="2D")[0]
    gust = nodes.between(noise, 0.2, 0.8, (0.2 * _LEAN, _LEAN))
    along, across = (_swing(nodes, now, period, gust) for period in _ROCKING)
    along = nodes.scaled((-WIND[1], WIND[0], 0), nodes.math("MULTIPLY_ADD", along, 0.5, gust))
    turn = nodes.vector("MULTIPLY_ADD", (0.3 * WIND[0], 0.3 * WIND[1], 0), across, along)
    inputs = {0: nodes.add("NodeGroupInput")[0], "Rotation": turn, "Pivot Point": place}
    return nodes.add("GeometryNodeRotateInstances", inputs | {"Local Space": False})[0]


def _ride(nodes: Fields, playback: Playback, models: int) -> Socket:
    now, sizes = playback.time(nodes)[0], (_BOB / playback.unit, _ROLL, _PITCH)
    bob, roll, pitch = (_swing(nodes, now, *each) for each in zip(_SWELL, sizes, strict=True))
    is_boat = nodes.math("GREATER_THAN", nodes.named("cb_model"), models - MOORED_MODELS - 0.5)
    rolled = {0: nodes.add("NodeGroupInput")[0], 1: is_boat, "Rotation": nodes.join(roll, pitch, 0)}
    lifted = {0: nodes.add("GeometryNodeRotateInstances", rolled)[0], 1: is_boat}
    return nodes.add("GeometryNodeTranslateInstances", lifted | {2: nodes.join(0, 0, bob)})[0]
