"""A look, and the styles and trades that it holds."""

from dataclasses import dataclass
from enum import IntEnum, auto

from .cross_sections import CrossSection
from .entries import YEARS, Form, choice, entry, number, reference
from .facade_rules import FacadeRule
from .periods import Period
from .roof_rules import RoofRule

BUILDING_TYPES = ("HOUSE", "APARTMENTS", "COMMERCIAL", "INDUSTRIAL", "INSTITUTIONAL")
WALLS = ("BRICK", "RENDER", "PANEL", "STONE", "RUBBLE", "METAL", "SIDING", "CURTAIN_WALL")
TREES = ("ROUND", "BROAD", "SLENDER", "CONIFER", "PINE", "CYPRESS", "PALM")
BOUNDARIES = ("HEDGE", "SIDING", "RETAINING_WALL", "BRICK", "RENDER", "CONCRETE")


class Standing(IntEnum):
    """Whether a style suits buildings that share walls, those that stand free, or both."""

    ANY = 0
    ATTACHED = auto()
    FREE = auto()


class Tradition(IntEnum):
    """How a part of the world builds its churches, castles and other monuments."""

    NORTHERN = 0
    SOUTHERN = auto()
    AMERICAN = auto()
    EASTERN = auto()


@dataclass(frozen=True)
class Style:
    """One style of building: which buildings may have it, and what they are then made of."""

    enabled: bool = entry(Form.SWITCH, True, "Enabled", "Whether any building gets this style")
    weight: float = number(
        1.0, "Weight", "How often it is chosen, against others that suit", 0, 1000
    )
    years: tuple[int, int] = number(YEARS, "Years", "When buildings were built so", *YEARS)
    types: tuple[str, ...] = entry(
        Form.CHOICES, BUILDING_TYPES[:3], "Types", "The buildings it suits", choices=BUILDING_TYPES
    )
    floors: tuple[int, int] = number((1, 999), "Floors", "The heights that it suits", 1, 999)
    standing: str = choice(Standing.ANY, "Standing", "Whether it suits terraces or free buildings")
    area: float = number(0.0, "Least Area", "The smallest footprint that it suits, in m²", 0, 1e5)
    walls: tuple[str, ...] = entry(
        Form.FINISHES,
        ("RENDER pale render",),
        "Walls",
        "The materials to choose among, each a surface and a palette",
        choices=WALLS,
    )
    facing: tuple[str, ...] = entry(
        Form.FINISHES,
        ("BRICK red brick",),
        "Facing",
        "The second materials to choose among, where the facade rule has a facing",
        choices=WALLS,
    )
    trim: str = reference("palettes", "pale stone", "Trim", "The palette of sills and cornices")
    joinery: str = reference("palettes", "white joinery", "Joinery", "The palette of window frames")
    accent: str = reference("palettes", "dark paint", "Accent", "The palette of doors and shutters")
    shopfronts: str = reference("palettes", "shop paint", "Shopfronts", "The palette of its shops")
    use_kit: bool = entry(Form.SWITCH, True, "Use Kit", "Whether your facade kit fills its walls")
    facade: str = reference("facades", "plain", "Facade", "The rule for its walls")
    roof: str = reference("roofs", "flat", "Roof", "The rule for its roof")


@dataclass(frozen=True)
class Trade:
    """One kind of shop, and what its signs say."""

    years: tuple[int, int] = number(YEARS, "Years", "When there are such shops", *YEARS)
    names: tuple[str, ...] = entry(
        Form.WORDS, ("*",), "Names", "What its signs say. A * stands for one of the look's surnames"
    )
    taglines: tuple[str, ...] = entry(
        Form.WORDS, ("*",), "Taglines", "The smaller line under its name, and on its windows"
    )
    stocked: bool = entry(Form.SWITCH, True, "Stocked", "It has shelves of goods, and not tables")
    outdoors: str = entry(
        Form.CHOICE,
        "NOTHING",
        "Outdoors",
        "What stands in front of it",
        choices=("NOTHING", "CRATES", "TABLES", "BOARD"),
    )


@dataclass(frozen=True, eq=False)
class Look:
    """The buildings, streets and trees that belong together in one part of the world."""

    label: str = entry(Form.TEXT, "Look", "Name", "What the panel calls this look")
    description: str = entry(Form.TEXT, "", "Description", "The look's tooltip")
    history: int = number(
        200, "History", "How many years older the centre is than the edge", 0, 1000
    )
    tradition: str = choice(
        Tradition.NORTHERN, "Tradition", "How churches, castles and other monuments are built"
    )
    centre_line: str = entry(Form.COLOUR, "dcdcd6", "Centre Line", "The paint down a road's middle")
    cycle_lane: str = entry(Form.COLOUR, "8a4c40", "Cycle Lane", "The colour of cycle lanes")
    minor_sign: str = entry(
        Form.CHOICE,
        "GIVE_WAY",
        "Junction Sign",
        "What a minor road has where it meets a major one",
        choices=("GIVE_WAY", "STOP"),
    )
    grass: str = entry(Form.COLOUR, "52633a", "Grass", "The colour of lawns")
    dryness: float = number(
        0.15, "Dryness", "How far summer parches the open country, from green to straw", 0, 1
    )
    boundary: str = entry(
        Form.CHOICE, "HEDGE", "Boundary", "What encloses gardens", choices=BOUNDARIES
    )
    boundary_colour: str = entry(Form.COLOUR, "3c5229", "Boundary Colour", "The colour of that")
    boundary_height: float = number(1.5, "Boundary Height", "Its height in metres", 0.2, 4.0)
    boundary_thickness: float = number(0.8, "Boundary Thickness", "In metres", 0.02, 2.0)
    front_boundary: float = number(0.5, "Front Boundary", "The share along the street too", 0, 1)
    trees: dict[str, float] = entry(
        Form.WEIGHTS, {"ROUND": 1.0}, "Trees", "The species of gardens and woods", choices=TREES
    )
    street_trees: tuple[str, ...] = entry(
        Form.CHOICES, ("ROUND",), "Street Trees", "The species, commonest first", choices=TREES
    )
    surnames: tuple[str, ...] = entry(
        Form.WORDS, ("Marlow",), "Surnames", "The names in shop signs"
    )
    palettes: dict[str, str] = entry(Form.SECTION, {}, "Palettes", "Sets of colours", kind=None)
    facades: dict[str, FacadeRule] = entry(
        Form.SECTION, {}, "Facades", "The rules for walls", kind=FacadeRule
    )
    roofs: dict[str, RoofRule] = entry(
        Form.SECTION, {}, "Roofs", "The rules for roofs", kind=RoofRule
    )
    styles: dict[str, Style] = entry(
        Form.SECTION, {}, "Styles", "The kinds of building", kind=Style
    )
    trades: dict[str, Trade] = entry(Form.SECTION, {}, "Trades", "The kinds of shop", kind=Trade)
    periods: dict[str, Period] = entry(
        Form.SECTION, {}, "Periods", "The streets through the years", kind=Period
    )
    cross_sections: dict[str, CrossSection] = entry(
        Form.SECTION, {}, "Cross-Sections", "The lanes of its roads", kind=CrossSection
    )

    def period(self, year: int) -> Period:
        """Returns the period that a year lies in. Before the first one, that is the first."""
        ordered = sorted(self.periods.values(), key=lambda each: each.start) or [Period()]
        return next((each for each in reversed(ordered) if each.start <= year), ordered[0])
