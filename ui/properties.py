"""The properties on each terrain and on the objects that shape its city."""

import dataclasses
from typing import Any

import bpy
from bpy.props import (
    BoolProperty,
    CollectionProperty,
    EnumProperty,
    FloatProperty,
    FloatVectorProperty,
    IntProperty,
    PointerProperty,
    StringProperty,
)

from ..core.model import drawn_roads, kit_pieces, sites
from ..core.model.appearance import AppearanceSettings
from ..core.model.city import SHARED_USES
from ..core.model.first_release import numbered
from ..core.model.growth_rules import GrowthRules
from ..core.model.layers import LAYERS
from ..core.model.master_plan import MasterPlanSettings
from ..core.model.place_types import CHOICES, PlaceType
from ..core.model.settings import Settings
from ..operators.editing import TYPES
from ..operators.live import touch
from ..operators.pointing import ROAD_CLASSES
from ..scene.paint import layers
from ..scene.read import master_plan, regions, roads
from ..scene.storage import looks, place_types
from ..scene.write import ageing, visibility
from . import asset_properties, goal_properties, look_properties, note_properties, scene_properties


def _choose_model(settings: Any, context: bpy.types.Context) -> None:
    if settings.density_model == "SPLINE":
        master_plan.ensure_curve(settings.id_data)
    touch(settings, context)


def _choose_layout(settings: Any, context: bpy.types.Context) -> None:
    ground = settings.id_data
    if settings.place_types and ground.mode != "EDIT":  # it has been set up as a terrain
        layers.add_all(context.scene, ground)
    touch(settings, context)


def _set_age(settings: Any, age: float) -> None:
    ageing.ensure_property(settings.id_data)
    settings.id_data[ageing.AGE] = age
    settings.id_data.update_tag(refresh={"OBJECT"})


def _declared(field: dataclasses.Field[Any]) -> Any:
    kinds = {bool: BoolProperty, int: IntProperty, float: FloatProperty, str: EnumProperty}
    update = {"density_model": _choose_model, "layout": _choose_layout}.get(field.name, touch)
    if field.name == "look":
        return look_properties.city_look(field)
    return kinds[type(field.default)](default=field.default, update=update, **field.metadata)


def _cross_sections(settings: Any, context: bpy.types.Context, typed: str) -> list[str]:
    ground = context.scene.citybrush.terrain
    return list(roads.sections(ground)) if ground else []


class LayerSource(bpy.types.PropertyGroup):
    """Says which attribute, image or vertex group holds one layer."""

    source: EnumProperty(
        name="Source",
        description="What holds this layer's paint",
        items=(
            ("ATTRIBUTE", "Color Attribute", "Painted on the vertices; needs a dense mesh"),
            ("IMAGE", "Image", "A painted or loaded image; works on any mesh"),
            ("VERTEX_GROUP", "Vertex Group", "Weights from 0 to 1"),
        ),
    )
    attribute: StringProperty(name="Attribute", description="Leave empty for the layer's own")
    vertex_group: StringProperty(name="Group", description="Leave empty for the layer's own")
    image: PointerProperty(name="Image", description="Black is unpainted", type=bpy.types.Image)
    uv_map: StringProperty(
        name="UV Map", description="Leave empty to stretch the image over the terrain from above"
    )


class LayerSources(bpy.types.PropertyGroup):
    """The source of each layer of a terrain."""

    __annotations__ = {name: PointerProperty(type=LayerSource) for name in LAYERS}


class PlaceValues(bpy.types.PropertyGroup):
    """The parameters of one place type or region."""

    __annotations__ = {
        "may_change": goal_properties.may_change(),
        **{field.name: _declared(field) for field in dataclasses.fields(PlaceType)},
    }


def _copy_type_values(settings: Any, context: bpy.types.Context) -> None:
    """Starts a region's own values from those of its type."""
    own = settings.own_values
    if (
        settings.use_own_values
        and own.name != settings.region_type
        and (ground := context.scene.citybrush.terrain)
    ):
        place_types.assign(own, place_types.read(ground)[settings.region_type])
        own.name = settings.region_type


def _choose_region_look(settings: Any, context: bpy.types.Context) -> None:
    if settings.region_look != looks.AS_THE_CITY:
        settings.use_look_only |= regions.is_only_for_its_look(context, settings.id_data)
    touch(settings, context)


def _choose_region_type(settings: Any, context: bpy.types.Context) -> None:
    settings.use_look_only = False
    _copy_type_values(settings, context)


class TileEntry(bpy.types.PropertyGroup):
    """One generated object, with the digest of what it shows."""

    digest: StringProperty()
    object: PointerProperty(type=bpy.types.Object)
    is_land: BoolProperty()
    is_fine: BoolProperty()


