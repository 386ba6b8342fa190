"""What the mesh of people tells their shaders about its cloth and its faces."""

from enum import IntEnum, auto

TEXTILE = "cb_textile"  # the attribute that holds the Textile of a face
# A vertex's attribute with three numbers: the share of its colour that shade takes away; how much
# the cloth bunches there, from 0 to 1; and how it is dragged aslant, from -1 to 1.
FOLDS = "cb_folds"
# The v of the eyes, in metres. A face's u is the metres to either side of its nose, and no other
# skin has a v near this.
EYE_LEVEL = 1.616


class Textile(IntEnum):
    """The kinds of cloth. From SHIRT on, each person draws the colour from a range of its own."""

    PLAIN = 0
    DENIM = auto()
    NYLON = auto()
    QUILTED = auto()
    PATTERNED = auto()  # in stripes, checks or a print on most people, and plain on the others
    SHIRT = auto()
    SCARF = auto()
    LUGGAGE = auto()
    SHOPPING = auto()
    TRAINERS = auto()
