"""What the artist can say of a drawn road, besides its line and its class."""

import zlib

import numpy as np

from .road_classes import IS_FAST, PAVEMENT, RoadClass

NARROWEST, WIDEST = 2.5, 48.0  # m from kerb to kerb
REACH = WIDEST / 2 + PAVEMENT.max()  # m from the centre line of any road to its parcels, at most

# The settings of each drawn segment. All zeros leave everything to the road's class.
ROAD_SETTINGS = np.dtype(
    [
        ("width", "f4"),  # m from kerb to kerb
        ("one_way", "?"),  # traffic runs from the segment's first point to its second
        ("tram", "?"),
        ("section", "u2"),  # the `section_number` of its cross-section
    ]
)


def section_number(name: str) -> int:
    """Returns the number by which a road names a cross-section, or 0 for no name."""
    return 1 + zlib.crc32(name.casefold().encode()) % 0xFFFF if name else 0


def objections(
    road_class: RoadClass, width: float, *, one_way: bool, tram: bool, section: str
) -> list[str]:
    """Returns a sentence for each setting that cannot apply to a road. `width` is in metres."""
    if road_class == RoadClass.RAILWAY:
        sentence = "A railway always has two tracks. Clear its other settings."
        return [sentence] * bool(width or one_way or tram or section)
    cases = {
        f"Its width is kept between {NARROWEST:g} and {WIDEST:g} m.": (
            width and not NARROWEST <= width <= WIDEST
        ),
        "A highway or a ramp has no tram. Choose another class.": tram and IS_FAST[road_class],
        "A pedestrian street has no traffic to run one way. Choose another class.": (
            one_way and not tram and road_class == RoadClass.PEDESTRIAN
        ),
    }
    return [sentence for sentence, holds in cases.items() if holds]
