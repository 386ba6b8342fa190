"""Plans measure like the real places that their types are named after."""

import subprocess
import sys

import numpy as np
import pytest
import scenes
from designs import design, disc

from core.io.export import geojson
from core.model.city import BuildingType
from core.model.place_types import HOME_AREA
from core.pipeline import solve

# The kind of real place, and the lightest and heaviest paint that suit each type.
KINDS = {
    "REGIONAL_CENTER": ("grid", 0.45, 0.9),
    "OLD_TOWN": ("old-town", 0.45, 0.8),
    "RESIDENTIAL_LOW": ("suburb", 0.18, 0.42),
    "HILLSIDE": ("hillside", 0.2, 0.55),
}


def test_a_crowded_suburb_keeps_to_two_floors_and_houses_everyone():
    settings = {"place_type": "RESIDENTIAL_LOW"}
    city = solve(design(size=1600, settings=settings, population=disc(0, 0, 450, 0.34)))
    built = city.fabric.buildings
    houses = built.only(built.type == BuildingType.HOUSE)
    assert (houses.floor_area > 0.75 * HOME_AREA * houses.residents).all()
    assert (houses.floors > 2).mean() < 0.1 and city.report.unplaced_population == 0


@scenes.needs_shared
@pytest.mark.parametrize(
    "seed", [pytest.param(n, marks=() if n == 2 else pytest.mark.thorough) for n in range(5)]
)
@pytest.mark.parametrize(
    "name",
    [
        pytest.param(n, marks=[pytest.mark.thorough] * (n in ("OLD_TOWN", "REGIONAL_CENTER")))
        for n in KINDS
    ],
)
def test_a_painted_disc_measures_like_its_real_place(tmp_path, name, seed):
    like, light, heavy = KINDS[name]
    slope = (0.2 + 0.05 * (seed % 2)) * (name == "HILLSIDE")
    paint = disc(0, 0, 1300, np.linspace(light, heavy, 5)[seed], 30)
    geojson.write(
        solve(
            design(
                lambda x, y: slope * y,
                4000,
                settings={"seed": seed, "place_type": name},
                population=paint,
            )
        ),
        tmp_path,
    )
    command = [
        sys.executable,
        "-B",
        scenes.SHARED / "tools/check_plan.py",
        tmp_path,
        "--like",
        like,
    ]
    done = subprocess.run(command, capture_output=True, text=True)
    print(done.stdout)
    assert done.returncode == 0, done.stdout + done.stderr
