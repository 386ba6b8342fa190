"""Operators that import, download and remove a real place, and that learn a place type from one."""

import bpy
import numpy as np
from bpy.props import BoolProperty, FloatProperty, StringProperty

from ..core.errors import CityError
from ..core.geometry.polygons import inside
from ..core.io.requests import PlaceFile
from ..core.model import learning
from ..core.steps import Steps, part
from ..scene import terrain
from ..scene.io import real_places
from ..scene.read import placed_city, regions
from ..scene.storage import place_types, stored_place
from ..scene.wrappers import objects
from .reporting import Browsing, Reporting
from .stepping import Stepping

_SIDES = {"west": 180, "south": 89, "east": 180, "north": 89}  # with their limits in degrees
_READ = 0.9  # share of an import that is done once the place is made


class _Importing(Stepping):
    """An operator that puts a place on the terrain, and then generates."""

    bl_options = {"UNDO"}  # no redo panel, which would freeze the interface while it reads

    centred: BoolProperty(
        name="Centre on Terrain",
        description="Put the place in the middle of the terrain, wherever on Earth that is",
        options={"SKIP_SAVE"},
    )

    def wanted(self) -> tuple[PlaceFile, str]:
        """Returns the map to read, and a name for its place."""
        raise NotImplementedError

    def box(self) -> tuple[float, ...]:
        """Returns the typed box, or nothing if all its sides are 0."""
        west, south, east, north = found = tuple(float(getattr(self, side)) for side in _SIDES)
        if any(found) and not (west < east and south < north):
            raise CityError("The box is empty. West must be less than East, and South than North.")
        return found * any(found)

    def steps(self, context: bpy.types.Context) -> Steps[None]:
        """Reads the place and stores it, and reports what it holds and what was wrong with it."""
        (wanted, name), before = self.wanted(), _current_id(context)
        imported = yield from part(real_places.read(context, wanted), 0, _READ)
        if _current_id(context) != before:
            raise CityError("Another terrain was chosen while the map was read. Import it again.")
        objects.leave_mode(context)
        yield from part(real_places.add(context, imported, name), _READ, 1)
        fabric = imported.place.fabric
        count = len(fabric.buildings.id) + len(fabric.structures.id)
        self.report({"INFO"}, f"Imported {count:,} buildings. {imported.place.details.credit}")  # type: ignore[attr-defined]
        for note in imported.notes:
            self.report({"WARNING"}, note)  # type: ignore[attr-defined]

    def afterwards(self) -> None:
        """Generates the city, in the background unless a script has asked for it."""
        bpy.ops.citybrush.generate("INVOKE_DEFAULT" if self.is_interactive() else "EXEC_DEFAULT")

    def draw_box(self, layout: bpy.types.UILayout, title: str) -> None:
        """Draws the four sides of the box under a title, and the choice of where it goes."""
        layout.use_property_split, layout.use_property_decorate = True, False
        layout.label(text=title)
        column = layout.column(align=True)
        for side in _SIDES:
            column.prop(self, side)
        if terrain.current(bpy.context.scene):
            layout.prop(self, "centred")


def _current_id(context: bpy.types.Context) -> int | None:
    ground = terrain.current(context.scene)
    return ground.session_uid if ground else None


def _sides(*options: str) -> dict[str, object]:
    return {
        side: FloatProperty(
            name=side.title(),
            description=f"The {'longitude' if limit > 90 else 'latitude'} of that side, in degrees",
            min=-limit,
            max=limit,
            precision=5,
            options=set(options),
        )
        for side, limit in _SIDES.items()
    }


