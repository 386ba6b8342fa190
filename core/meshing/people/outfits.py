"""Who is about in each period, and the cut of what they wear. Lengths are in metres."""

from bisect import bisect_right
from enum import Enum, auto
from typing import NamedTuple

from .parts import (
    BLACK_LEATHER,
    BROWN_LEATHER,
    FELT,
    LINEN,
    LOWER,
    SKIN,
    STRAW,
    UPPER,
    Stuff,
)

_PERIODS = (1800, 1925, 1970)  # the years in which dress changes


class Hair(Enum):
    """The ways in which hair is worn."""

    SHORT = auto()
    BOB = auto()
    LONG = auto()
    BUN = auto()


class Hat(Enum):
    """The shapes of hats."""

    CAP = auto()
    FEDORA = auto()
    BOWLER = auto()
    TOP_HAT = auto()
    BOATER = auto()
    WIDE = auto()
    TRICORNE = auto()
    BONNET = auto()


class Bag(Enum):
    """The things that people carry."""

    BACKPACK = auto()
    SHOULDER_BAG = auto()
    CASE = auto()
    BASKET = auto()
    CARRIER = auto()


class Hands(Enum):
    """What the hands do during a walk."""

    FREE = auto()
    POCKET = auto()  # the right one is in its pocket
    POCKETS = auto()
    PHONE = auto()  # the right one holds it, and the head is bowed over it
    CALL = auto()  # the right one holds it to the ear
    STRAP = auto()  # the right one holds the strap of a bag, or a lapel
    BEHIND = auto()  # they are clasped behind the back


class Outfit(NamedTuple):
    """One figure's build and clothes. Heights are those on the figure at rest."""

    is_woman: bool = False
    size: float = 1.02  # times the height of the skeleton
    stoutness: float = 0.0  # from 0 for slim to 1
    hem: float = 0.88  # the height at which the upper garment ends
    ease: float = 0.01  # how far it stands off the body
    cuff: float = 0.87  # the height at which its sleeves end
    shirt: Stuff | None = None  # what shows where it is open
    opening: float = 1.15  # the height down to which it is open
    has_tie: bool = False
    trousers: Stuff = LOWER
    turn_up: float = 0.06  # the height at which they end
    stockings: Stuff = SKIN  # what shows below them, or below a skirt
    skirt: tuple[float, float, Stuff] | None = None  # its hem's height, its radius there, its stuff
    has_apron: bool = False
    shoes: Stuff = BLACK_LEATHER
    hair: Hair = Hair.SHORT
    hat: tuple[Hat, Stuff] | None = None
    bag: Bag | None = None
    hands: Hands = Hands.FREE
    collar: Stuff | None = None  # a hood that is down, or a scarf


_MAN, _WOMAN = Outfit(), Outfit(is_woman=True, size=0.965, ease=0.004, hair=Hair.BUN)
_SUIT = _MAN._replace(hem=0.81, ease=0.011, shirt=LINEN, has_tie=True)
_GOWN = _WOMAN._replace(hem=1.04, stockings=FELT, skirt=(0.07, 0.32, LOWER))
_FROCK = _WOMAN._replace(hem=1.04, hair=Hair.BOB, skirt=(0.42, 0.25, UPPER))
_BREECHES = _MAN._replace(hem=0.56, ease=0.018, shirt=LINEN, turn_up=0.43, stockings=LINEN)
_TRAINERS, _JERSEY = Stuff(0.36, 0.36, 0.34), Stuff(0.2, 0.2, 0.2)
_SCARF = Stuff(0.12, 0.07, 0.05, lower=0.5)
_DARK_UPPER, _DARK_LOWER = Stuff(upper=0.35), Stuff(lower=0.5)
_man, _woman, _suit = _MAN._replace, _WOMAN._replace, _SUIT._replace
_gown, _frock, _breeches = _GOWN._replace, _FROCK._replace, _BREECHES._replace
_jacket = _MAN._replace(hem=0.84, ease=0.024, opening=0.5)._replace
_anorak = _WOMAN._replace(size=0.975, hem=0.82, ease=0.02, opening=0.5)._replace
_overcoat = _SUIT._replace(hem=0.64, ease=0.02, stoutness=0.3)._replace

