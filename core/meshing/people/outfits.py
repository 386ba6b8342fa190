"""Who is about in each period, and the cut of what they wear. Lengths are in metres."""

from bisect import bisect_right
from enum import Enum, auto
from typing import NamedTuple

from ...model.textiles import Textile
from .parts import (
    BLACK_LEATHER,
    BROWN_LEATHER,
    FELT,
    LINEN,
    LOWER,
    LUGGAGE,
    SCARF,
    SHIRT,
    SKIN,
    STRAW,
    TRAINERS,
    UPPER,
    Stuff,
)

_PERIODS = (1800, 1925, 1970)  # the years in which dress changes


class Hair(Enum):
    """The ways in which hair is worn."""

    CROPPED = auto()
    SHORT = auto()
    CURLY = auto()
    PONYTAIL = auto()
    BOB = auto()
    LONG = auto()
    BUN = auto()


class Hat(Enum):
    """The shapes of hats."""

    CAP = auto()
    BEANIE = auto()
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
    TOTE = auto()
    CASE = auto()
    BASKET = auto()
    CARRIER = auto()


class Collar(Enum):
    """What lies round the neck."""

    TURNED = auto()
    LAPELS = auto()
    HOOD = auto()  # which is down
    SCARF = auto()


class Dyes(Enum):
    """The ranges of colours in which garments are sold."""

    HOMESPUN = auto()
    HOMESPUN_BELOW = auto()
    SOMBRE = auto()
    MID_CENTURY = auto()
    TAILORED = auto()
    COATS = auto()
    JACKETS = auto()
    SHIRTS = auto()
    TROUSERS = auto()
    JEANS = auto()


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
    is_old: bool = False
    top: Stuff = UPPER  # what the upper garment is made of
    yoke: Stuff | None = None  # what its shoulders are made of, if that differs
    hem: float = 0.88  # the height at which it ends
    ease: float = 0.01  # how far it stands off the body
    is_gathered: bool = False  # whether its hem and its cuffs are drawn in
    cuff: float = 0.85  # the height at which its sleeves end
    collar: Collar | None = None
    shirt: Stuff | None = None  # what shows where it is open
    opening: float = 1.15  # the height down to which it is open
    has_tie: bool = False
    trousers: Stuff = LOWER
    leg: float = 0.066  # half their depth at the ankle
    turn_up: float = 0.05  # the height at which they end
    stockings: Stuff = SKIN  # what shows below them, or below a skirt
    skirt: tuple[float, float, Stuff] | None = None  # its hem's height, its radius there, its stuff
    has_apron: bool = False
    shoes: Stuff = BLACK_LEATHER
    boot: float = 0.0  # the height of their shafts, if they have any
    hair: Hair = Hair.SHORT
    has_beard: bool = False
    hat: tuple[Hat, Stuff] | None = None
    bag: Bag | None = None
    hands: Hands = Hands.FREE
    dyes: tuple[Dyes, Dyes] | None = None  # above and below the waist, if not those of the period


_MAN, _WOMAN = Outfit(), Outfit(is_woman=True, size=0.965, ease=0.004, hair=Hair.BUN, leg=0.042)
_SUIT = _MAN._replace(hem=0.8, ease=0.012, shirt=LINEN, has_tie=True, collar=Collar.LAPELS)
_GOWN = _WOMAN._replace(hem=1.04, stockings=FELT, skirt=(0.07, 0.32, LOWER))
_FROCK = _WOMAN._replace(hem=1.04, hair=Hair.BOB, skirt=(0.42, 0.25, UPPER))
_BREECHES = _MAN._replace(
    hem=0.56, ease=0.018, shirt=LINEN, turn_up=0.43, stockings=LINEN, leg=0.05
)
_DARK_UPPER, _DARK_LOWER = Stuff(upper=0.35), Stuff(lower=0.5)
_JEANS, _PRINT = (LOWER._replace(textile=each) for each in (Textile.DENIM, Textile.PATTERNED))
_DENIM, _NYLON, _QUILTED, _PATTERNED = (
    UPPER._replace(textile=each)
    for each in (Textile.DENIM, Textile.NYLON, Textile.QUILTED, Textile.PATTERNED)
)
_OPEN = 0.0  # the opening of a garment that is not done up at all
_man, _woman, _suit = _MAN._replace, _WOMAN._replace, _SUIT._replace
_gown, _frock, _breeches = _GOWN._replace, _FROCK._replace, _BREECHES._replace
_overcoat = _SUIT._replace(hem=0.64, ease=0.02, stoutness=0.3)._replace
_IN_JEANS = _MAN._replace(trousers=_JEANS, shoes=TRAINERS, dyes=(Dyes.JACKETS, Dyes.JEANS))
_casual = _IN_JEANS._replace

