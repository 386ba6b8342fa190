"""Says where a grid lies, in a form that can be passed to a kernel."""

from typing import NamedTuple


class GridFrame(NamedTuple):
    """Holds a grid's south-west corner and the side of its square cells, all in metres."""

    x: float
    y: float
    cell: float
