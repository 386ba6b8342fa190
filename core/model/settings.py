"""Each setting of the solver, declared once. The add-on's properties are made from these."""

from dataclasses import dataclass

from .declaration import setting
from .first_release import numbered
from .layout_traits import LAYOUT_TRAITS, LayoutTraits
from .place_types import CHOICES

MOST_BUILDINGS = 1_000_000
MOST_PEOPLE = 5_000_000  # residents or jobs; more would not fit a workstation's memory


@dataclass(frozen=True)
class Settings:
    """The settings that every layout reads. Lengths are in metres."""

    seed: int = setting(0, "Seed", "Each seed gives another city from the same paint")
    layout: str = setting(
        "EQUILIBRIUM",
        "Layout",
        "How people, roads and land use are laid out",
        items=numbered(
            "Layout", ((name, each.label, each.description) for name, each in LAYOUT_TRAITS.items())
        ),
    )
    population: int = setting(
        0,
        "Population",
        "The total number of residents. At 0 it is worked out from the paint, or from the land",
        min=0,
        max=MOST_PEOPLE,
    )
    release_population: bool = setting(
        False,
        "Release Population",
        "Painted people are only the starting state, and move to where they would rather live",
    )
    use_sea: bool = setting(False, "Sea", "Treat low ground as water")
    sea_level: float = setting(
        0.0, "Sea Level", "Ground at or below this world height is water", unit="LENGTH"
    )
    road_pattern: str = setting(
        "GRID",
        "Pattern",
        "How roads are laid out where the land leaves them a choice",
        items=(
            ("GRID", "By Place Type", "Each place type has its own pattern"),
            ("RADIAL", "Radial", "Avenues fan out from each town's centre, crossed by rings"),
        ),
    )
    tortuosity: float = setting(
        0.5,
        "Winding",
        "Scales the winding of every place type; 0.5 leaves it as it is",
        min=0.0,
        max=1.0,
        subtype="FACTOR",
    )
    place_type: str = setting(
        "AUTO",
        "Place Type",
        "The kind of streets and buildings, wherever no region or paint says otherwise",
        items=(("AUTO", "Auto", "Chosen by density, mix and slope"), *CHOICES),
    )
    use_generated_roads: bool = setting(
        True, "Generate Roads", "Off, the city has only the roads that you drew or imported"
    )
    use_railway: bool = setting(
        True, "Found a Railway", "A large city that has no drawn railway gets one when it is new"
    )
    use_country_roads: bool = setting(
        True, "Country Roads", "A new town's main roads run on to the edge of the terrain"
    )
    use_infill: bool = setting(
        False, "Fill Empty Streets", "Build houses along the imported streets that have none"
    )
    site_density: float = setting(
        0.5,
        "Sites",
        "How many squares, churches, schools and the like the city founds; 0.5 is as in real towns",
        min=0.0,
        max=1.0,
        subtype="FACTOR",
    )
    roundabout_share: float = setting(
        0.4,
        "Roundabouts",
        "The share of the main roads' junctions that are roundabouts, of those that have room",
        min=0.0,
        max=1.0,
        subtype="FACTOR",
    )

    @property
    def traits(self) -> LayoutTraits:
        """What the chosen layout asks of the stages that all layouts share."""
        return LAYOUT_TRAITS[self.layout]