# The figures before 1800, about 1900, in the middle of the 20th century, and today.
OUTFITS = (
    (
        _breeches(hat=(Hat.TRICORNE, FELT), hair=Hair.BOB, opening=_OPEN, hands=Hands.STRAP),
        _gown(has_apron=True, hat=(Hat.BONNET, LINEN), cuff=1.05, bag=Bag.BASKET),
        _breeches(hem=0.76, hat=(Hat.WIDE, _DARK_LOWER), stockings=_DARK_UPPER, stoutness=0.4),
        _gown(skirt=(0.05, 0.38, UPPER), hat=(Hat.WIDE, STRAW), shirt=LINEN, cuff=1.05),
        _breeches(hat=(Hat.TRICORNE, FELT), stoutness=1, size=0.99, hands=Hands.BEHIND),
        _gown(has_apron=True, hat=(Hat.BONNET, LINEN), stoutness=0.8, size=0.95, shirt=LINEN),
        _breeches(hem=0.7, shirt=None, stockings=LOWER, shoes=BROWN_LEATHER, hair=Hair.BOB),
        _gown(hem=0.72, ease=0.02, hat=(Hat.BONNET, UPPER), stoutness=0.3),
        _breeches(hem=0.8, boot=0.42, has_beard=True, hat=(Hat.BEANIE, _DARK_UPPER), cuff=1.05),
        _gown(hem=0.86, ease=0.016, collar=Collar.HOOD, bag=Bag.BASKET),
        _breeches(opening=_OPEN, boot=0.42, hair=Hair.PONYTAIL, collar=Collar.TURNED),
        _gown(has_apron=True, is_old=True, collar=Collar.TURNED, stoutness=0.5),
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
        _overcoat(hat=(Hat.BOWLER, FELT), has_beard=True, is_old=True, bag=Bag.CASE),
        _gown(hem=0.86, ease=0.014, collar=Collar.LAPELS, shirt=LINEN, hands=Hands.STRAP),
        _suit(hat=(Hat.CAP, _DARK_UPPER), has_tie=False, opening=_OPEN, has_beard=True),
        _gown(hat=(Hat.BONNET, FELT), hem=0.8, ease=0.02, stoutness=0.5),
    ),
    (
        _suit(hat=(Hat.FEDORA, _DARK_LOWER), trousers=UPPER, bag=Bag.CASE,
            dyes=(Dyes.TAILORED, Dyes.TAILORED)),
        _frock(cuff=1.22, shirt=SKIN, opening=1.36),
        _overcoat(hem=0.52, hat=(Hat.FEDORA, _DARK_UPPER), opening=1.26, hands=Hands.POCKETS),
        _frock(hem=0.5, ease=0.016, skirt=(0.42, 0.19, LOWER), hat=(Hat.BOWLER, _DARK_UPPER)),
        _suit(shoes=BROWN_LEATHER, size=1.03, hands=Hands.POCKET),
        _frock(hem=0.86, skirt=(0.42, 0.18, LOWER), shirt=LINEN, bag=Bag.SHOULDER_BAG),
        _man(hat=(Hat.CAP, _DARK_LOWER), shirt=LINEN, stoutness=0.8, size=0.99, hands=Hands.BEHIND),
        _frock(skirt=(0.38, 0.24, LOWER), stoutness=0.8, hair=Hair.BUN, bag=Bag.BASKET),
        _man(hem=0.94, ease=0.02, is_gathered=True, collar=Collar.TURNED, leg=0.075),
        _frock(top=_PATTERNED, skirt=(0.4, 0.28, _PATTERNED), cuff=1.05, hair=Hair.CURLY),
        _overcoat(hem=0.55, opening=_OPEN, is_old=True, leg=0.075),
        _frock(hem=0.55, ease=0.018, skirt=(0.42, 0.19, LOWER), collar=Collar.SCARF),
    ),
    (
        _casual(top=_NYLON, hem=0.86, ease=0.024, shirt=SHIRT, opening=_OPEN, collar=Collar.HOOD,
            bag=Bag.BACKPACK),
        _woman(size=0.975, hem=0.56, ease=0.018, shirt=SHIRT, opening=_OPEN, collar=Collar.LAPELS,
            trousers=_JEANS, boot=0.2, hair=Hair.LONG, bag=Bag.TOTE, hands=Hands.STRAP,
            dyes=(Dyes.COATS, Dyes.JEANS)),
        _suit(trousers=UPPER, has_tie=False, opening=_OPEN, size=1.04, leg=0.06, hands=Hands.CALL,
            shoes=BROWN_LEATHER, dyes=(Dyes.TAILORED, Dyes.TROUSERS)),
        _woman(top=_QUILTED, hem=0.86, ease=0.03, is_gathered=True, collar=Collar.HOOD,
            trousers=_JEANS, turn_up=0.11, shoes=TRAINERS, hair=Hair.PONYTAIL, hands=Hands.POCKETS,
            dyes=(Dyes.JACKETS, Dyes.JEANS)),
        _man(top=_PATTERNED, hem=0.85, ease=0.012, cuff=1.04, shirt=SHIRT, opening=_OPEN,
            collar=Collar.TURNED, shoes=BROWN_LEATHER, stoutness=0.25, has_beard=True,
            bag=Bag.SHOULDER_BAG, hands=Hands.PHONE, dyes=(Dyes.SHIRTS, Dyes.TROUSERS)),
        _frock(top=_DENIM, hem=0.98, ease=0.014, shirt=SHIRT, opening=_OPEN, collar=Collar.TURNED,
            skirt=(0.34, 0.22, _PRINT), hair=Hair.LONG, shoes=TRAINERS, bag=Bag.SHOULDER_BAG,
            dyes=(Dyes.JEANS, Dyes.JACKETS)),
        _man(top=_NYLON, yoke=_NYLON.times(0.45), hem=0.82, ease=0.022, stoutness=0.9, size=1.0,
            is_old=True, shirt=SHIRT, opening=1.28, collar=Collar.TURNED, leg=0.072,
            hat=(Hat.CAP, LUGGAGE), hands=Hands.POCKET),
        _woman(hem=0.7, ease=0.02, stoutness=0.7, size=0.965, is_old=True, hair=Hair.CURLY,
            leg=0.062, collar=Collar.SCARF, bag=Bag.CARRIER, dyes=(Dyes.COATS, Dyes.TROUSERS)),
        _casual(hem=0.89, ease=0.026, is_gathered=True, collar=Collar.HOOD, leg=0.074,
            hat=(Hat.BEANIE, SCARF), hands=Hands.POCKETS),
        _woman(top=_PATTERNED, hem=0.95, ease=0.016, is_gathered=True, cuff=0.97, leg=0.085,
            turn_up=0.09, shoes=TRAINERS, bag=Bag.BACKPACK, hands=Hands.PHONE,
            dyes=(Dyes.SHIRTS, Dyes.TROUSERS)),
        _overcoat(hem=0.66, has_tie=False, shirt=SHIRT, opening=_OPEN, collar=Collar.SCARF,
            stoutness=0.15, leg=0.058, hair=Hair.CURLY, size=1.025, hands=Hands.POCKET,
            dyes=(Dyes.COATS, Dyes.TROUSERS)),
        _casual(hem=0.92, ease=0.022, is_gathered=True, shirt=SHIRT, opening=_OPEN, stoutness=0.4,
            collar=Collar.TURNED, hair=Hair.CROPPED, leg=0.062),
    ),
)  # fmt: skip
# The dyes above and below the waist in each period, for an outfit that names none.
USUAL_DYES = (
    (Dyes.HOMESPUN, Dyes.HOMESPUN_BELOW),
    (Dyes.SOMBRE, Dyes.SOMBRE),
    (Dyes.MID_CENTURY, Dyes.TAILORED),
    (Dyes.JACKETS, Dyes.TROUSERS),
)
FIGURES = len(OUTFITS[0])  # in every period


def period(year: float) -> int:
    """Returns the row of `OUTFITS` that is worn in a year."""
    return bisect_right(_PERIODS, year)
