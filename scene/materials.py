"""The default materials. Each is made once, so that the artist's changes to it last."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import bpy

from ..core.tiles import BAY, STOREY, Surface
from . import compat
from .nodes import Colour, Nodes, Socket

_MARK = "cb_surface"
Inputs = dict[str | int, Any]


class _Shader(Nodes):
    def __init__(self, tree: bpy.types.NodeTree, unit: float) -> None:
        super().__init__(tree)
        self.geometry = self.add("ShaderNodeNewGeometry")
        self.unit = unit

    def noise(self, metres: float, detail: float = 1) -> Any:
        """Keyed to the world, so that it runs on from tile to tile."""
        inputs = {
            "Vector": self.geometry["Position"],
            "Scale": self.unit / metres,
            "Detail": detail,
            "Roughness": 0.6,
        }
        return self.add("ShaderNodeTexNoise", inputs)  # type: ignore[arg-type]

    def random(self, salt: float = 1) -> Socket:
        """A value of each building or plot. Another salt gives an unrelated one."""
        value = self.add("ShaderNodeAttribute", attribute_name="cb_random")[2]
        return self.math("FRACT", self.math("MULTIPLY", value, salt))

    def mottled(self, colour: Any, metres: float, amount: float) -> Socket:
        shade = self.between(self.noise(metres)[0], 0.3, 0.7, (1 - amount, 1 + amount))
        return self.mix(1.0, colour, shade, "MULTIPLY")


@dataclass(frozen=True)
class _Look:
    """`colours` are shared out among buildings or plots; the first shows in Solid shading."""

    colours: tuple[Colour, ...]
    roughness: float = 0.9
    mottle: tuple[float, float] = (6.0, 0.12)  # size in metres, and amount
    window: tuple[float, float] = (0.0, 0.0)  # the shares of a bay's width and a floor's height
    finish: Callable[[_Shader, "_Look", Socket], Inputs] | None = None


def _facade(nodes: _Shader, look: _Look, wall: Socket) -> Inputs:
    u, v, _ = nodes.add("ShaderNodeSeparateXYZ", {0: nodes.add("ShaderNodeTexCoord")["UV"]})
    bay, floor = nodes.math("DIVIDE", u, BAY), nodes.math("DIVIDE", v, STOREY)
    floors = nodes.add("ShaderNodeAttribute", attribute_name="cb_floors")[2]
    glass = nodes.math(
        "MULTIPLY", nodes.math("GREATER_THAN", floor, 0), nodes.math("LESS_THAN", floor, floors)
    )
    for place, share, salt in ((bay, look.window[0], 17), (floor, look.window[1], 31)):
        half = nodes.between(nodes.random(salt), 0, 1, (0.38 * share, min(0.62 * share, 0.48)))
        glass = nodes.math(
            "MULTIPLY", glass, nodes.math("COMPARE", nodes.math("FRACT", place), 0.52, half)
        )
    pane = {0: nodes.math("FLOOR", bay), 1: nodes.math("FLOOR", floor), 2: nodes.random()}
    blind = nodes.add("ShaderNodeTexWhiteNoise", {0: nodes.add("ShaderNodeCombineXYZ", pane)[0]})[0]  # type: ignore[arg-type]
    dark = (0.035, 0.05, 0.065)
    behind = nodes.palette(
        blind, (dark, dark, (0.07, 0.1, 0.13), (0.05, 0.07, 0.09), (0.16, 0.18, 0.19))
    )
    plinth = nodes.mix(nodes.math("LESS_THAN", floor, 0), wall, (0.24, 0.22, 0.19))
    return {
        "Base Color": nodes.mix(glass, plinth, behind),
        "Roughness": nodes.between(glass, 0, 1, (look.roughness, 0.08)),
        "Specular IOR Level": nodes.between(glass, 0, 1, (0.2, 1.0)),
    }


def _land(nodes: _Shader, look: _Look, meadow: Socket) -> Inputs:
    """Fields on the flat, woods on slopes and in patches, and rock on cliffs."""
    level = nodes.math(
        "ABSOLUTE", nodes.add("ShaderNodeSeparateXYZ", {0: nodes.geometry["Normal"]})[2]
    )
    inputs: Inputs = {
        "Vector": nodes.geometry["Position"],
        "Scale": nodes.unit / 170,
        "Randomness": 0.85,
    }
    plots = nodes.add(
        "ShaderNodeTexVoronoi", inputs, voronoi_dimensions="2D", distance="CHEBYCHEV"
    )["Color"]
    crops = (
        (0.1, 0.13, 0.04),
        (0.17, 0.16, 0.07),
        (0.07, 0.11, 0.035),
        (0.13, 0.15, 0.05),
        (0.19, 0.16, 0.09),
    )
    fields = nodes.mottled(nodes.palette(plots, crops), 40, 0.15)
    colour = nodes.mix(nodes.between(level, 0.985, 0.997, (0, 0.65)), meadow, fields)
    wooded = nodes.math("ADD", nodes.noise(520, 4)[0], nodes.between(level, 0.995, 0.94, (0, 0.15)))
    colour = nodes.mix(
        nodes.between(wooded, 0.56, 0.59), colour, nodes.mottled((0.032, 0.058, 0.022), 14, 0.55)
    )
    rock = nodes.mottled((0.2, 0.18, 0.15), 18, 0.35)
    return {"Base Color": nodes.mix(nodes.between(level, 0.8, 0.66), colour, rock)}


def _water(nodes: _Shader, look: _Look, colour: Socket) -> Inputs:
    waves = nodes.add(
        "ShaderNodeBump",
        {"Height": nodes.noise(7)[0], "Strength": 0.35, "Distance": 0.5 / nodes.unit},
    )
    return {"Base Color": colour, "Normal": waves[0], "IOR": 1.33, "Specular IOR Level": 0.3}


_RENDER = (
    (0.68, 0.6, 0.47),
    (0.74, 0.71, 0.64),
    (0.62, 0.46, 0.28),
    (0.7, 0.66, 0.58),
    (0.58, 0.38, 0.27),
    (0.76, 0.74, 0.7),
)
_BRICK = ((0.33, 0.16, 0.11), (0.44, 0.3, 0.2))
_GRASS = (
    (0.085, 0.125, 0.04),
    (0.06, 0.1, 0.035),
    (0.11, 0.13, 0.05),
    (0.075, 0.115, 0.04),
    (0.13, 0.135, 0.065),
)
_LOOKS = {
    Surface.LAND: _Look(((0.1, 0.125, 0.047),), mottle=(90, 0.25), finish=_land),
    Surface.ASPHALT: _Look(((0.07, 0.07, 0.075),), 0.8, (14, 0.18)),
    Surface.PAVEMENT: _Look(((0.27, 0.26, 0.24),)),
    Surface.CONCRETE: _Look(((0.36, 0.35, 0.33),)),
    Surface.GARDEN: _Look(_GRASS, mottle=(9, 0.35)),
    Surface.YARD: _Look(
        ((0.21, 0.2, 0.185), (0.15, 0.148, 0.145), (0.25, 0.23, 0.2), (0.18, 0.175, 0.16))
    ),
    Surface.PARK: _Look(((0.075, 0.135, 0.035),), mottle=(25, 0.3)),
    Surface.WATER: _Look(((0.012, 0.045, 0.062),), 0.14, (400, 0.2), finish=_water),
    Surface.HOUSE: _Look(_RENDER + _BRICK[1:], window=(0.38, 0.42), finish=_facade),
    Surface.APARTMENTS: _Look(
        _RENDER[2:] + _RENDER[:2] + _BRICK, window=(0.46, 0.52), finish=_facade
    ),
    Surface.COMMERCIAL: _Look(
        (
            (0.36, 0.42, 0.48),
            (0.6, 0.58, 0.53),
            (0.13, 0.16, 0.19),
            (0.52, 0.45, 0.35),
            (0.68, 0.68, 0.66),
            (0.2, 0.28, 0.33),
        ),
        0.6,
        window=(0.8, 0.64),
        finish=_facade,
    ),
    Surface.INDUSTRIAL: _Look(
        ((0.5, 0.52, 0.53), (0.22, 0.3, 0.38), (0.55, 0.5, 0.4), *_BRICK),
        0.6,
        window=(0.7, 0.14),
        finish=_facade,
    ),
    Surface.PITCHED_ROOF: _Look(
        (
            (0.33, 0.13, 0.07),
            (0.26, 0.11, 0.07),
            (0.1, 0.1, 0.11),
            (0.38, 0.19, 0.11),
            (0.17, 0.12, 0.1),
            (0.3, 0.15, 0.1),
            (0.17, 0.17, 0.175),
        ),
        mottle=(3, 0.18),
    ),
    Surface.FLAT_ROOF: _Look(
        ((0.26, 0.255, 0.25), (0.12, 0.12, 0.125), (0.42, 0.41, 0.39), (0.2, 0.185, 0.17)),
        mottle=(7, 0.2),
    ),
}


def get(surface: Surface, unit: float) -> bpy.types.Material:
    """`unit` is the scene's metres per unit, which sizes the patterns of a new material."""
    for material in bpy.data.materials:
        if material.get(_MARK) == surface.name and not material.library:
            return material
    look = _LOOKS[surface]
    material = bpy.data.materials.new(f"CityBrush {surface.name.replace('_', ' ').title()}")
    material[_MARK] = surface.name
    # Solid shading has no sun, so its colours are lighter.
    material.diffuse_color = (*(value**0.7 for value in look.colours[0]), 1)
    material.roughness = look.roughness
    nodes = _Shader(compat.node_tree(material), unit)
    base = nodes.palette(nodes.random(), look.colours) if len(look.colours) > 1 else look.colours[0]
    colour = nodes.mottled(base, *look.mottle)
    inputs: Inputs = {"Base Color": colour, "Roughness": look.roughness, "Specular IOR Level": 0.15}
    shader = nodes.add(
        "ShaderNodeBsdfPrincipled",
        inputs | (look.finish(nodes, look, colour) if look.finish else {}),
    )
    nodes.add("ShaderNodeOutputMaterial", {0: shader[0]})
    return material
