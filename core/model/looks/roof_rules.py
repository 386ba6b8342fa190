"""The rules for a building's roof, and for the mass and the crown of a tower."""

from dataclasses import dataclass
from enum import IntEnum, auto

from .entries import Form, chance, entry, number, weights

ROOFINGS = ("TILES", "SLATE", "METAL_ROOF")  # the surfaces that a pitched roof can have


class RoofForm(IntEnum):
    """The forms of roof."""

    FLAT = 0
    GABLED = auto()
    HIPPED = auto()
    MANSARD = auto()
    SAWTOOTH = auto()


class Dormer(IntEnum):
    """The forms of dormer."""

    GABLED = 0
    HIPPED = auto()
    SHED = auto()
    ARCHED = auto()


class Tank(IntEnum):
    """The kinds of water tank."""

    TIMBER = 0
    PANELLED = auto()


class TowerPlan(IntEnum):
    """What is done to the corners of a tower's shaft."""

    SQUARE = 0
    CHAMFERED = auto()
    NOTCHED = auto()
    ROUNDED = auto()
    ROUND = auto()


class TowerProfile(IntEnum):
    """How a tower's shaft narrows as it rises."""

    STRAIGHT = 0
    SLAB = auto()  # straight, as long as the podium and thin
    SHOULDERED = auto()  # one setback near the top
    SETBACKS = auto()  # several on all sides
    TERRACED = auto()  # several on one side


class Crown(IntEnum):
    """What a tower ends in."""

    PENTHOUSE = 0
    STEPPED = auto()
    PYRAMID = auto()
    SPIRE = auto()
    SCREEN = auto()
    SLOPED = auto()
    HELIPAD = auto()


@dataclass(frozen=True)
class RoofRule:
    """One way to roof a building. Lengths are in metres."""

    forms: dict[str, float] = weights(RoofForm.FLAT, "Forms", "The forms of roof")
    roofing: tuple[str, ...] = entry(
        Form.FINISHES, ("SLATE slates",), "Roofing", "What covers a pitched roof", choices=ROOFINGS
    )
    pitch: tuple[float, float] = number((0.5, 0.7), "Pitch", "Rise over run", 0.05, 2.5)
    widest: float = number(24.0, "Widest Span", "A wider roof is flat", 4.0, 200.0)
    eaves: float = number(0.0, "Eaves", "How far a pitched roof overhangs", 0.0, 2.0)
    chimneys: float = chance("Chimneys", "The roof has chimneys")
    rooflights: float = chance("Rooflights", "The roof has skylights")
    tanks: float = chance("Water Tanks", "A flat roof has a water tank")
    crown: float = chance("Crown", "A tower ends in a crown")
    cupola: float = chance("Cupola", "The roof carries a small tower")
    span: float = number(16.0, "Span of a Ridge", "A wider roof has several ridges", 6.0, 200.0)
    ridge: float = number(5.2, "Highest Ridge", "How far a ridge may be above the eaves", 1.0, 20.0)
    capping: float = number(
        1.0, "Ridge Tiles", "The height of the ridge tiles, as a factor", 0.5, 3.0
    )
    street_gables: float = chance("Street Gables", "The roof turns its gables to the street")
    cross_gables: float = chance("Cross Gables", "A gable interrupts the front eaves")
    party_walls: float = chance("Party Walls", "Walls between terraced roofs rise above them")
    dormers: float = chance("Dormers", "A pitched roof has dormers, as a mansard always does")
    dormer_forms: dict[str, float] = weights(Dormer.GABLED, "Dormer Forms", "The forms of dormer")
    huts: float = chance("Roof Huts", "A shallow roof has huts, terraces and many small chimneys")
    aerials: float = chance("Aerials", "The roof has an aerial or a dish, once those exist", 0.5)
    solar: float = chance("Solar Panels", "The roof has solar panels, once those exist")
    tank_kinds: dict[str, float] = weights(Tank.TIMBER, "Tank Kinds", "The kinds of water tank")
    plans: dict[str, float] = weights(TowerPlan.SQUARE, "Tower Plans", "The plans of a shaft")
    profiles: dict[str, float] = weights(
        TowerProfile.STRAIGHT, "Tower Profiles", "How a shaft narrows as it rises"
    )
    crowns: dict[str, float] = weights(Crown.PENTHOUSE, "Crowns", "The forms of crown")
    mast: float = chance("Mast", "A crown carries a mast")
