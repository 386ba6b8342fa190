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
