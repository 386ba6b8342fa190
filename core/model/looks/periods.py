"""What the streets of a look are like, from one year until the next period begins."""

from dataclasses import dataclass
from enum import IntEnum, auto

from .entries import YEARS, choice, number

UNLIMITED = 999  # floors, which stand for no limit on height


class Signage(IntEnum):
    """The kinds of shop sign."""

    HANGING = 0
    PAINTED = auto()
    LIT = auto()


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
