"""The operator that adds a site."""

import math

import bpy
from bpy.props import EnumProperty, FloatProperty, FloatVectorProperty
from mathutils import Matrix, Vector

from ..core.errors import CityError
from ..core.model.sites import CHOICES
from ..scene import terrain
from ..scene.read import sites
from ..scene.wrappers import objects
from .pointing import Dropping


class AddSite(Dropping, bpy.types.Operator):
    """Click the terrain to add a square, a landmark or a campus. Move, turn or scale it freely"""

    bl_idname = "citybrush.add_site"
    bl_label = "Add Site"
    hint = "Click: place the site    Esc: cancel"

    kind: EnumProperty(name="Kind", description="What stands there", items=CHOICES)
    location: FloatVectorProperty(
        name="Location", description="The middle of the site", subtype="TRANSLATION"
    )
    size: FloatProperty(
        name="Size (m)", description="Its longer side. At 0 it is usual for its kind", min=0
    )
    rotation: FloatProperty(
        name="Rotation", description="About Z. At 0 its front faces -Y", unit="ROTATION"
    )

    def footprint(self) -> list[Vector]:
        """Returns the site's outline as a closed line around the origin, in metres."""
        (width, depth), turn = (
            sites.size_of(self.kind, self.size),
            Matrix.Rotation(self.rotation, 3, "Z"),
        )
        corners = ((-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1))
        return [turn @ Vector((x * width / 2, y * depth / 2, 0)) for x, y in corners]

    def run(self, context: bpy.types.Context) -> None:
        """Adds a site at the location, and selects it."""
        ground = terrain.require(context.scene)
        if not all(map(math.isfinite, (*self.location, self.size, self.rotation))):
            raise CityError("A site needs a finite location, size and rotation.")
        objects.leave_mode(context)
        site = sites.add(
            context.scene, ground, self.kind, self.location, size=self.size, rotation=self.rotation
        )
        objects.select(context, site)
