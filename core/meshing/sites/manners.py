"""Chooses the architecture and the materials of a civic monument, by tradition and year."""

from dataclasses import dataclass, replace
from enum import IntEnum, auto

from ...model.looks.look import Tradition
from ...model.sites import SiteKind
from ...model.tiles import Surface
from ..modules.modelling import Coat
from .arches import Arch
from .setting import Setting

# The years from which each of these is built.
_GOTHIC, _RENAISSANCE, _BAROQUE, _COLONIAL, _GOTHIC_REVIVAL = 1180, 1450, 1600, 1650, 1830
_COPPER_ROOFS = 1500
VERDIGRIS = Coat(Surface.METAL_ROOF, (0.13, 0.25, 0.2))
LEAD = Coat(Surface.METAL_ROOF, (0.11, 0.12, 0.135))
GILT = Coat(Surface.JOINERY, (0.6, 0.38, 0.08))
_OAK, _CYPRESS_WOOD, _VERMILION = (0.075, 0.038, 0.02), (0.15, 0.09, 0.05), (0.23, 0.042, 0.024)


class Order(IntEnum):
    """A way of shaping walls and openings."""

    ROMANESQUE = 0
    GOTHIC = auto()
    CLASSICAL = auto()
    TEMPLE = auto()


class Cap(IntEnum):
    """What a tower ends in."""

    SPIRE = 0
    PINNACLES = auto()
    PYRAMID = auto()
    ONION = auto()
    CUPOLA = auto()
    STEEPLE = auto()


@dataclass(frozen=True)
class Manner:
    """How one monument is built."""

    order: Order
    cap: Cap
    wall: Coat
    trim: Coat
    roof: Coat
    spire: Coat  # covers spires and domes
    pitch: float  # of the main roofs, as rise over run
    paint: tuple[float, float, float] = _OAK
    domed: bool = False  # whether a dome stands over the crossing
    one_roof: bool = False  # whether the nave and the aisles share a roof, without a clerestory

    @property
    def arch(self) -> Arch:
        """The shape of the heads of its openings."""
        return {Order.GOTHIC: Arch.POINTED, Order.TEMPLE: Arch.FLAT}.get(self.order, Arch.ROUND)


def coat(setting: Setting, surface: Surface, palette: str, purpose: str) -> Coat:
    """Returns a surface in one of the colours of a palette."""
    red, green, blue = setting.colour(palette, purpose).tolist()
    return Coat(surface, (red, green, blue))


def _northern(setting: Setting) -> Manner:
    dice, year, parish = setting.dice, setting.year, setting.kind == SiteKind.CHURCH
    great = setting.kind == SiteKind.CATHEDRAL
    surface, palette = dice.pick(
        "stone",
        [(Surface.STONE, "limestone")] * 2
        + [(Surface.STONE, "sandstone"), (Surface.BRICK, "red brick")],
    )
    wall = coat(setting, surface, palette, "wall").shaded(0.9 if surface == Surface.BRICK else 0.66)
    trim = Coat(Surface.TRIM, wall.tint).shaded(1.08)
    if surface == Surface.BRICK:
        trim = coat(setting, Surface.TRIM, "limestone", "trim").shaded(0.75)
    slate = coat(setting, Surface.SLATE, "slates", "roof")
    tiles = coat(setting, Surface.TILES, "old tiles", "roof")
    metal = VERDIGRIS if year >= _COPPER_ROOFS else LEAD
    roof = dice.pick("roofing", (slate, metal, LEAD) if great else (slate, tiles))
    spire = dice.pick("spire", (slate, metal, wall if surface == Surface.STONE else metal))
    one_roof = parish and dice.chance("one roof", 0.35)
    if parish and year >= _BAROQUE and dice.chance("baroque", 0.22):
        wall = coat(setting, Surface.RENDER, "pastel render", "wall")
        trim = coat(setting, Surface.TRIM, "white trim", "trim")
        return Manner(Order.CLASSICAL, Cap.ONION, wall, trim, tiles, metal, 1.0, one_roof=one_roof)
    if year >= _GOTHIC and (great or dice.chance("gothic", 0.8)):
        cap = Cap.SPIRE if dice.chance("cap", 0.8) else Cap.PINNACLES
        return Manner(Order.GOTHIC, cap, wall, trim, roof, spire, 1.35, one_roof=one_roof)
    if parish:
        wall = coat(setting, Surface.RUBBLE, "rubble", "wall")
        trim = coat(setting, Surface.TRIM, "sandstone", "trim")
    return Manner(Order.ROMANESQUE, Cap.PYRAMID, wall, trim, roof, roof, 0.9)


