"""Renders seven shots of four generated towns, for `citybrush gallery`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import bpy
import numpy as np
from mathutils import Vector

from ..core.model.city import BuildingType, City
from ..core.model.layers import JOBS, POPULATION
from ..core.model.road_classes import RoadClass
from ..core.records import Array
from ..scene import examples
from ..scene.paint import stamp
from ..scene.render import lens, lighting
from ..scene.render.views import VIEWS
from ..scene.storage import stored_city
from . import batch

View = tuple[Array, Array]  # the camera's position and the point that it looks at, in metres


def _suburb(context: bpy.types.Context) -> bpy.types.Object:
    bpy.ops.citybrush.new_terrain(landscape="COAST", size=4.5, seed=2)
    ground = context.scene.citybrush.terrain
    stamp.spot(context, ground, POPULATION, np.array([0, -150]), radius=950, grey=0.3)
    ground.citybrush.look, ground.citybrush.place_type = "NORTH_AMERICAN", "RESIDENTIAL_LOW"
    ground.citybrush.tree_density = 0.75
    return ground


def _hill_town(context: bpy.types.Context) -> bpy.types.Object:
    bpy.ops.citybrush.new_terrain(landscape="ISLAND", size=2.4, seed=1)
    ground, middle = context.scene.citybrush.terrain, np.array([190, 70])
    for layer, radius, grey in ((POPULATION, 750, 0.3), (POPULATION, 560, 0.5), (JOBS, 200, 0.15)):
        stamp.spot(context, ground, layer, middle, radius=radius, grey=grey)
    bpy.ops.citybrush.add_region(place_type="OLD_TOWN", location=(*middle, 0), size=620)
    ground.citybrush.look, ground.citybrush.year = "MEDITERRANEAN", 1950
    return ground


def _harbour_city(context: bpy.types.Context) -> bpy.types.Object:
    examples.open_in_new_scene(context, "HARBOUR_CITY")
    return bpy.context.scene.citybrush.terrain


def _towards(
    target: Callable[[City], Array], east: float, north: float, up: float, lift: float = 0
) -> Callable[[City], View]:
    """Returns a function that gives a view of a target in a city.

    The camera is `east`, `north` and `up` metres from the target, and it looks at a point `lift`
    metres above the target.
    """
    return lambda city: (target(city) + (east, north, up), target(city) + (0, 0, lift))


def _downtown(city: City) -> Array:
    """Returns the middle of the tallest buildings, at ground level, in metres."""
    buildings = city.fabric.buildings
    return np.average(np.column_stack([buildings.places, buildings.level]), 0, buildings.height**4)


def _summit(city: City) -> Array:
    """Returns the middle of the fifth of the buildings that stand highest, in metres."""
    buildings = city.fabric.buildings
    high = buildings.level > np.quantile(buildings.level, 0.8)
    return np.column_stack([buildings.places, buildings.level])[high].mean(axis=0)


def _among_houses(city: City) -> Array:
    """Returns the point of a turning circle that has the most houses within 170 m."""
    buildings = city.fabric.buildings
    houses = np.column_stack([buildings.places, buildings.level])[
        buildings.type == BuildingType.HOUSE
    ]
    circles = city.roads.points[np.repeat(city.roads.turning, city.roads.sizes)]
    neighbours = (np.linalg.norm(circles[:, None] - houses, axis=2) < 170).sum(axis=1)
    return np.asarray(circles[neighbours.argmax()])


def _in_the_street(city: City) -> View:
    """Returns a view from a junction, along the main road that best points at downtown."""
    (steps, road), roads, centre = city.roads.steps, city.roads, _downtown(city)
    first, last = (np.diff(road, **{end: -1}) != 0 for end in ("prepend", "append"))
    steps, road = (
        np.concatenate([steps[first], steps[last, ::-1]]),
        np.append(road[first], road[last]),
    )
    along, towards = steps[:, 1] - steps[:, 0], centre - steps[:, 0]
    along /= np.linalg.norm(along, axis=1, keepdims=True)
    distance = np.linalg.norm(towards, axis=1)
    aim = (along * towards).sum(axis=1) / distance
    main = roads.road_class[road] == RoadClass.ARTERIAL
    best = np.argmax(aim - abs(distance - 190) / 900 + 0.4 * main)
    right = np.cross(along[best], (0, 0, 1))
    eye = (
        steps[best, 0] + right * (roads.width[road[best]] / 4 + 0.4) - 3 * along[best] + (0, 0, 1.9)
    )
    return eye, eye + 100 * along[best] - 9 * right + (0, 0, 17)


@dataclass(frozen=True)
class Shot:
    """One picture of the gallery: the town to paint, and the camera and light to show it with."""

    town: Callable[[bpy.types.Context], bpy.types.Object]  # adds a painted terrain
    view: Callable[[City], View]
    lens: float  # mm
    light: str = "DAY"
    sun: float | None = None  # degrees from behind the camera; None leaves it to the light
    exposure: float = 0.0
    air: str = "AERIAL"  # the view whose fill light and haze it has


SHOTS = {
    "coast": Shot(batch.paint_demo, _towards(_downtown, 620, -1050, 430, 10), 34),
    "skyline": Shot(
        batch.paint_demo, _towards(_downtown, -380, -800, 34, 50), 46, "GOLDEN_HOUR", 52
    ),
    "street": Shot(batch.paint_demo, _in_the_street, 24, sun=-8, exposure=0.2, air="STREET"),
    "night": Shot(batch.paint_demo, _towards(_downtown, 330, -520, 230, 30), 32, "NIGHT"),
    "suburb": Shot(
        _suburb, _towards(_among_houses, 50, -75, 32, 8), 32, sun=105, exposure=0.15, air="ROOFTOP"
    ),
    "old-town": Shot(
        _hill_town, _towards(_summit, 300, -400, 25, -30), 44, sun=74, exposure=-0.25, air="SKYLINE"
    ),
    "harbour-city": Shot(
        _harbour_city, _towards(lambda _: np.array([40.0, -110, 20]), 330, -560, 170), 36, sun=-50
    ),
}


def aim(scene: bpy.types.Scene, shot: Shot, city: City) -> None:
    """Places the scene's camera and sets its light for a shot of a city."""
    place_camera(scene, *shot.view(city), shot.lens)
    set_light(scene, shot.light, sun=shot.sun, exposure=shot.exposure, air=shot.air)


