"""Makes the walls of some buildings, and fits them with all that their facades describe."""

from ...records import concatenate
from .. import faces
from ..buildings.roofscape import Roofscape
from ..buildings.walls import SurveyedBuildings
from . import description, planes, wall_faces


def walls(built: SurveyedBuildings, roofs: Roofscape, *, rich: bool) -> list[faces.Faces]:
    """Returns the faces of all walls and gables."""
    gables, rows, triangles = planes.of_gables(built, *roofs.gables, glazed=rich)
    facades = description.plain(built, concatenate([planes.of_tiers(built, roofs.stack), gables]))
    parts, attributes = (
        wall_faces.whole(facades),
        description.attributes(built, facades, rich=False),
    )
    surface = built.styled.wall[facades.planes.row]
    return [
        wall_faces.make(facades, parts, surface, attributes),
        wall_faces.of_gables(built, rows, triangles, {}),
    ]
