"""Makes the meshes of all the built-in props."""

from functools import cache

import numpy as np

from ...model.motion import FLAGS
from ...model.tiles import Tile, proxies_of
from .. import faces
from ..vehicles import fleet
from ..vehicles import models as vehicle_models
from . import (
    boats,
    fence_models,
    flags,
    furniture,
    garden_models,
    harbour_parts,
    lamps,
    poles,
    railway_parts,
    road_signs,
    shrub_models,
    trees,
)


def models(year: int) -> dict[str, tuple[Tile, ...]]:
    """Returns the meshes of each kind of prop, in the order in which its instances number them."""
    on_roads = [each for each in fleet.of_year(year) if each.role in fleet.ON_ROADS]
    cars = tuple(map(vehicle_models.parked, on_roads))
    return _of_any_year() | {
        "parked": cars,
        proxies_of("parked"): tuple(map(vehicle_models.distant, on_roads)),
    }


@cache
def _of_any_year() -> dict[str, tuple[Tile, ...]]:
    kinds = {
        proxies_of("trees"): {
            f"{name.title()} Tree Proxy": trees.proxy(name) for name in trees.SPECIES
        },
        "lamps": {  # in the order of Lighting
            "Tall Lamp": lamps.tall(),
            "Lantern": lamps.lantern(),
            "Cresset": lamps.cresset(),
            "Arc Lamp": lamps.arc(),
            "Globe Lamp": lamps.globes(),
        },
        "poles": {
            part.name.replace("_", " ").title(): each for part, each in poles.models().items()
        },
        "signals": {
            sign.name.replace("_", " ").title(): each for sign, each in road_signs.models().items()
        },
        "railway": {
            f"Railway {part.name.replace('_', ' ').title()}": each
            for part, each in railway_parts.models().items()
        },
        "waterside": {
            f"Waterside {part.name.replace('_', ' ').title()}": each
            for part, each in (*harbour_parts.models().items(), *boats.models().items())
        },
        "garden": {f"Garden {name}": each.model() for name, each in garden_models.FEATURES.items()},
        "fences": {name: each.model() for name, each in fence_models.FENCES.items()},
        proxies_of("fences"): {
            f"{name} Proxy": fence_models.proxy(each) for name, each in fence_models.FENCES.items()
        },
        "pits": {"Tree Pit": furniture.tree_pit()},
        "furniture": furniture.models(),
    }
    for kind in shrub_models.KINDS:
        groups = shrub_models.named(kind).items()
        kinds[kind] = {name: shrub_models.model(name, each) for name, each in groups}
        kinds[proxies_of(kind)] = {
            f"{name} Proxy": shrub_models.proxy(name, each) for name, each in groups
        }
    made = {kind: tuple(_mesh(*item) for item in named.items()) for kind, named in kinds.items()}
    return made | {"trees": tuple(map(trees.mesh, trees.SPECIES)), FLAGS: flags.models()}


def _mesh(name: str, parts: list[faces.Faces]) -> Tile:
    return faces.pack(f"CityBrush {name}", "props", np.zeros(3), parts)
