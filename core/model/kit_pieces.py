"""The pieces of an artist's modular kit, as far as the solver needs to know them."""

from dataclasses import dataclass

# The name, the label and the description of each part that a piece can be. New ones go last.
PARTS = (
    ("WALL", "Wall", "One bay of one floor, without an opening"),
    ("WINDOW", "Window", "One bay of one floor, with its window"),
    ("DOOR", "Door", "The bay of the entrance"),
    ("SHOPFRONT", "Shopfront", "A stretch of a ground floor with shops"),
    ("CORNER", "Corner", "One floor of an outside corner. Its origin stands on that corner"),
    ("CORNICE", "Cornice", "A stretch of the top of a wall"),
    ("BALCONY", "Balcony", "A balcony, with its origin on the wall at the level of its floor"),
)


@dataclass(frozen=True)
class KitPiece:
    """One piece of a kit. It faces -Y, and its origin is the middle of its bottom edge."""

    part: str  # the name of one of PARTS
    width: float  # m
    height: float  # m