# The figures before 1800, about 1900, in the middle of the 20th century, and today.
OUTFITS = (
    (
        _breeches(hat=(Hat.TRICORNE, FELT), hair=Hair.BOB, opening=0.5, hands=Hands.STRAP),
        _gown(has_apron=True, hat=(Hat.BONNET, LINEN), cuff=1.05, bag=Bag.BASKET),
        _breeches(hem=0.76, hat=(Hat.WIDE, _DARK_LOWER), stockings=_DARK_UPPER, stoutness=0.4),
        _gown(skirt=(0.05, 0.38, UPPER), hat=(Hat.WIDE, STRAW), shirt=LINEN, cuff=1.05),
        _breeches(hat=(Hat.TRICORNE, FELT), stoutness=1, size=0.99, hands=Hands.BEHIND),
        _gown(has_apron=True, hat=(Hat.BONNET, LINEN), stoutness=0.8, size=0.95, shirt=LINEN),
        _breeches(hem=0.7, shirt=None, stockings=LOWER, shoes=BROWN_LEATHER, hair=Hair.BOB),
        _gown(hem=0.72, ease=0.02, hat=(Hat.BONNET, UPPER), stoutness=0.3),
    ),
    (
        _suit(hat=(Hat.BOWLER, FELT), trousers=UPPER, opening=1.26, hands=Hands.STRAP),
        _gown(hat=(Hat.WIDE, _DARK_LOWER), skirt=(0.06, 0.31, UPPER)),
        _suit(hem=0.52, hat=(Hat.TOP_HAT, FELT), stoutness=0.8, hands=Hands.BEHIND),
        _gown(hat=(Hat.BOATER, STRAW), shirt=LINEN, opening=1.0),
        _suit(hat=(Hat.CAP, _DARK_LOWER), has_tie=False, size=0.99, hands=Hands.POCKETS),
        _gown(has_apron=True, stoutness=0.8, size=0.95, bag=Bag.BASKET),
        _suit(hat=(Hat.BOATER, STRAW), stoutness=0.2, size=1.03, hands=Hands.POCKET),
        _gown(hem=0.7, ease=0.012, hat=(Hat.WIDE, FELT), stoutness=0.3),
    ),
    (
        _suit(hat=(Hat.FEDORA, _DARK_LOWER), trousers=UPPER, bag=Bag.CASE),
        _frock(cuff=1.22, shirt=SKIN, opening=1.36),
        _overcoat(hem=0.52, hat=(Hat.FEDORA, _DARK_UPPER), opening=1.26, hands=Hands.POCKETS),
        _frock(hem=0.5, ease=0.016, skirt=(0.42, 0.19, LOWER), hat=(Hat.BOWLER, _DARK_UPPER)),
        _suit(shoes=BROWN_LEATHER, size=1.03, hands=Hands.POCKET),
        _frock(hem=0.86, skirt=(0.42, 0.18, LOWER), shirt=LINEN, bag=Bag.SHOULDER_BAG),
        _man(hat=(Hat.CAP, _DARK_LOWER), shirt=LINEN, stoutness=0.8, size=0.99, hands=Hands.BEHIND),
        _frock(skirt=(0.38, 0.24, LOWER), stoutness=0.8, hair=Hair.BUN, bag=Bag.BASKET),
    ),
    (
        _jacket(shirt=_JERSEY, shoes=_TRAINERS, bag=Bag.BACKPACK, hands=Hands.POCKET),
        _anorak(hair=Hair.LONG, shoes=_TRAINERS, bag=Bag.SHOULDER_BAG, hands=Hands.STRAP),
        _suit(trousers=UPPER, has_tie=False, size=1.04, bag=Bag.CASE, hands=Hands.CALL),
        _anorak(hem=0.58, shirt=_JERSEY, hair=Hair.BOB, collar=_SCARF, hands=Hands.POCKETS),
        _man(cuff=1.2, shoes=BROWN_LEATHER, stoutness=0.25, hands=Hands.PHONE),
        _frock(skirt=(0.46, 0.23, LOWER), hem=0.96, cuff=1.24, hair=Hair.LONG, shoes=_TRAINERS),
        _jacket(stoutness=1, size=1.0, shirt=LINEN, hat=(Hat.CAP, _DARK_LOWER)),
        _anorak(stoutness=0.7, size=0.965, hem=0.74, collar=UPPER, bag=Bag.CARRIER),
    ),
)


def period(year: float) -> int:
    """Returns the row of `OUTFITS` that is worn in a year."""
    return bisect_right(_PERIODS, year)
