"""The rules by which a wall is split into floors and bays, and what stands in each.

A wall is split into a base (the ground floor), a body and a top (the highest floor), and into whole
bays. A rhythm says what each bay holds, from either end of the wall to its middle.
"""

import re
from dataclasses import dataclass
from enum import IntEnum, auto

from .entries import Form, chance, entry, number, weights

PERIOD = 12  # bays from the end of a wall, after which its rhythm begins again


class Bay(IntEnum):
    """What a column of a facade holds above the ground floor."""

    WINDOW = 0
    BLANK = auto()
    BALCONY = auto()
    ORIEL = auto()
    FIRE_ESCAPE = auto()


LETTERS = {"W": Bay.WINDOW, "-": Bay.BLANK, "B": Bay.BALCONY, "O": Bay.ORIEL, "F": Bay.FIRE_ESCAPE}
# The bays at each end, those that repeat, and those around the middle.
RHYTHM = re.compile(r"([WBOF-]*)\(([WBOF-]+)\)([WBOF-]*)")


def bays_of(rhythm: str, count: int) -> list[Bay]:
    """Returns what the bays of a wall hold from one end to the middle, for at most `PERIOD` bays.

    On a wall that is too short for the whole rhythm the ends give way first, and then the middle.
    """
    found = RHYTHM.fullmatch(rhythm)
    assert found, "a look's rhythms are checked as it is read"
    ends, repeated, middle = found.groups()
    half = min((count + 1) // 2, PERIOD)
    middle = middle if count > 2 * len(middle) else ""
    ends = ends if half - len(middle) > len(ends) else ""
    between = (repeated * half)[: half - len(ends) - len(middle)]
    return [LETTERS[letter] for letter in ends + between + middle]


class Window(IntEnum):
    """The kinds of window frame. Their numbers are written into meshes, so new ones go last."""

    CASEMENT = 0
    PLAIN = auto()
    SASH = auto()
    SMALL_PANED = auto()
    FRENCH = auto()
    LEADED = auto()
    SLIDING = auto()
    FACTORY = auto()
    RIBBON = auto()


# The panes of each kind of window, across and up, and the share of its height under the transom.
PANES = {
    Window.CASEMENT: (2, 1, 0.72),
    Window.PLAIN: (1, 1, 0.0),
    Window.SASH: (1, 1, 0.5),
    Window.SMALL_PANED: (3, 4, 0.5),
    Window.FRENCH: (2, 4, 0.0),
    Window.LEADED: (4, 5, 0.0),
    Window.SLIDING: (2, 1, 0.0),
    Window.FACTORY: (5, 4, 0.0),
    Window.RIBBON: (1, 1, 0.0),
}


class Head(IntEnum):
    """What dresses a window, from the plainest. Their numbers are written into meshes too."""

    SILL = 0
    NONE = auto()
    LINTEL = auto()
    SURROUND = auto()
    HOOD = auto()
    PEDIMENT = auto()
    ARCH = auto()


class Base(IntEnum):
    """How the ground floor differs from the wall above."""

    PLAIN = 0
    RUSTICATED = auto()
    DARK = auto()


class Facing(IntEnum):
    """Which part of a building's walls is of its style's second material."""

    NONE = 0
    FRONT = auto()
    GROUND_FLOOR = auto()  # a building of one floor has it up to the sills
    TO_THE_SILLS = auto()


class Balcony(IntEnum):
    """The kinds of balcony."""

    IRON = 0
    BARS = auto()
    SOLID = auto()
    GLASS = auto()
    STONE = auto()


class BalconyFloors(IntEnum):
    """Which floors have the balconies. RUNNING adds one along the second floor and the top."""

    ALL = 0
    ALTERNATE = auto()
    FIRST = auto()
    RUNNING = auto()


class Cornice(IntEnum):
    """What ends a wall at the top."""

    NONE = 0
    PLAIN = auto()
    DENTILS = auto()
    BRACKETS = auto()


class Corner(IntEnum):
    """What ends a wall at its sides."""

    PLAIN = 0
    QUOINS = auto()
    PILASTER = auto()


class Door(IntEnum):
    """The kinds of front door."""

    PANELLED = 0
    DOUBLE = auto()
    PLANK = auto()
    GLAZED = auto()


class Porch(IntEnum):
    """What shelters the front door."""

    NONE = 0
    HOOD = auto()
    CANOPY = auto()
    PORCH = auto()
    PORTICO = auto()


def _rhythms(name: str, description: str) -> tuple[str, ...]:
    rules = "from the end of a wall to its middle, with the part that repeats in brackets"
    letters = "W window, B balcony, O bay window, F fire escape, - blank"
    found: tuple[str, ...] = entry(
        Form.RHYTHMS, ("(W)",), name, f"{description}, {rules}: {letters}"
    )
    return found


@dataclass(frozen=True)
class FacadeRule:
    """One way to compose a wall. Lengths are in metres, and each building varies them a little."""

    bay: float = number(3.0, "Bay", "The width of wall for one column of windows", 1.0, 12.0)
    window_width: float = number(
        1.2, "Window Width", "0 is a blank wall, and more than the bay a band of glass", 0.0, 20.0
    )
    window_height: float = number(1.4, "Window Height", "It is cut to fit the floor", 0.3, 6.0)
    sill: float = number(0.9, "Sill", "The height of a window above its floor", 0.0, 6.0)
    rhythms: tuple[str, ...] = _rhythms("Front Rhythms", "The bays of walls on a street")
    back_rhythms: tuple[str, ...] = _rhythms("Back Rhythms", "The bays of other walls")
    windows: dict[str, float] = weights(Window.CASEMENT, "Windows", "The kinds of frame")
    heads: dict[str, float] = weights(Head.SILL, "Dressings", "What frames the front windows")
    bases: dict[str, float] = weights(Base.PLAIN, "Bases", "How the ground floor differs")
    facings: dict[str, float] = weights(Facing.NONE, "Facings", "Where the style's facing is")
    balconies: dict[str, float] = weights(Balcony.BARS, "Balconies", "The kinds of balcony")
    balcony_floors: dict[str, float] = weights(
        BalconyFloors.ALL, "Balcony Floors", "Which floors have the balconies"
    )
    cornices: dict[str, float] = weights(Cornice.NONE, "Cornices", "What ends a wall at the top")
    cornice_depth: float = number(0.4, "Cornice Depth", "How far a cornice stands out", 0.1, 1.5)
    corners: dict[str, float] = weights(Corner.PLAIN, "Corners", "What ends a front at its sides")
    doors: dict[str, float] = weights(Door.PANELLED, "Doors", "The kinds of front door")
    porches: dict[str, float] = weights(Porch.NONE, "Porches", "What shelters the front door")
    attic: float = chance("Attic", "The top floor has lower windows")
    courses: float = chance("String Courses", "A moulded band runs along each floor of the front")
    piers: float = chance("Piers", "Pilasters or fins rise between the bays")
    frame: float = chance("Frame", "Beams, and often posts, stand before a curtain wall")
    timbering: float = chance("Half-Timbering", "The upper floors are timber frames that overhang")
    irregular: float = chance(
        "Irregular", "Windows are missing, small or out of line here and there"
    )
    domestic: float = chance(
        "Domestic",
        "A detached building has windows of several sizes, garden doors and back porches",
    )
    shutters: float = chance("Shutters", "The windows have shutters")
    flowers: float = chance("Window Boxes", "Some windows have flowers")
    shops: float = chance("Shops", "The ground floor has shops where it stands on a street")
    awnings: float = number(0.4, "Awnings", "The share of shops with an awning", 0.0, 1.0)
    blade_signs: float = chance("Blade Signs", "Tall signs stand out from the wall over the shops")
    garage: float = chance("Garage", "A house has a garage door")
    air_conditioners: float = chance("Air Conditioners", "Some windows have an air conditioner")
    washing: float = chance("Washing", "Washing and sun blinds hang at some windows of homes")
    downpipes: float = chance("Downpipes", "Rainwater pipes run down the walls", 0.8)
