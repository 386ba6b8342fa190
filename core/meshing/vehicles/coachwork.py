"""Builds a body from its Shape: the shell, the greenhouse, the cabin and all that is on them."""

from functools import cache

from . import cabin, finishes, trim, wheels
from .fittings import FITTINGS
from .fleet import Role, Vehicle
from .greenhouse import Greenhouse
from .patches import Patch
from .shape import Era, Shape
from .shell import Shell

_HALF_TREADS = {Era.EARLY: 0.15, Era.MID_CENTURY: 0.26, Era.TODAY: 0.31}  # in radii


@cache
def shell_of(vehicle: Vehicle, shape: Shape, near: bool) -> Shell:
    """Returns the shell of a body, in full if `near`, and otherwise with few faces."""
    return Shell(vehicle, shape, near)


def parts(shell: Shell) -> list[Patch]:
    """Returns a shell with its greenhouse, and all that is on them and in them but people."""
    shape, near, upper = shell.shape, shell.near, Greenhouse(shell)
    # A decal in layer 0 stands for several finer ones, which only the near model has.
    decals = [each for each in shape.decals if (each.layer > 0 if near else each.far)]
    found = [*shell.skin(), *upper.skin(), *map(shell.decal, decals)]
    for name in shape.extras:
        found += FITTINGS[name](shell, upper)
    if shape.era == Era.MID_CENTURY:
        found += trim.bumpers(shell)
    if near:
        found += [*trim.shut_lines(shell), *cabin.interior(shell, upper)]
    if near and shape.plates:
        found += [*trim.plates(shell), *trim.mirrors(shell, upper), trim.wipers(upper)]
    return found


def wheel(vehicle: Vehicle, shape: Shape, near: bool) -> list[Patch]:
    """Returns a wheel of unit radius that suits a body."""
    half = _HALF_TREADS[shape.era]
    if not near:
        early = shape.era == Era.EARLY
        return wheels.hoop(finishes.TYRE) if early else wheels.plain(half, finishes.GREY)
    if shape.era == Era.EARLY:
        return wheels.spoked(half, 0.76, finishes.TYRE, finishes.CANVAS)
    if shape.spokes:
        return wheels.alloy(shape.spokes)
    if shape.era == Era.TODAY:
        return wheels.disc(half, finishes.ALLOY, finishes.STEEL)
    wall = finishes.PLATE if vehicle.role in (Role.CAR, Role.TAXI) else finishes.TYRE
    return wheels.disc(half, finishes.MAROON, finishes.CHROME, wall)
