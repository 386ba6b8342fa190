"""What the streets of a look are like, from one year until the next period begins."""

from dataclasses import dataclass
from enum import IntEnum, auto

from .entries import YEARS, choice, number


class Signage(IntEnum):
    """The kinds of shop sign."""

    HANGING = 0
    PAINTED = auto()
    LIT = auto()


@dataclass(frozen=True)
class Period:
    """The streets of one look in a span of years."""

    start: int = number(YEARS[0], "From", "The year in which this period begins", *YEARS)
    signs: str = choice(Signage.LIT, "Signs", "Emblems that hang, painted boards, or lit letters")