def place_camera(scene: bpy.types.Scene, eye: Array, target: Array, focal_length: float) -> None:
    """Makes the scene's camera look from one point at another, with a lens in mm."""
    camera, turn = scene.camera, Vector(target - eye).to_track_quat("-Z", "Y")
    camera.location, camera.rotation_euler = eye, turn.to_euler()
    camera.data.lens, camera.data.clip_start, camera.data.shift_y = focal_length, 0.5, 0


def set_light(
    scene: bpy.types.Scene,
    light: str,
    *,
    sun: float | None = None,
    exposure: float = 0.0,
    air: str = "AERIAL",
) -> None:
    """Lights the scene for its camera as it stands. The options are those of a `Shot`."""
    scene.citybrush.light, scene.view_settings.exposure = light, lens.EXPOSURE + exposure
    scene.camera[lighting.ATMOSPHERE] = VIEWS[air].atmosphere
    scene.camera.pop(lighting.SUN_SIDES, None)
    lighting.apply(scene, sun)


def render(folder: Path, names: Sequence[str], *, width: int, samples: int) -> str:
    """Renders the named shots, or all if none is named, and returns a summary to print.

    Each is written into the folder as a JPEG that is `width` pixels wide.
    """
    if unknown := set(names) - set(SHOTS):
        raise RuntimeError(f"there is no shot '{unknown.pop()}'; choose from {', '.join(SHOTS)}")
    folder.mkdir(parents=True, exist_ok=True)
    town, chosen = None, [name for name in SHOTS if name in names or not names]
    for name in chosen:
        if SHOTS[name].town != town:
            town = SHOTS[name].town
            bpy.ops.wm.read_homefile(use_empty=True)
            town(bpy.context)
            bpy.ops.citybrush.generate()
            bpy.ops.citybrush.set_up_shot()
            batch.use_cycles(bpy.context.scene, width=width, samples=samples)
        scene = bpy.context.scene
        aim(scene, SHOTS[name], stored_city.require(scene.citybrush.terrain))
        bpy.ops.citybrush.generate()  # the facades are modelled around the camera
        scene.render.filepath, scene.render.use_persistent_data = str(folder / f"{name}.jpg"), True
        scene.render.image_settings.file_format, scene.render.image_settings.quality = "JPEG", 85
        bpy.ops.render.render(write_still=True)
    return f"Wrote {', '.join(f'{name}.jpg' for name in chosen)} in {folder}"