def _southern(setting: Setting) -> Manner:
    dice = setting.dice
    roof = coat(setting, Surface.TILES, "terracotta", "roof")
    stone = coat(setting, Surface.STONE, "limestone", "wall")
    trim = coat(setting, Surface.TRIM, "pale stone", "trim").shaded(0.9)
    if setting.year < _RENAISSANCE or dice.chance("romanesque", 0.25):
        domed = setting.kind == SiteKind.CATHEDRAL
        return Manner(Order.ROMANESQUE, Cap.PYRAMID, stone, trim, roof, roof, 0.42, domed=domed)
    ochre = coat(setting, Surface.RENDER, "ochre render", "wall")
    wall = stone if dice.chance("stone", 0.35) else ochre
    cap = dice.pick("cap", (Cap.CUPOLA, Cap.CUPOLA, Cap.PYRAMID))
    dome = dice.pick("dome", (roof, roof, LEAD.shaded(1.6)))
    return Manner(Order.CLASSICAL, cap, wall, trim, roof, dome, 0.42, domed=True)


def _american(setting: Setting) -> Manner:
    dice, great = setting.dice, setting.kind == SiteKind.CATHEDRAL
    if setting.year < _COLONIAL:
        return _northern(setting)
    roof = coat(setting, Surface.SLATE, "shingles", "roof")
    if setting.year >= _GOTHIC_REVIVAL and (great or dice.chance("revival", 0.2)):
        palette = dice.pick("stone", ("granite", "brownstone", "pale stone"))
        wall = coat(setting, Surface.STONE, palette, "wall")
        wall = wall.shaded(0.8 if palette == "pale stone" else 1.3)
        trim = Coat(Surface.TRIM, wall.tint).shaded(1.2)
        spire = wall if great else roof
        return Manner(Order.GOTHIC, Cap.SPIRE, wall, trim, roof, spire, 1.2, one_roof=not great)
    white = coat(setting, Surface.TRIM, "white trim", "trim")
    wall = coat(setting, Surface.BRICK, "red brick", "wall")
    if setting.kind in (SiteKind.CHURCH, SiteKind.CEMETERY) and dice.chance("boards", 0.55):
        wall = Coat(Surface.SIDING, white.tint)
    hall = setting.kind == SiteKind.TOWN_HALL
    cap, spire = (Cap.CUPOLA, VERDIGRIS) if hall or great else (Cap.STEEPLE, white)
    return Manner(
        Order.CLASSICAL, cap, wall, white, roof, spire, 0.65, domed=great, one_roof=not great
    )


def _eastern(setting: Setting) -> Manner:
    wall = coat(setting, Surface.RENDER, "whitewash", "wall")
    roof = coat(setting, Surface.TILES, "kawara", "roof")
    timber = _VERMILION if setting.dice.chance("lacquer", 0.6) else _CYPRESS_WOOD
    trim = Coat(Surface.TRIM, timber)
    return Manner(Order.TEMPLE, Cap.PYRAMID, wall, trim, roof, roof, 0.7, timber)


def manner_of(setting: Setting) -> Manner:
    """Returns the manner in which the monument of a site is built."""
    choose = {
        Tradition.NORTHERN: _northern,
        Tradition.SOUTHERN: _southern,
        Tradition.AMERICAN: _american,
        Tradition.EASTERN: _eastern,
    }
    manner = choose[setting.tradition](setting)
    northern_hall = setting.kind == SiteKind.TOWN_HALL and setting.tradition == Tradition.NORTHERN
    if northern_hall and setting.year >= _BAROQUE:  # it must not be taken for a church
        cap = setting.dice.pick("belfry", (Cap.ONION, Cap.CUPOLA))
        return replace(manner, order=Order.CLASSICAL, cap=cap, spire=VERDIGRIS)
    return manner
