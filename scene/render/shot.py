"""A camera that frames the city, with the light to go with it."""

import math
from collections.abc import Callable, Iterator

import bpy
from mathutils import Euler

from ...core.errors import CityError
from ...core.model.city import City
from .. import terrain
from ..wrappers import arrays
from . import lens, lighting
from .outdoors import stage
from .outdoors.lights import LIGHTS
from .viewpoints import aerial, candidates, rooftop, scenery, skyline, street, sunlight
from .viewpoints.own_objects import OwnObjects
from .viewpoints.relief import SENSOR
from .views import VIEWS

_VEILS = 24  # panes, pools of light and plumes that a ray may pass; after its last it ends black
_CLEAR_WITHIN = 600.0  # m; a town that is further from an aerial camera gets thinner haze
# Each yields the cameras to choose from for one of the `VIEWS`. The aerial view has its own way.
_SEARCHES: dict[str, Callable[[scenery.Scenery], Iterator[candidates.Candidate]]] = {
    "SKYLINE": skyline.candidates,
    "ROOFTOP": rooftop.candidates,
    "STREET": street.candidates,
}


def set_up(context: bpy.types.Context, city: City, view: str = "AERIAL") -> None:
    """Adds a camera for one of the `VIEWS` of the city, and lights the scene for it.

    Doing it again moves the same sun and camera.
    """
    scene, unit, kind = context.scene, terrain.metres_per_unit(context.scene), VIEWS[view]
    if view in _SEARCHES:
        seen = scenery.read(context, city)
        camera = _best_of(context, seen, list(_SEARCHES[view](seen)))
        clearness = 1.0
    else:
        camera, clearness = _aerial(context, city)
    fill, air = kind.atmosphere
    camera.data.shift_x, camera[lighting.ATMOSPHERE] = 0, (fill, air / clearness)
    camera.data.clip_start, camera.data.display_size = (
        kind.clip_start / unit,
        kind.display_size / unit,
    )
    camera.data.dof.use_dof = kind.focus is not None
    if kind.focus:
        # Blender sizes an aperture as if its unit were the metre.
        camera.data.dof.focus_distance = kind.focus[0] / unit
        camera.data.dof.aperture_fstop = kind.focus[1] * unit
    scene.camera = camera
    if cycles := getattr(scene, "cycles", None):
        cycles.transparent_max_bounces = max(cycles.transparent_max_bounces, _VEILS)
    lighting.apply(scene)
    lens.set_up(scene)


def _camera(scene: bpy.types.Scene) -> bpy.types.Object:
    """Returns the add-on's camera, which sees as far as the horizon."""
    camera, unit = (
        stage.marked(scene, "CityBrush Camera", "CAMERA"),
        terrain.metres_per_unit(scene),
    )
    camera.data.clip_end = max(60_000 / unit, 4 * math.dist(*arrays.box(scene.citybrush.terrain)))
    return camera


def _best_of(
    context: bpy.types.Context, seen: scenery.Scenery, tried: list[candidates.Candidate]
) -> bpy.types.Object:
    """Returns the camera, placed as the best candidate, and holding the sun's sides for it."""
    if not tried:
        raise CityError("The city has no street to stand in. Choose another view.")
    own = OwnObjects(context, seen.aspect)
    now = LIGHTS.get(context.scene.citybrush.light, LIGHTS["DAY"])
    chosen = candidates.best(tried, (now if now.is_sunny else LIGHTS["DAY"]).elevation, own.blocked)
    camera, pose = _camera(context.scene), chosen.picture.pose
    camera.location = pose.eye / terrain.metres_per_unit(context.scene)
    camera.rotation_euler = Euler((math.pi / 2, 0, pose.bearing - math.pi / 2))
    camera.data.lens = pose.lens * camera.data.sensor_width / SENSOR
    camera.data.shift_y = (0.5 - pose.horizon) * min(seen.aspect, 1)
    camera[lighting.SUN_SIDES] = {
        name: sunlight.best_side(chosen.relief, chosen.picture, light.elevation)[0]
        for name, light in LIGHTS.items()
        if light.is_sunny
    }
    return camera


def _aerial(context: bpy.types.Context, city: City) -> tuple[bpy.types.Object, float]:
    """Returns the camera, placed to look over the town and its water towards the horizon.

    The second result is how many times clearer the air must be for a town that far away.
    """
    scene, unit = context.scene, terrain.metres_per_unit(context.scene)
    pose = aerial.best(city, *scenery.land_and_water(context, city), scenery.aspect(scene))
    camera = _camera(scene)
    camera.location = pose.eye / unit
    camera.rotation_euler = Euler((math.pi / 2 - pose.tilt, 0, pose.bearing - math.pi / 2))
    camera.data.lens = aerial.LENS * camera.data.sensor_width / SENSOR / pose.widening
    camera.data.shift_y = 0
    camera[lighting.SUN_SIDES] = {name: pose.hand * side for name, side in aerial.SUN_SIDES.items()}
    return camera, math.sqrt(max(pose.distance / _CLEAR_WITHIN, 1))
