"""How a solved city is modelled and furnished. Nothing here changes its plan."""

from dataclasses import dataclass, field, replace
from typing import Any

from ..records import Array
from .declaration import setting
from .first_release import numbered
from .kit_pieces import KitPiece
from .looks.built_in import CHOICES
from .looks.entries import PRESENT
from .notes import JunctionNote, LockedLook, PropNote, Restyle, Stroke
from .regions import Region

_OF_MOTION = (
    *("traffic_density", "people_density", "use_motion", "motion_start", "motion_duration"),
    *("use_sway", "use_flags", "use_birds", "use_smoke"),
)


def _density(default: float, name: str, description: str) -> Any:
    return setting(default, name, description, min=0.0, max=1.0, subtype="FACTOR")


@dataclass(frozen=True)
class AppearanceSettings:
    """The settings of the Look panel. Lengths are in metres."""

    detail: str = setting(
        "FULL",
        "Detail",
        "How much is modelled",
        items=(
            (
                "ENVELOPE",
                "Envelope",
                "Walls, roofs and bare roads, for laying out and for a whole metropolis",
            ),
            ("FULL", "Full", "With trim, markings, gardens, trees, lamps and vehicles"),
        ),
    )
    look: str = setting(
        "EUROPEAN",
        "Look",
        "The buildings, trees and streets, where no region has its own",
        items=numbered("Look", CHOICES),
    )
    year: int = setting(
        PRESENT,
        "Year",
        "The year in which the city is seen. It chooses the styles, the streets and how high "
        "buildings can be, and moves nothing. Age instead says how much of the city has grown",
        min=1400,
        max=2500,
    )
    wear: float = _density(
        0.5, "Wear", "From new at 0 to derelict at 1. At 0.5 each building shows its own age"
    )
    close_distance: float = setting(
        120.0,
        "Close Distance",
        "Facades this near the camera, at any frame, are modelled. 0 leaves all to the shaders",
        min=0.0,
        soft_max=400.0,
        unit="LENGTH",
    )
    tree_density: float = _density(
        0.6, "Trees", "How many trees and shrubs stand in streets, gardens and parks"
    )
    wood_density: float = _density(
        0.6, "Woods", "How dense the woods and hedgerows are, on land with CityBrush's material"
    )
    lamp_density: float = _density(0.6, "Lamps", "How many lamps stand along the streets")
    prop_density: float = _density(
        0.5, "Street Furniture", "How many benches, bins and signals there are"
    )
    parked_density: float = _density(
        0.6, "Parked Cars", "How many cars stand at kerbs, on drives and in car parks"
    )
    traffic_density: float = _density(
        0.4, "Traffic", "How many vehicles are in the lanes, and boats on the water"
    )
    detail_distance: float = setting(
        1200.0,
        "Distance",
        "Beyond this from the Detail Camera there is no trim, marking, lamp or vehicle",
        min=0.0,
        unit="LENGTH",
    )
    use_model_scaling: bool = setting(
        True,
        "Scale to Fit",
        "Scale your buildings to their lots. If off, they keep their true size, and a lot that "
        "none of them fits keeps its generated building",
    )
    traffic_side: str = setting(
        "RIGHT",
        "Keep To",
        "The side of the road on which traffic drives",
        items=(("LEFT", "Left", "As in Britain or Japan"), ("RIGHT", "Right", "As in most places")),
    )
    people_density: float = _density(0.5, "People", "How many people walk, wait and sit outside")
    use_motion: bool = setting(
        True, "Motion", "Let vehicles, people and boats move with the frame, and signals change"
    )
    motion_start: int = setting(1, "Start Frame", "The frame at which the motion begins")
    motion_duration: int = setting(
        70,
        "Seconds",
        "How long the motion lasts before it begins again. A longer one makes a larger file",
        min=1,
        max=600,
    )
    use_sway: bool = setting(
        True, "Swaying Trees", "Let the trees within the Close Distance of the camera sway"
    )
    use_flags: bool = setting(True, "Waving Flags", "Let flags wave in the wind")
    use_birds: bool = setting(
        True, "Birds", "Let flocks circle over churches, castles, squares and harbours"
    )
    use_smoke: bool = setting(
        True, "Smoke", "Let the stacks of factories smoke, and before 1960 some house chimneys"
    )

    def of_the_ground(self) -> "AppearanceSettings":
        """Returns these settings with the usual values of those that only concern what moves."""
        return replace(self, **{name: getattr(AppearanceSettings, name) for name in _OF_MOTION})


@dataclass(frozen=True)
class Appearance:
    """All that shapes the meshes of a city and not its plan."""

    dressing: AppearanceSettings = field(default_factory=AppearanceSettings)
    viewpoint: Array | None = None  # (n, 2): the places of the Detail Camera, in plan
    own_land: bool = False  # whether the terrain has a material of the artist's
    # By the name of a BuildingType: the width, depth and height of each of the artist's models.
    models: dict[str, Array] = field(default_factory=dict)
    assets: str = ""  # a fingerprint of what else the artist brings, which only the scene uses
    own_looks: dict[str, str] = field(default_factory=dict)  # those in use, as their files' text
    camera_path: Array | None = None  # (n, 3): the places around which facades are modelled
    sign_names: tuple[str, ...] = ()  # the artist's names for shops, in place of the look's
    kit: tuple[KitPiece, ...] = ()  # the pieces with which the artist has facades filled
    own_vehicles: bool = False  # whether the artist has models of them, which suit any year
    keep_out_grounds: tuple[str, ...] = ()  # LEFT, PAVED or LAWN for each, unless all are left
    # By kind of prop: the (n, 3) sizes of the artist's models, of those that motion must know of.
    own_sizes: dict[str, Array] = field(default_factory=dict)
    look_regions: tuple[Region, ...] = ()  # those that give some land a look, and no place type
    locked_looks: tuple[LockedLook, ...] = ()
    restyles: tuple[Restyle, ...] = ()
    junction_notes: tuple[JunctionNote, ...] = ()
    prop_notes: tuple[PropNote, ...] = ()
    strokes: tuple[Stroke, ...] = ()
    marks_blocks: bool = False  # whether each building's faces say its block, for a matte