class ImportPlace(Browsing, _Importing, bpy.types.Operator):
    """Build a real place from an OpenStreetMap or GeoJSON file, on the terrain or on a flat one"""

    bl_idname = "citybrush.import_place"
    bl_label = "Import Place"

    filter_glob: StringProperty(
        default="*.pbf;*.osm;*.xml;*.gz;*.bz2;*.xz;*.zip;*.geojson*;*.json", options={"HIDDEN"}
    )

    def wanted(self) -> tuple[PlaceFile, str]:
        """Returns the chosen file, and its name."""
        path = self.path().absolute()
        name = path.name.split(".")[0] or "Place"
        return PlaceFile(str(path), centred=self.centred, box=self.box()), name

    def draw(self, context: bpy.types.Context) -> None:
        self.draw_box(self.layout, "Crop to a Box")


class DownloadPlace(_Importing, bpy.types.Operator):
    """Download a box from OpenStreetMap, and build the place in it"""

    bl_idname = "citybrush.download_place"
    bl_label = "Download Place"

    server: StringProperty(
        name="Server",
        description="The address of an Overpass API",
        default="https://overpass-api.de/api/interpreter",
    )

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        if not bpy.app.online_access:
            cls.poll_message_set("Turn on Allow Online Access, in Preferences > System > Network")
        return bool(bpy.app.online_access)

    def wanted(self) -> tuple[PlaceFile, str]:
        """Returns the box to download, or asks the artist for one."""
        if not self.box():
            raise CityError("Type the West, South, East and North of the box, in degrees.")
        return PlaceFile("", centred=self.centred, box=self.box(), server=self.server), "Place"

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        return context.window_manager.invoke_props_dialog(self, width=380, confirm_text="Download")

    def draw(self, context: bpy.types.Context) -> None:
        self.draw_box(self.layout, "The Box, in Degrees")
        self.layout.prop(self, "server")


ImportPlace.__annotations__.update(_sides("SKIP_SAVE"))
DownloadPlace.__annotations__.update(_sides())


class RemovePlace(Reporting, bpy.types.Operator):
    """Take the imported place off the terrain. The next city is made of the paint alone"""

    bl_idname = "citybrush.remove_place"
    bl_label = "Remove Place"
    bl_options = {"UNDO"}

    def run(self, context: bpy.types.Context) -> None:
        """Removes the place. The city's meshes stay until it is generated or cleared."""
        if not stored_place.label(ground := terrain.require(context.scene)):
            raise CityError("This terrain has no imported place.")
        stored_place.remove(ground)
        self.report({"INFO"}, "The place is removed. Paint and press Generate, or clear the city.")


class LearnRegion(Reporting, bpy.types.Operator):
    """Give this region the streets, lots and buildings of the imported place under it.
    Then move it to where you want more of them"""

    bl_idname = "citybrush.learn_region"
    bl_label = "Learn from Place"
    bl_options = {"UNDO"}

    def run(self, context: bpy.types.Context) -> None:
        """Gives the active region values of its own, as measured on the place's buildings."""
        ground, active = terrain.require(context.scene), context.view_layer.objects.active
        if (place := placed_city.imported_place(context.scene, ground)) is None:
            raise CityError("There is no place to learn from. Use Import Place first.")
        if not regions.is_region(ground, active):
            raise CityError("Select a region that lies over a part of the imported place.")
        buildings = place.fabric.buildings
        chosen = np.zeros(len(buildings.id), bool)
        chosen[inside(regions.outline_of(context, active), buildings.places)] = True
        if chosen.sum() < learning.FEWEST:
            raise CityError(
                f"The region holds {chosen.sum()} of the place's buildings, and needs "
                f"{learning.FEWEST}. Move it over a quarter, or make it larger."
            )
        kind = learning.commonest_type(place, chosen)
        values = learning.learnt(place, chosen, place_types.read(ground)[kind])
        settings = active.citybrush
        settings.region_type, settings.use_look_only, settings.use_own_values = kind, False, True
        place_types.assign(settings.own_values, values)
        self.report({"INFO"}, f"Learnt from {chosen.sum():,} buildings. Move the region anywhere.")


CLASSES = (ImportPlace, DownloadPlace, RemovePlace, LearnRegion)
