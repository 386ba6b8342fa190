"""The things of the city that the artist has selected, and the notes that the panel gives them.

The selection is not saved and is no undo step, so a change and its city are one step together.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import bpy

from ..core.errors import CityError
from ..core.model.city import City
from ..scene import terrain
from ..scene.notes import book
from ..scene.notes.book import Values
from ..scene.notes.things import Thing
from ..scene.read import placed_city
from ..scene.wrappers import viewports
from . import live


@dataclass
class Selection:
    """What is selected and what is under the mouse. The last of the selected is the active one."""

    things: list[Thing] = field(default_factory=list)
    hovered: Thing | None = None
    problem: str = ""  # why the last change could not be made

    def of_kind(self, *kinds: str) -> list[Thing]:
        """Returns the selected things of some kinds."""
        return [thing for thing in self.things if thing.kind in kinds]

    def choose(self, thing: Thing | None, *, extend: bool) -> None:
        """Selects only a thing, or nothing. With `extend` it joins or leaves the selection."""
        others = [each for each in self.things if each != thing] if extend else []
        leaves = thing is None or (extend and thing in self.things)
        self.things, self.problem = others if leaves or thing is None else [*others, thing], ""


selection = Selection()


def reset() -> None:
    """Forgets the selection, as when another file is opened."""
    vars(selection).update(vars(Selection()))


def city_of(scene: bpy.types.Scene) -> City | None:
    """Returns the current terrain's city where it stands now, or None if it has none to read."""
    try:
        return (ground := terrain.current(scene)) and placed_city.load(scene, ground)
    except CityError:  # which Generate reports
        return None


def note(
    context: bpy.types.Context, kinds: tuple[str, ...], values: Callable[[City, Thing], Values]
) -> None:
    """Gives each selected thing of some kinds a note, and asks for the city to follow.

    If any cannot have it, none gets it, and the selection's `problem` says why.
    """
    ground, selection.problem = terrain.require(context.scene), ""
    try:
        city = placed_city.require(context.scene, ground)
        for thing, own in [(each, values(city, each)) for each in selection.of_kind(*kinds)]:
            book.write(context.scene, ground, city, thing, own)
        live.request()
    except CityError as error:
        selection.problem = str(error)
    viewports.redraw(context)
