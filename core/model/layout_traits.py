"""What each layout asks of the stages that all layouts share.

Those stages read a trait here, and never ask which layout is active. The code that places people
and major roads is in `core.layouts`.
"""

from dataclasses import dataclass

from .layers import AGENT_RULES, ROAD_DENSITY, TORTUOSITY, Layer


@dataclass(frozen=True)
class LayoutTraits:
    """Describes one layout. Each trait is off unless the layout needs it."""

    label: str
    description: str
    # People come from the paint, and those for whom no building fits move. Without this, the city
    # is founded at centres, and its population and those centres shape all of its major roads.
    needs_paint: bool = False
    # The master plan gives the city its area, and every neighbourhood its shares of land use.
    has_master_plan: bool = False
    # Streets take their direction from the major roads around them, not from a district's grid.
    streets_follow_major_roads: bool = False
    # The layout lays streets itself, before districts do. They go round painted parks.
    lays_streets: bool = False
    # Other roads reach highways only by ramps, even to link two parts of the network.
    closed_highways: bool = False
    own_settings: str = ""  # the field of a Design that only this layout reads
    own_layers: tuple[Layer, ...] = ()  # the layers that only this layout reads
    shaping_layers: tuple[Layer, ...] = ()  # any stroke on these lays the whole city out again


LAYOUT_TRAITS = {
    "EQUILIBRIUM": LayoutTraits(
        "Painted", "People and jobs settle around what you paint", needs_paint=True
    ),
    "PLANNED": LayoutTraits(
        "Planned",
        "A master plan from a population, an area and land-use shares",
        has_master_plan=True,
        streets_follow_major_roads=True,
        closed_highways=True,
        own_settings="master_plan",
    ),
    "GROWN": LayoutTraits(
        "Grown",
        "Agents grow a village into a city, from the land alone",
        lays_streets=True,
        own_settings="agents",
        own_layers=AGENT_RULES,
        shaping_layers=(*AGENT_RULES, ROAD_DENSITY, TORTUOSITY),
    ),
}
