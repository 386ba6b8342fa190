"""Draws the Select tool's icon, in the form in which Blender's toolbar reads one."""

import logging

from ..scene.processes import user_folder

_GREY, _ORANGE, _WHITE = (150, 150, 150, 255), (255, 160, 60, 255), (235, 235, 235, 255)
_BUILDINGS = ((25, 60, 80, 165, _GREY), (88, 60, 153, 230, _ORANGE), (161, 140, 216, 190, _GREY))
_POINTER = (
    ((165, 135), (165, 35), (240, 65)),
    ((185, 60), (208, 10), (225, 18)),
    ((185, 60), (225, 18), (202, 68)),
)
_FALLBACK = "ops.generic.select"


def write() -> str:
    """Writes the icon into the user folder, and returns what a tool's `bl_icon` must be."""
    triangles: list[tuple[tuple[tuple[int, int], ...], tuple[int, ...]]] = []
    for left, bottom, right, top, colour in _BUILDINGS:
        a, b, c, d = (left, bottom), (right, bottom), (right, top), (left, top)
        triangles += [((a, b, c), colour), ((a, c, d), colour)]
    triangles += [(corners, _WHITE) for corners in _POINTER]
    places = bytes(number for corners, _ in triangles for corner in corners for number in corner)
    colours = bytes(number for _, colour in triangles for number in 3 * colour)
    path = user_folder.path() / "select-tool.dat"
    try:
        path.write_bytes(b"VCO\0" + bytes((255, 255, 0, 0)) + places + colours)
    except OSError as error:
        logging.getLogger("citybrush").warning("The tool has no icon of its own: %s", error)
        return _FALLBACK
    return str(path.with_suffix(""))
