"""Names for the salts of the meshes' random draws, as in `uniform_by_id(ids, salt)`.

Two draws from one id are unrelated if their salts differ, so there is a class for each kind of id.
Changing a number changes how every existing city looks. A new draw takes an unused one.
"""

from enum import IntEnum, unique

INSTANCE_SALT = 99  # for `Scatter.draw`, on ids of every kind


@unique
class BuildingSalt(IntEnum):
    """Draws from a building's id, or from that id plus the number of one of its parts.

    `core.history` and `core.analysis` draw from these ids too, with 30 to 32 and 110 to 123. What
    a look decides is drawn by name instead, in `buildings.choices`.
    """

    SHADER_RANDOM = 0
    DRIVE_END = 40
    DOOR_BAY = 41
    FIRST_ARTIST_MODEL = 100  # each further model of the artist's takes the next number


@unique
class PlotSalt(IntEnum):
    """Draws from a plot's id, or from that id plus the number of one of its parking stalls."""

    PAVED = 1
    DRYNESS = 2
    BRIGHTNESS = 3
    FRONT_BOUNDARY = 5
    HEDGE = 6
    BOUNDARY_HEIGHT = 7
    BOUNDARY_BRIGHTNESS = 8
    CAR_PRESENT = 9
    CAR_FACING = 10
    CAR_MODEL = 11
    FEATURE = 12
    FEATURE_PLACE = 13
    FEATURE_PRESENT = 14
    BOUNDARY_SHADE = 15
    FENCE = 16
    FENCE_PAINTED = 17
    KEENNESS = 18
    CAR_PLACE = 19
    FEATURE_TURN = 20
    BINS_OUT = 21


@unique
class RoadSalt(IntEnum):
    """Draws from a road's id, which hold for the whole road."""

    TREE_LINED = 2
    TREE_SPECIES = 3
    TREE_SIZE = 4
    CROSSED = 6
    BRIDGE_PAINT = 7
    BRIDGE_AGE = 8
    LAMP_COLOUR = 21


@unique
class StreetPropSalt(IntEnum):
    """Draws from the id of a place along a road. Street trees also use `TreeSalt`'s 3 and 4."""

    TREE_PRESENT = 5
    TREE_SIZE = 6
    PARKED_PRESENT = 7
    PARKED_SHIFT = 8
    VEHICLE_MODEL = 9
    FURNITURE_PRESENT = 13
    FURNITURE_MODEL = 15
    SPEED_LIMIT = 16
    PARKING_SIGN = 17
    STOP_PRESENT = 18
    STALL_PRESENT = 19
    SIGNAL_PHASE = 20  # from the id of a junction


@unique
class LifeSalt(IntEnum):
    """Draws from the id of something that moves. Its route takes the salts below 1,000."""

    PRESENT = 1000
    ROLE = 1001
    MODEL = 1002
    KEENNESS = 1003
    PICKUP = 1004
    PARTY = 1005
    DIRECTION = 1006
    SIDE = 1007
    SIZE = 1008
    POSE = 1009
    SHIFT = 1010
    BUILD = 1011


@unique
class TreeSalt(IntEnum):
    """Draws from the id of a place where a tree may stand."""

    JITTER_X = 1
    JITTER_Y = 2
    HEIGHT = 3
    TURN = 4
    PRESENT = 5
    SPECIES = 6
    IS_SHRUB = 7
    SIZE = 8
    STRAYS = 9


@unique
class ShoreSalt(IntEnum):
    """Draws from the id of a place on the water's edge."""

    PRESENT = 1
    MODEL = 2
    SIZE = 3
    TURN = 4
    SHIFT = 5


@unique
class PersonSalt(IntEnum):
    """Draws from a person's id for their looks, numbered apart from those that place people."""

    UPPER = 201
    UPPER_FADE = 202
    LOWER = 203
    LOWER_FADE = 204
    SKIN = 205
    HANDEDNESS = 206