class AreaRevision(bpy.types.PropertyGroup):
    """The artist's change to one district or neighbourhood."""

    location: FloatVectorProperty()  # in the terrain's own space
    district: BoolProperty()
    shares: FloatVectorProperty(size=len(SHARED_USES))


class Direction(bpy.types.PropertyGroup):
    """A direction along which a planned city gathers its people."""

    angle: FloatProperty(
        name="Direction",
        description="The direction, anticlockwise from +X",
        unit="ROTATION",
        update=touch,
    )


class BuildingOverride(bpy.types.PropertyGroup):
    """The artist's change to one building."""

    location: FloatVectorProperty()
    floors: IntProperty()
    type: EnumProperty(items=numbered("BuildingType", TYPES[1:], leading=TYPES[0]))
    removed: BoolProperty()
    extracted: BoolProperty()


class GeneratedCity(bpy.types.PropertyGroup):
    """What was generated for a terrain, and its figures."""

    data: PointerProperty(type=bpy.types.Object)
    collection: PointerProperty(type=bpy.types.Collection)
    baked: PointerProperty(type=bpy.types.Collection)
    age_tree: PointerProperty(type=bpy.types.NodeTree)
    tiles: CollectionProperty(type=TileEntry)
    residents: IntProperty()
    jobs: IntProperty()
    unplaced_residents: IntProperty()
    unplaced_jobs: IntProperty()
    buildings: IntProperty()
    road_km: FloatProperty()
    seconds: FloatProperty()
    sea_level: FloatProperty()
    converged: BoolProperty()
    fingerprint: StringProperty()
    matrix: FloatVectorProperty(size=16)  # the terrain's in the world when the city was written
    shown: StringProperty()
    notes: StringProperty()


