"""Work that is confined to an edit gives what work on the whole would, and stays confined."""

import numpy as np
import pytest
import shapely
from designs import both, design, disc, seeds

from core.blocks import simplifying
from core.geometry import keyed_random, shapes
from core.meshing.tiling import assembly
from core.model.appearance import Appearance, AppearanceSettings
from core.pipeline import solve
from core.progress import silent
from core.roads import refitting
from core.site.survey import survey


def extended(seed, relief, highway=None):
    """Returns a town on hills, its site, and the town after a stroke at its east end."""

    def land(x, y):
        return relief * keyed_random.noise(seed + 1, np.stack([x, y], axis=-1), 900)

    town = disc(-300, 0, 850, 0.4)
    before, after = (
        design(land, 2800, highway, {"seed": seed}, population=paint)
        for paint in (town, both(town, disc(600, 0, 120, 0.6)))
    )
    old = solve(before)
    site = survey(after, old)
    return old, site, solve(after, old, site=site)


@pytest.mark.parametrize("relief", [10, 90])
@pytest.mark.parametrize("seed", seeds(1, 5))
def test_heights_fitted_around_an_edit_are_those_of_a_whole_fit(seed, relief):
    old, site, new = extended(seed, relief)
    network = new.fabric.network
    found = refitting.around_changes(network, old.fabric.network, old.roads, site)
    assert relief > 10 or 0 < len(found.rows) < len(network.ends) / 4
    wanted = refitting.whole(network, site, old.roads).roads
    found, wanted = (each.only(np.argsort(each.id)) for each in (new.roads, wanted))
    for name in ("id", "bounds", "junctions", "road_class", "width", "bridge"):
        assert np.array_equal(getattr(found, name), getattr(wanted, name)), name
    assert np.abs(found.points - wanted.points).max() < 0.025


def test_all_heights_are_fitted_after_an_edit_beside_a_highway():
    old, site, new = extended(0, 10, [(760, -1300), (760, 1300)])
    network = new.fabric.network
    found = refitting.around_changes(network, old.fabric.network, old.roads, site)
    assert len(found.rows) == len(network.ends)


@pytest.mark.parametrize("seed", range(6))
def test_a_large_block_is_simplified_alike_far_from_a_notch(seed):
    turn = np.linspace(0, 2 * np.pi, 900, endpoint=False)
    rim = np.stack([np.cos(turn), np.sin(turn)], axis=1)
    rim *= 600 + 60 * keyed_random.noise(seed + 1, 600 * rim, 300)[:, None]
    block = shapely.Polygon(rim).difference(shapely.Point(0, 0).buffer(30))
    given = np.array(
        [block, block.difference(shapely.box(450, -9, 700, 9)), shapely.box(0, 0, 9, 9)]
    )
    found = simplifying.simplified(shapes.from_shapely(given))
    assert shapely.is_valid(found).all()
    assert shapely.hausdorff_distance(found, given).max() <= simplifying.SIMPLIFICATION
    whole, notched = (
        {(x, y) for x, y in shapely.get_coordinates(each) if np.hypot(x - 600, y) > 300}
        for each in found[:2]
    )
    assert whole == notched
    assert len(whole) < len(rim) / 2


def test_a_stroke_remakes_only_the_tiles_beside_it():
    town, sketch = (
        disc(0, 0, 1500, 0.3),
        {"finish": Appearance(AppearanceSettings(detail="ENVELOPE"))},
    )
    city, parts, made = None, assembly.PartCache(), []
    for paint in (town, both(town, disc(1500, 500, 100, 0.6))):
        plan = design(size=4400, extra=sketch, population=paint)
        site = survey(plan, city)
        city = solve(plan, city, site=site)
        made.append(assembly.build(plan, city, site, silent, parts).tiles)
    changed = {tile.stub for tile in made[1]} - {tile.stub for tile in made[0]}
    again = [tile for tile in made[1] if not any(tile is old for old in made[0])]
    assert 0 < len(changed) <= len(again) <= len(made[0]) / 5
