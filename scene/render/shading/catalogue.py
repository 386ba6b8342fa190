"""Says how each surface is shaded."""

from collections.abc import Callable

import bpy

from ....core.model.tiles import Surface
from ...wrappers import compat
from ...wrappers.nodes import Colour, Socket
from . import (
    buildings,
    country,
    grounds,
    night_lights,
    pavings,
    people,
    plates,
    props,
    roofs,
    shopfronts,
    vehicles,
    veils,
    water,
)
from .shader import Channel, Shader

# How each is shaded, and its colour in Solid shading.
_SURFACES: dict[Surface, tuple[Callable[[Shader], Socket], Colour]] = {
    Surface.LAND: (country.land, (0.2, 0.24, 0.12)),
    Surface.WATER: (water.water, (0.05, 0.12, 0.16)),
    Surface.ASPHALT: (pavings.asphalt, (0.13, 0.13, 0.14)),
    Surface.MARKING: (pavings.marking, (0.8, 0.8, 0.8)),
    Surface.PAVEMENT: (pavings.pavement, (0.4, 0.39, 0.37)),
    Surface.EARTH: (pavings.earth, (0.27, 0.2, 0.13)),
    Surface.COBBLES: (pavings.cobbles, (0.24, 0.21, 0.17)),
    Surface.SETTS: (pavings.setts, (0.19, 0.185, 0.18)),
    Surface.FLAGSTONES: (pavings.flagstones, (0.37, 0.35, 0.31)),
    Surface.BALLAST: (pavings.ballast, (0.22, 0.19, 0.16)),
    Surface.SAND: (grounds.sand, (0.5, 0.42, 0.29)),
    Surface.CONCRETE: (grounds.concrete, (0.5, 0.49, 0.46)),
    Surface.RETAINING_WALL: (grounds.retaining_wall, (0.45, 0.41, 0.35)),
    Surface.GARDEN: (grounds.garden, (0.18, 0.25, 0.1)),
    Surface.YARD: (grounds.yard, (0.33, 0.32, 0.3)),
    Surface.PLAZA: (grounds.plaza, (0.46, 0.43, 0.38)),
    Surface.CAR_PARK: (grounds.car_park, (0.18, 0.18, 0.18)),
    Surface.PARK: (grounds.park, (0.16, 0.27, 0.09)),
    Surface.BRICK: (buildings.brick, (0.45, 0.25, 0.18)),
    Surface.RENDER: (buildings.render, (0.78, 0.72, 0.6)),
    Surface.PANEL: (buildings.panel, (0.58, 0.57, 0.54)),
    Surface.STONE: (buildings.stone, (0.7, 0.64, 0.52)),
    Surface.METAL: (buildings.metal, (0.55, 0.59, 0.62)),
    Surface.SIDING: (buildings.siding, (0.74, 0.74, 0.7)),
    Surface.CURTAIN_WALL: (buildings.curtain_wall, (0.28, 0.4, 0.5)),
    Surface.MANSARD: (roofs.mansard, (0.17, 0.19, 0.22)),
    Surface.TILES: (roofs.tiles, (0.46, 0.23, 0.14)),
    Surface.SLATE: (roofs.slate, (0.19, 0.19, 0.2)),
    Surface.METAL_ROOF: (roofs.metal_roof, (0.36, 0.39, 0.42)),
    Surface.FLAT_ROOF: (roofs.flat_roof, (0.38, 0.37, 0.36)),
    Surface.TRIM: (buildings.trim, (0.55, 0.53, 0.5)),
    Surface.DOOR: (buildings.door, (0.2, 0.13, 0.1)),
    Surface.GLASS: (buildings.glass, (0.06, 0.08, 0.1)),
    Surface.RAILING: (buildings.railing, (0.2, 0.2, 0.2)),
    Surface.SIGN: (buildings.sign, (0.3, 0.1, 0.1)),
    Surface.HEDGE: (props.hedge, (0.1, 0.17, 0.07)),
    Surface.LEAVES: (props.leaves, (0.13, 0.23, 0.07)),
    Surface.CAR_PAINT: (vehicles.car_paint, (0.5, 0.5, 0.55)),
    Surface.LIGHT: (props.light, (0.9, 0.8, 0.6)),
    Surface.JOINERY: (buildings.joinery, (0.6, 0.6, 0.58)),
    Surface.WINDOW: (buildings.window, (0.05, 0.07, 0.09)),
    Surface.LETTERING: (buildings.lettering, (0.8, 0.74, 0.58)),
    Surface.RUBBLE: (buildings.rubble, (0.52, 0.47, 0.38)),
    Surface.LIVERY: (vehicles.livery, (0.6, 0.6, 0.58)),
    Surface.CAR_GLASS: (vehicles.glass, (0.05, 0.07, 0.08)),
    Surface.CHROME: (vehicles.chrome, (0.6, 0.6, 0.62)),
    Surface.RUBBER: (vehicles.rubber, (0.04, 0.04, 0.04)),
    Surface.FOAM: (vehicles.foam, (0.3, 0.38, 0.42)),
    Surface.CLOTH: (people.cloth, (0.12, 0.14, 0.2)),
    Surface.SKIN: (people.skin, (0.5, 0.31, 0.22)),
    Surface.HAIR: (people.hair, (0.05, 0.03, 0.02)),
    Surface.LAMP: (night_lights.lamp, (0.9, 0.8, 0.6)),
    Surface.BEACON: (night_lights.beacon, (0.6, 0.05, 0.03)),
    Surface.BARK: (props.bark, (0.12, 0.09, 0.07)),
    Surface.LIGHT_POOL: (veils.light_pool, (0.9, 0.8, 0.6)),
    Surface.SMOKE: (veils.smoke, (0.6, 0.6, 0.6)),
    Surface.LENS: (vehicles.lens, (0.6, 0.3, 0.25)),
    Surface.SHOP_PAINT: (shopfronts.paint, (0.2, 0.22, 0.22)),
    Surface.SHOP_GLASS: (shopfronts.glass, (0.05, 0.07, 0.08)),
    Surface.CONTACT_SHADOW: (veils.contact_shadow, (0.02, 0.02, 0.02)),
    Surface.NUMBER_PLATE: (plates.number_plate, (0.6, 0.6, 0.58)),
}


def solid_colour(surface: Surface) -> Colour:
    """Returns the linear colour that a surface has in Solid shading."""
    return _SURFACES[surface][1]


def build(
    material: bpy.types.Material, surface: Surface, unit: float, channel: Channel | None = None
) -> None:
    """Replaces a material's nodes with those of a surface, or with those that emit one channel."""
    nodes = Shader(compat.node_tree(material), unit, channel)
    nodes.add("ShaderNodeOutputMaterial", {0: _SURFACES[surface][0](nodes)})
