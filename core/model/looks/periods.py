"""What the streets of a look are like, from one year until the next period begins."""

from dataclasses import dataclass
from enum import IntEnum, auto

from .entries import YEARS, Form, choice, entry, number

UNLIMITED = 999  # floors, which stand for no limit on height


class Signage(IntEnum):
    """The kinds of shop sign."""

    HANGING = 0
    PAINTED = auto()
    LIT = auto()


class Roadbed(IntEnum):
    """What a carriageway is made of. Each has the Surface of the same name."""

    ASPHALT = 0
    SETTS = auto()
    COBBLES = auto()
    EARTH = auto()


class Lighting(IntEnum):
    """The kinds of street lamp, numbered as the library lists their models."""

    NONE = -1
    TALL = auto()
    LANTERN = auto()
    CRESSET = auto()
    ARC = auto()
    GLOBES = auto()


class Furnishing(IntEnum):
    """The sets of street furniture."""

    MODERN = 0
    CAST_IRON = auto()
    RUSTIC = auto()


class Poles(IntEnum):
    """The kinds of pole that carry overhead wires."""

    NONE = -1
    TIMBER = auto()
    CONCRETE = auto()


@dataclass(frozen=True)
class Period:
    """The streets of one look in a span of years, and how high its buildings can be."""

    start: int = number(YEARS[0], "From", "The year in which this period begins", *YEARS)
    floors: tuple[int, int] = number(
        (UNLIMITED, UNLIMITED),
        "Most Floors",
        "Each building's limit on height lies between these, in floors of apartments",
        1,
        UNLIMITED,
    )
    signs: str = choice(Signage.LIT, "Signs", "Emblems that hang, painted boards, or lit letters")
    main_paving: str = choice(Roadbed.ASPHALT, "Main Roads", "The paving of main roads and squares")
    side_paving: str = choice(Roadbed.ASPHALT, "Side Streets", "The paving of busy side streets")
    outer_paving: str = choice(
        Roadbed.ASPHALT, "Outskirts", "The paving of quiet streets, country roads and yards"
    )
    old_paving: str = choice(Roadbed.SETTS, "Old Streets", "The paving of the old town's streets")
    old_town: float = number(
        0.0, "Old Town", "The Age up to which busy side streets belong to the old town", 0, 1
    )
    main_lamps: str = choice(Lighting.TALL, "Main Lamps", "The lamps of main roads")
    side_lamps: str = choice(Lighting.TALL, "Side Lamps", "The lamps of side streets")
    furniture: str = choice(Furnishing.MODERN, "Furniture", "What stands on the pavements")
    poles: str = choice(
        Poles.NONE, "Poles", "Timber poles carry wires along side streets, concrete ones along all"
    )
    buried_from: int = number(
        9999,
        "Buried Wires",
        "The people and jobs per hectare from which there are no poles",
        0,
        9999,
    )
    avenues: float = number(
        1.0, "Avenues", "How often streets are lined with trees, against the usual", 0, 1
    )
    hedges: bool = entry(Form.SWITCH, True, "Hedges", "Off, rough fences replace clipped hedges")
    markings: bool = entry(
        Form.SWITCH, True, "Markings", "Asphalt has painted lines, barriers and traffic signals"
    )
    cars: bool = entry(Form.SWITCH, True, "Cars", "There are vehicles, drives and car parks")

    @property
    def has_kerbs(self) -> bool:
        """Whether pavements are raised, as they are once main roads are smooth or have traffic."""
        return self.cars or self.markings or Roadbed[self.main_paving] <= Roadbed.SETTS
