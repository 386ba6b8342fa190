"""A short way to work with fields in Geometry Nodes."""

from typing import Any

import bpy

from .nodes import Nodes, Socket


def new_tree(name: str) -> bpy.types.NodeTree:
    """Returns an empty tree for a modifier, with geometry as its input and its output."""
    tree = bpy.data.node_groups.new(name, "GeometryNodeTree")
    for side in ("INPUT", "OUTPUT"):
        tree.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
    return tree


class Fields(Nodes):
    """Empties a Geometry Nodes tree, and adds nodes to it."""

    def named(self, name: str, data_type: str = "FLOAT") -> Socket:
        """Returns the field of a named attribute."""
        return self.add("GeometryNodeInputNamedAttribute", {0: name}, data_type=data_type)[0]

    def vector(self, operation: str, *operands: Any) -> Socket:
        """Returns the vector that a Vector Math operation gives."""
        return self.add("ShaderNodeVectorMath", dict(enumerate(operands)), operation=operation)[0]

    def scaled(self, vector: Any, factor: Any) -> Socket:
        """Returns a vector multiplied by a number."""
        return self.add("ShaderNodeVectorMath", {0: vector, 3: factor}, operation="SCALE")[0]

    def split(self, vector: Socket) -> list[Socket]:
        """Returns the x, y and z of a vector."""
        return list(self.add("ShaderNodeSeparateXYZ", {0: vector}))

    def join(self, *parts: Any) -> Socket:
        """Returns a vector made of three numbers."""
        return self.add("ShaderNodeCombineXYZ", dict(enumerate(parts)))[0]

    def either(self, chosen: Socket, off: Any, on: Any, data_type: str = "FLOAT") -> Socket:
        """Returns `on` where `chosen` is above 0, and `off` elsewhere."""
        return self.add("GeometryNodeSwitch", {0: chosen, 1: off, 2: on}, input_type=data_type)[0]

    def stored(self, geometry: Socket, name: str, value: Any, kind: str, domain: str) -> Socket:
        """Returns geometry with a named attribute of some kind on a domain."""
        inputs = {0: geometry, "Name": name, "Value": value}
        return self.add("GeometryNodeStoreNamedAttribute", inputs, data_type=kind, domain=domain)[0]

    def captured(self, points: Socket, *vectors: Socket) -> list[Socket]:
        """Returns points, followed by some fields of vectors as they are on those points."""
        node = self.add("GeometryNodeCaptureAttribute", {0: points})[0].node
        names = [node.capture_items.new("VECTOR", f"Value {n}").name for n in range(len(vectors))]
        for name, vector in zip(names, vectors, strict=True):
            self.tree.links.new(vector, node.inputs[name])
        node.location.x = max(vector.node.location.x for vector in vectors) + 300
        return [node.outputs[0], *(node.outputs[name] for name in names)]

    def geometry_of(self, objects: list[bpy.types.Object]) -> Socket:
        """Returns the geometry of some objects as one, where they stand in the scene."""
        sources = (
            self.add("GeometryNodeObjectInfo", {0: each}, transform_space="RELATIVE")
            for each in objects
        )
        return self.joined([each["Geometry"] for each in sources])

    def joined(self, parts: list[Socket]) -> Socket:
        """Returns several geometries as one, in no particular order."""
        if len(parts) == 1:
            return parts[0]
        output = self.add("GeometryNodeJoinGeometry")[0]
        for part in parts:
            self.tree.links.new(part, output.node.inputs[0])
        output.node.location.x = max((part.node.location.x for part in parts), default=0) + 300
        return output
