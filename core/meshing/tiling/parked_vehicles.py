"""Keeps the parked vehicles to the city's own year, whose models are the only ones in the scene."""

from dataclasses import replace

import numpy as np

from ...model.tiles import Scatter
from ..look_map import LookMap
from ..vehicles import fleet


def of_the_year(scatters: dict[str, Scatter], chosen_in: int, city: LookMap) -> dict[str, Scatter]:
    """Returns scatters whose vehicles were chosen in some year, with those of a city's own.

    A locked view can have places for cars when the city has none, and those stay empty.
    """
    if "parked" not in scatters or len(city.years) == 1 or city.own_vehicles:
        return scatters
    parked, now = scatters["parked"], fleet.of_year(city.year)
    numbers = [
        now.index(each) if each in now else fleet.choose(city.year, [each.role], np.zeros(1))[0]
        for each in fleet.of_year(chosen_in)
    ]
    model = np.array([*numbers, -1], parked.model.dtype)[parked.model]
    return scatters | {"parked": replace(parked, model=model).only(model >= 0)}
