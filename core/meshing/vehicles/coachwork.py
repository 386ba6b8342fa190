"""Builds a body from its Shape: the shell, the greenhouse, the cabin and all that is on them."""

from . import cabin, finishes, trim, wheels
from .fittings import FITTINGS
from .fleet import Role, Vehicle
from .greenhouse import Greenhouse
from .patches import Patch
from .shape import Era, Shape
from .shell import Shell

_HALF_TREADS = {Era.EARLY: 0.15, Era.MID_CENTURY: 0.26, Era.TODAY: 0.31}  # in radii


class Coachwork:
    """The parts of one body, in full if `near`, and otherwise with few faces."""

    def __init__(self, vehicle: Vehicle, shape: Shape, near: bool) -> None:
        self.shell = shell = Shell(vehicle, shape, near)
        self.greenhouse = upper = Greenhouse(shell)
        # A decal in layer 0 stands for several finer ones, which only the near model has.
        decals = [d for d in shape.decals if (d.layer > 0 if near else d.far)]
        self.parts = [*shell.skin(), upper.skin(), *trim.plates(shell)[: None if near else 0]]
        self.parts += [shell.decal(d if d.layer else d._replace(layer=2)) for d in decals]
        for name in shape.extras:
            self.parts += FITTINGS[name](shell, upper)
        if shape.era == Era.MID_CENTURY and vehicle.wheels:
            self.parts += trim.bumpers(shell)
        if near:
            self.parts += [*trim.shut_lines(shell), *cabin.interior(shell, upper)]
        if near and vehicle.wheels:
            self.parts += [*trim.mirrors(shell, upper), trim.wipers(upper)]

    def controls(self, hand: int) -> list[Patch]:
        """Returns the steering wheel, on the left if `hand` is 1."""
        return cabin.controls(self.shell, hand)

    def driver(self, hand: int) -> list[Patch]:
        """Returns the driver, on the left if `hand` is 1."""
        return cabin.driver(self.shell, hand)


def wheel(vehicle: Vehicle, shape: Shape, near: bool) -> list[Patch]:
    """Returns a wheel of unit radius that suits a body."""
    half = _HALF_TREADS[shape.era]
    if not near:
        return wheels.plain(half, finishes.IRON if shape.era == Era.EARLY else finishes.GREY)
    if shape.era == Era.EARLY:
        return wheels.spoked(half, 0.76, finishes.TYRE, finishes.CANVAS)
    if shape.spokes:
        return wheels.alloy(shape.spokes)
    if shape.era == Era.TODAY:
        return wheels.disc(half, finishes.ALLOY, finishes.STEEL)
    wall = finishes.PLATE if vehicle.role in (Role.CAR, Role.TAXI) else finishes.TYRE
    return wheels.disc(half, finishes.MAROON, finishes.CHROME, wall)
