"""The material of each surface. A built-in one is made once, so that the artist's changes last.

The shaders are imported where they are used, so that enabling the add-on does not load them.
"""

from functools import cached_property

import bpy

from ...core.model.tiles import Surface
from ..wrappers import compat
from ..wrappers.nodes import Colour, has_output
from . import node_store, tinting
from .shading.shader import Channel

_MARK = tinting.SURFACE_MARK
_SELF_COLOURED = (Surface.YARD, Surface.PLAZA)  # their tint is a factor, which is usually 1
# These have so many nodes that they are quicker to load than to build.
_LARGE = {Surface[name] for name in ("LAND", "WATER", "ASPHALT", "PAVEMENT", "GARDEN", "SETTS")}
_LARGE |= {Surface.TILES, Surface.SLATE, Surface.MANSARD, Surface.CLOTH, Surface.NUMBER_PLATE}
_SOLID_ALPHAS = {Surface.SMOKE: 0.12, Surface.CONTACT_SHADOW: 0.0}  # how much Solid shading hides
_SEE_THROUGH = (Surface.CAR_GLASS, Surface.SHOP_GLASS, Surface.LIGHT_POOL, *_SOLID_ALPHAS)
# These are kinds of a more usual surface, so the artist's material for that one covers them.
_COVERED_BY = {
    Surface.BARK: Surface.TRIM,
    Surface.SETTS: Surface.ASPHALT,
    Surface.FLAGSTONES: Surface.PAVEMENT,
    Surface.RUBBLE: Surface.STONE,
    Surface.LAMP: Surface.LIGHT,
    Surface.LENS: Surface.LIGHT,
    Surface.SHOP_PAINT: Surface.JOINERY,
    Surface.NUMBER_PLATE: Surface.RUBBER,
}


def is_built_in(material: bpy.types.Material | None, surface: Surface) -> bool:
    """Returns whether a material is the built-in one of a surface, or a copy of that."""
    return material is not None and material.get(_MARK) == surface.name


def surface_of(material: bpy.types.Material | None) -> int:
    """Returns the Surface that a built-in material is for, or -1 for any other material."""
    return Surface.__members__.get(material.get(_MARK), -1) if material else -1


def get(surface: Surface, unit: float) -> bpy.types.Material:
    """Returns the built-in material of a surface, which it makes if the file has none.

    `unit` is the scene's metres per unit, which sizes the patterns of a new material.
    """
    from . import upgrades
    from .shading import catalogue

    for material in bpy.data.materials:
        if is_built_in(material, surface) and not material.library:
            return material

    def build() -> bpy.types.Material:
        made = bpy.data.materials.new(f"CityBrush {surface.name.replace('_', ' ').title()}")
        catalogue.build(made, surface, unit)
        return made

    material = node_store.fetch((surface.name, unit), build) if surface in _LARGE else build()
    colour = catalogue.solid_colour(surface)
    material[_MARK], material.diffuse_color, material.roughness = surface.name, (*colour, 1), 0.8
    material.use_fake_user = True  # or an edited one would go when the city does not use it
    material[upgrades.RENEWED] = True
    material.diffuse_color[3] = _SOLID_ALPHAS.get(surface, 1)
    if surface in _SEE_THROUGH:
        material.surface_render_method = "BLENDED"  # EEVEE would otherwise dither it
    compat.leave_emission_unsampled(material)
    return material


def of_channel(surface: Surface, channel: Channel, unit: float) -> bpy.types.Material:
    """Returns a new material that emits one channel of a surface, for baking it into a texture.

    The caller removes it.
    """
    from .shading import catalogue

    material = bpy.data.materials.new(f"{surface.name.title()} {channel.name.title()}")
    catalogue.build(material, surface, unit, channel)
    return material


def _build_nodes(material: bpy.types.Material, unit: float) -> None:
    from .shading import catalogue

    catalogue.build(material, Surface[material[_MARK]], unit)


def without_windows() -> list[bpy.types.Material]:
    """Returns the built-in materials whose node group has been deleted or emptied."""
    own = (each for each in bpy.data.materials if surface_of(each) >= 0 and not each.library)
    return [material for material in own if _lost_groups(material)]


def _lost_groups(material: bpy.types.Material) -> list[bpy.types.Node]:
    nodes = material.node_tree.nodes if material.node_tree else ()
    # A group of the artist's own has no socket of that name.
    groups = (node for node in nodes if node.type == "GROUP" and not has_output(node.node_tree))
    return [node for node in groups if not node.inputs or "Dressings" in node.inputs]


def restore_windows(unit: float) -> None:
    """Gives the windows' node group back to the built-in materials that have lost it.

    A material that lost its links with the group is made anew.
    """
    from .shading import windows

    for material in without_windows():
        lost = _lost_groups(material)
        for node in lost:
            node.node_tree = windows.node_group(unit)
        if not all(node.outputs[0].is_linked for node in lost):
            _build_nodes(material, unit)


def _own_tint(material: bpy.types.Material) -> Colour:
    """Returns the tint with which a material shows the colour that it has in Solid shading."""
    from .shading import catalogue

    surface = surface_of(material)
    usual = catalogue.solid_colour(Surface(surface)) if surface in _SELF_COLOURED else (1, 1, 1)
    red, green, blue = (round(material.diffuse_color[n] / usual[n], 4) for n in range(3))
    return red, green, blue


class Palette:
    """The materials of one terrain's city: the artist's where they chose one."""

    def __init__(self, terrain: bpy.types.Object, unit: float) -> None:
        self.unit = unit
        chosen = {entry.surface: entry for entry in terrain.citybrush.materials if entry.material}
        for rare, usual in _COVERED_BY.items():
            if usual.name in chosen:
                chosen.setdefault(rare.name, chosen[usual.name])
        self._own = {name: entry.material for name, entry in chosen.items()}
        # The linear tint of each surface whose material is to show its own colour.
        self.tints: dict[int, Colour] = {
            Surface[name]: _own_tint(entry.material)
            for name, entry in chosen.items()
            if name and not entry.use_tint and tinting.has_own_colour(entry.material)
        }

    def __getitem__(self, surface: int) -> bpy.types.Material:
        """Returns the material for a new mesh's surface, fit to read that mesh's attributes."""
        from . import upgrades

        material = self._own.get(Surface(surface).name) or get(Surface(surface), self.unit)
        if (made_for := surface_of(material)) >= 0:
            upgrades.renew(material, self.unit, lambda: _build_nodes(material, self.unit))
            upgrades.read_own_attribute(material, made_for)
            upgrades.keep_paint_steady(material, made_for)
        return material

    @cached_property
    def fingerprint(self) -> str:
        """A text that changes with the scene's unit, and with the artist's choice of materials."""
        return f"{self.unit} {self.names(list(Surface))}"

    def names(self, surfaces: list[int]) -> list[str]:
        """Returns, for a fingerprint, a text for each surface that has an artist's material."""
        return [
            f"{s} {self._own[Surface(s).name].name}{self.tints.get(s, '')}"
            for s in surfaces
            if Surface(s).name in self._own
        ]
