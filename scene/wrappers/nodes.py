"""A short way to build node trees."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain
from typing import Any

import bpy

Socket = Any
Colour = tuple[float, float, float]


class Nodes:
    """Adds nodes to a tree, which it usually empties first. An input is a socket or a constant."""

    def __init__(self, tree: bpy.types.NodeTree, *, clear: bool = True) -> None:
        self.tree = tree
        self._columns: Counter[float] = Counter()
        if clear:
            tree.nodes.clear()

    def add(self, kind: str, inputs: dict[Any, Any] | None = None, **properties: Any) -> Any:
        """Adds a node of a type, with inputs by name or number, and returns its outputs.

        It stands one column right of the nodes that feed it. `properties` are set on the node.
        """
        node = self.tree.nodes.new(kind)
        for name, value in properties.items():
            setattr(node, name, value)
        x = 0.0
        for key, value in (inputs or {}).items():
            socket = node.inputs[key]
            if isinstance(value, bpy.types.NodeSocket):
                self.tree.links.new(value, socket)
                x = max(x, value.node.location.x + 300)
            else:
                socket.default_value = (*value, 1) if socket.type == "RGBA" else value
        node.location = (x, -220 * self._columns[x])
        self._columns[x] += 1
        return node.outputs

    def math(self, operation: str, *values: Any) -> Socket:
        """Returns the output of a new Math node, with an operation such as "MULTIPLY"."""
        return self.add("ShaderNodeMath", dict(enumerate(values)), operation=operation)[0]

    def between(self, value: Socket, low: Any, high: Any, to: tuple[Any, Any] = (0, 1)) -> Socket:
        """Returns a value mapped from the range `low` to `high` onto the range `to`, clamped."""
        return self.add("ShaderNodeMapRange", dict(enumerate((value, low, high, *to))))[0]

    def mix(self, share: Any, one: Any, other: Any, blend: str = "MIX") -> Socket:
        """Returns the colour `one` with `other` blended in, by a share from 0 to 1."""
        inputs: dict[str | int, Any] = {0: share, 6: one, 7: other}
        return self.add("ShaderNodeMix", inputs, data_type="RGBA", blend_type=blend)[2]

    def palette(
        self, value: Socket, colours: Sequence[Colour], interpolation: str = "CONSTANT"
    ) -> Socket:
        """Returns the colour that a value picks from colours spread evenly over 0 to 1."""
        output = self.add("ShaderNodeValToRGB", {0: value})[0]
        ramp = output.node.color_ramp
        ramp.interpolation = interpolation
        ramp.elements.remove(ramp.elements[1])
        steps = len(colours) - (interpolation != "CONSTANT")
        for index, colour in enumerate(colours):
            stop = ramp.elements.new(index / steps) if index else ramp.elements[0]
            stop.color = (*colour, 1)
        return output


def referenced_data(tree: bpy.types.NodeTree) -> set[bpy.types.ID | None]:
    """Returns the objects and materials that are set on a tree's nodes, and None for any unset."""
    sockets = (each for node in tree.nodes for each in node.inputs)
    sockets = (each for each in sockets if each.type in ("OBJECT", "MATERIAL"))
    return {each.default_value for each in sockets if not each.is_linked}


def has_output(tree: bpy.types.NodeTree | None) -> bool:
    """Returns whether a node group exists and has something linked to its first output."""
    if tree is None:
        return False
    named = tree.nodes.get("Group Output")  # which spares a search through a large group
    outputs = (node for node in chain([named], tree.nodes) if node and node.type == "GROUP_OUTPUT")
    return any(node.inputs[0].is_linked for node in outputs)
