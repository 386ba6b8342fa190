"""The properties on the scene: the tab, the brush, the light and the season."""

import bpy
from bpy.props import (
    BoolProperty,
    EnumProperty,
    FloatProperty,
    PointerProperty,
)

from ..core.analysis.maps import MAPS
from ..core.model.indicators import CAMERA
from ..core.model.place_types import CHOICES
from ..operators.targets import KINDS
from ..scene.paint import brush
from ..scene.paint.adjustment import MODES
from ..scene.render import lens, lighting, seasons
from ..scene.write import visibility


def _sync(scene: bpy.types.Scene) -> None:
    if scene.citybrush.terrain:
        visibility.sync_cut(scene.citybrush.terrain)


def _show_horizon(context: bpy.types.Context) -> None:
    from ..scene.write import horizon  # here, so that enabling the add-on does not load it

    horizon.refresh(context)


class SceneSettings(bpy.types.PropertyGroup):
    """The settings of the tab, the brush and the light."""

    terrain: PointerProperty(
        name="Terrain",
        description="The terrain that the panel works on",
        type=bpy.types.Object,
        poll=lambda self, candidate: candidate.type == "MESH" and "cb_role" not in candidate,
    )
    show_paint: BoolProperty(
        name="Show Paint",
        description="Show all layers in Solid shading, also while you are not painting",
        update=lambda self, context: _sync(context.scene),
    )
    light: EnumProperty(
        name="Light",
        description="Sets the sun, the sky, the haze, and the lights of windows and streets",
        items=lighting.CHOICES,
        options=set(),
        update=lambda self, context: lighting.apply(self.id_data),
    )
    haze: FloatProperty(
        name="Haze",
        description="How much the air veils what is far away, in renders",
        default=0.35,
        min=0,
        soft_max=2,
        options=set(),
        update=lambda self, context: lighting.apply(self.id_data),
    )
    use_horizon: BoolProperty(
        name="Horizon",
        description="Carry the land and the sea on beyond the terrain's edge, in renders",
        default=True,
        options=set(),
        update=lambda self, context: _show_horizon(context),
    )
    use_cloud_shadows: BoolProperty(
        name="Cloud Shadows",
        description="Dapple the land around the town with the shadows of clouds, in renders",
        default=True,
        options=set(),
        update=lambda self, context: lighting.apply(self.id_data),
    )
    use_lamp_lights: BoolProperty(
        name="Real Lamps",
        description="After dark, floodlight landmarks and give the lamps near the camera light",
        default=True,
        options=set(),
        update=lambda self, context: lighting.apply(self.id_data),
    )
    use_glow: BoolProperty(
        name="Lens Glow",
        description="Let bright lights bloom, unless the scene has compositor nodes of your own",
        default=True,
        options=set(),
        update=lambda self, context: lens.follow_switch(self.id_data),
    )
    use_waves: BoolProperty(
        name="Moving Water",
        description="Move the waves and the surf with the frame",
        default=True,
        options=set(),
        update=lambda self, context: lighting.stir_the_water(self.id_data),
    )
    wetness: FloatProperty(
        name="Wetness",
        description="From dry streets at 0, through damp ones, to large puddles at 1",
        min=0,
        max=1,
        subtype="FACTOR",
        options=set(),
        update=lambda self, context: lighting.wet_the_streets(self.id_data),
    )
    season: EnumProperty(
        name="Season",
        description="The time of year that the built-in trees and the grass show in a render",
        items=(
            ("SPRING", "Spring", "Fresh leaves and grass, and some trees in blossom"),
            ("SUMMER", "Summer", "Trees in full leaf"),
            ("AUTUMN", "Autumn", "Leaves that have turned gold, rust and red"),
            ("WINTER", "Winter", "Bare trees and dull grass. Evergreens keep their leaves"),
        ),
        default="SUMMER",
        options=set(),
        update=lambda self, context: seasons.apply(self.id_data),
    )
    map: EnumProperty(
        name="Map",
        description="Colour the terrain by something that was solved",
        items=(
            ("NONE", "None", "Show the city itself"),
            *((name, label, text) for name, (label, text, _) in MAPS.items()),
        ),
        update=lambda self, context: _sync(context.scene),
    )
    indicator: EnumProperty(
        name="Colour",
        description="Colour the buildings by an indicator, once the city is measured",
        items=(("NONE", "None", "Show the buildings themselves"), *KINDS[:CAMERA]),
    )
    brush_mode: EnumProperty(
        name="Brush",
        description="What a stroke does",
        items=(
            ("ADD", "Add", "Each stroke adds to the paint"),
            ("SMOOTH", "Smooth", "Blend the paint with what is around it"),
            *MODES,
        ),
        update=lambda self, context: brush.prepare_brush(context),
    )
    brush_place_type: EnumProperty(
        name="Place Type",
        description="The place type that the brush paints",
        items=CHOICES,
        update=lambda self, context: brush.prepare_brush(context),
    )
    edited_place_type: EnumProperty(
        name="Edit", description="The place type whose values are shown", items=CHOICES
    )
    brush_level: FloatProperty(
        name="Level",
        description="How dense the brush paints, from scattered houses to towers",
        default=0.5,
        min=0,
        max=1,
        subtype="FACTOR",
        update=lambda self, context: brush.prepare_brush(context),
    )
