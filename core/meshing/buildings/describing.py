"""Says how one building looks, so that its look can be given to others."""

from ...model.city import City
from ...model.design import Design
from ...model.notes import Appearing
from ...model.tiles import Surface
from ..look_map import LookMap
from ..restyling import style_number
from . import styling


def describe(design: Design, city: City, building: int) -> Appearing:
    """Returns the look of the building with an id, under all of the artist's notes."""
    looks, buildings = LookMap.of_city(design, city), city.fabric.buildings
    own = styling.style(buildings.only(buildings.id == building), looks)
    styles = looks.every[own.look[0]].styles
    return Appearing(
        look=next((name for name, row in looks.rows.items() if row == own.look[0]), ""),
        style=next(name for name in styles if style_number(name) == own.name[0]),
        surface=Surface(own.wall[0]).name,
        color=tuple(own.tint[0].tolist()),
        roof_surface=Surface(own.roof.surface[0]).name,
        roof_color=tuple(own.roof.tint[0].tolist()),
        wear=float(own.wear[0]),
        twin=int(own.dice[0]),
    )
