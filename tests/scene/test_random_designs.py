"""Random designs and edits, with the plan and the meshes checked after each step."""

import pytest
import scenes

pytestmark = scenes.needs_shared
# A hamlet at Envelope; jobs after an edit; markings; planned arterials; a river's bank; a lock
# beside a highway; a moved street; and a sliver between a road and a park.
AWKWARD = (8, 15, 44, 67, 68, 145, 384, 658)


@pytest.fixture
def random_designs(ops, monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(scenes.SHARED / "tools")
    import check_scene
    import random_designs

    monkeypatch.setattr(check_scene, "SAMPLES", 4000)  # as when the tool runs by itself
    monkeypatch.setattr(random_designs, "WORK", tmp_path)
    return random_designs


@pytest.mark.parametrize(
    "seed",
    [
        *AWKWARD[::3],
        *(
            pytest.param(n, marks=pytest.mark.thorough)
            for n in (*AWKWARD, *range(1000, 1040))
            if n not in AWKWARD[::3]
        ),
    ],
)
def test_a_random_design_is_clean(random_designs, seed):
    clean, description = random_designs.run(seed)
    assert clean, description


@pytest.mark.parametrize(
    "seed", [2000, *(pytest.param(n, marks=pytest.mark.thorough) for n in range(2001, 2030))]
)
def test_a_random_design_with_every_kind_of_road_is_clean(random_designs, monkeypatch, seed):
    plain = random_designs.design

    def with_roads(draws):
        words = [plain(draws)]
        for _ in range(2):
            random_designs.draw_road(draws, 1200)
            curve = random_designs.terrain().citybrush.highways.objects[-1]
            own = curve.citybrush
            own.road_class = draws.choice(["ARTERIAL", "DISTRIBUTOR", "STREET", "PEDESTRIAN"])
            own.road_width = draws.choice([0, 0, 3, 9, 22, 45])
            own.cross_section = draws.choice(["", "", "", "boulevard", "tramway", "alley"])
            own.one_way, own.use_tram = draws.random() < 0.3, draws.random() < 0.3
            if is_ring := draws.random() < 0.35:
                own.road_width, own.cross_section = 0, ""
                close(curve.data.splines[0], draws.uniform(18, 55))
            elif draws.random() < 0.4:
                own.road_class = "RAILWAY"
            words.append(
                f"{own.road_class} {own.road_width:g} {own.cross_section}{' ring' * is_ring}"
            )
        return " ".join(words)

    monkeypatch.setattr(random_designs, "design", with_roads)
    clean, description = random_designs.run(seed)
    assert clean, description


def close(spline, radius):
    middle, spline.use_cyclic_u = spline.bezier_points[1].co.copy(), True
    spline.bezier_points.add(1)
    for point, (x, y) in zip(spline.bezier_points, ((1, 0), (0, 1), (-1, 0), (0, -1)), strict=True):
        point.co = middle.x + radius * x, middle.y + radius * y, 0
        point.handle_left_type = point.handle_right_type = "AUTO"