class ObjectSettings(bpy.types.PropertyGroup):
    """The settings of a terrain. The last few are those of a road, kit piece, site or region."""

    highways: PointerProperty(
        name="Roads",
        description="Curves in this collection become roads, by default highways",
        type=bpy.types.Collection,
    )
    regions: PointerProperty(
        name="Regions",
        description="Closed curves and boxes in this collection each have a place type",
        type=bpy.types.Collection,
    )
    sites: PointerProperty(
        name="Sites",
        description="Each object in this collection is a square, a landmark or a campus",
        type=bpy.types.Collection,
    )
    keep_out: PointerProperty(
        name="Keep Out",
        description="The city is built around the objects in this collection",
        type=bpy.types.Collection,
    )
    centres: PointerProperty(
        name="Centres",
        description="Each object here is a city centre. With none, the best level land is used",
        type=bpy.types.Collection,
        update=touch,
    )
    use_location: BoolProperty(
        name="On Earth",
        description="Give the terrain a place on Earth, for imported streets and exported plans",
    )
    projection: StringProperty(options={"HIDDEN"})  # see scene.io.earth
    latitude: FloatProperty(
        name="Latitude",
        description="The latitude of the terrain's origin, in degrees north. Measure uses it too",
        default=45,
        min=-89,
        max=89,
        precision=5,
    )
    longitude: FloatProperty(
        name="Longitude",
        description="The longitude of the terrain's origin, in degrees east",
        min=-180,
        max=180,
        precision=5,
    )
    place_types: CollectionProperty(type=PlaceValues)
    use_cut_and_fill: BoolProperty(
        name="Cut and Fill",
        description="Shape the ground to meet the roads. Your mesh is not edited",
        default=True,
        update=lambda self, context: visibility.show_land(self.id_data),
    )
    use_live_update: BoolProperty(
        name="Live Update",
        description="The city follows each stroke, curve, sculpt and slider, while you carry on",
        options=set(),
    )
    detail_camera: PointerProperty(
        name="Detail Camera",
        description="Only the city near this object's path gets trim and props. With none, all "
        "of it does, and facades are modelled near the scene's camera",
        type=bpy.types.Object,
        poll=lambda self, candidate: candidate.type in ("CAMERA", "EMPTY"),
        update=touch,
    )
    sign_names: PointerProperty(
        name="Shop Names",
        description="A text with one name on each line, for the signs in place of the look's names",
        type=bpy.types.Text,
        update=touch,
    )
    viewport: EnumProperty(
        name="Viewport",
        description="How much the viewport shows. Renders show everything",
        items=(
            ("LIGHT", "Light", "No trim, markings or props"),
            ("PROXIES", "Simple Trees", "Everything, with stand-ins for the trees"),
            ("FULL", "Full", "As it renders"),
        ),
        default="PROXIES",
        update=lambda self, context: visibility.sync_cut(self.id_data),
    )
    age: FloatProperty(
        name="Age",
        description=f'For scripts. To animate it, keyframe the terrain\'s ["{ageing.AGE}"]',
        min=0,
        max=1,
        options=set(),
        get=lambda self: self.id_data.get(ageing.AGE, 1.0),
        set=_set_age,
    )
    goals: PointerProperty(type=goal_properties.Goals)
    own_looks: CollectionProperty(type=look_properties.OwnLook)
    models: PointerProperty(type=asset_properties.Models)
    materials: CollectionProperty(type=asset_properties.MaterialChoice)
    revisions: CollectionProperty(type=AreaRevision)
    directions: CollectionProperty(type=Direction)
    imported_place: PointerProperty(type=bpy.types.Mesh, update=touch)  # holds its bytes
    density_curve: PointerProperty(type=bpy.types.NodeTree)
    overrides: CollectionProperty(type=BuildingOverride)
    notes: CollectionProperty(type=note_properties.Note)
    view_locks: CollectionProperty(type=note_properties.ViewLock)
    versions: CollectionProperty(type=note_properties.Version)
    use_least_change: BoolProperty(
        name="Least Change",
        description="A moved site or road changes only what it leaves and what it covers. If off, "
        "the city around it is planned again",
        default=True,
    )
    use_block_mattes: BoolProperty(
        name="Mattes by Block",
        description="Mark each building with its block, for the Block pass",
        update=touch,
    )
    example: StringProperty()
    example_step: IntProperty()
    layers: PointerProperty(type=LayerSources)
    city: PointerProperty(type=GeneratedCity)

    road_class: EnumProperty(
        name="Class", description="The kind of road", items=numbered("RoadClass", ROAD_CLASSES)
    )
    road_width: FloatProperty(
        name="Width",
        description="From kerb to kerb. At 0 it follows the cross-section, or else the class",
        min=0,
        soft_max=drawn_roads.WIDEST,
        unit="LENGTH",
        update=touch,
    )
    cross_section: StringProperty(
        name="Cross-Section",
        description="The road's lanes, from the look. If empty, they suit its class and width",
        search=_cross_sections,
        update=touch,
    )
    one_way: BoolProperty(
        name="One Way", description="Traffic runs only in the curve's direction", update=touch
    )
    use_tram: BoolProperty(name="Tram", description="Lay tram tracks in the road", update=touch)
    module: EnumProperty(
        name="Part",
        description="What this object is in a facade kit",
        items=kit_pieces.PARTS,
        update=touch,
    )
    keep_out_ground: EnumProperty(
        name="Ground",
        description="What becomes of the ground under and around this keep-out object",
        items=(
            ("LEFT", "Left", "It stays as the terrain is"),
            ("PAVED", "Paved", "It is paved like a square"),
            ("LAWN", "Lawn", "It is mown grass"),
        ),
        update=touch,
    )
    site_kind: EnumProperty(
        name="Kind",
        description="What stands on this site",
        items=sites.CHOICES,
        default="CUSTOM",
        update=touch,
    )
    site_seed: IntProperty(
        name="Design", description="Each number gives the site another design", min=0, update=touch
    )
    site_replaces: StringProperty()  # the id of the founded site whose place it takes
    use_look_only: BoolProperty(
        name="Look Only",
        description="The region gives its look to what stands there, and changes no street or lot",
        update=touch,
    )
    region_type: EnumProperty(
        name="Place Type",
        description="What is built in this region",
        items=CHOICES,
        update=_choose_region_type,
    )
    region_look: EnumProperty(
        name="Look",
        description="The buildings, trees and streets of this region",
        items=look_properties.region_looks,
        update=_choose_region_look,
    )
    use_own_values: BoolProperty(
        name="Own Values",
        description="Give this region its own values, instead of those of its place type",
        update=_copy_type_values,
    )
    own_values: PointerProperty(type=PlaceValues)
    may_change: goal_properties.may_change()


ObjectSettings.__annotations__.update(
    {
        field.name: _declared(field)
        for kind in (Settings, AppearanceSettings, MasterPlanSettings, GrowthRules)
        for field in dataclasses.fields(kind)
    }
)


CLASSES = (
    *goal_properties.CLASSES,
    *look_properties.CLASSES,
    *note_properties.CLASSES,
    LayerSource,
    LayerSources,
    PlaceValues,
    TileEntry,
    *asset_properties.CLASSES,
    AreaRevision,
    Direction,
    BuildingOverride,
    GeneratedCity,
    ObjectSettings,
    scene_properties.SceneSettings,
)
