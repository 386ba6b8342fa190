import numpy as np
import pytest

from core.meshing import faces
from core.meshing.props import library, poles
from core.meshing.vehicles import characters, fleet, gaits, models
from core.meshing.vehicles.fleet import FLEET, ON_ROADS, Role
from core.model.tiles import PLATE_LEVEL, Surface, proxies_of

ROAD = [each for each in FLEET if each.role in ON_ROADS]
MOTOR = [each for each in ROAD if each.top_speed > 5]
NAMED = {each.name: each for each in FLEET}


def triangles(tile):
    return int((tile.sizes - 2).sum())


def points(tile, chosen):
    return tile.positions[tile.corners[np.repeat(chosen, tile.sizes)]]


def test_every_model_keeps_to_its_triangles():
    for each in FLEET:
        wheels = len(each.wheels) and len(each.wheels) * triangles(models.wheel(each))
        assert 3000 * (each in MOTOR) < triangles(models.body(each, 1)) + wheels <= 8000, each.name
        assert 100 < triangles(models.distant(each)) <= 400, each.name
        assert Surface.CAR_GLASS not in models.distant(each).surface


def test_every_model_has_the_size_that_the_fleet_gives():
    for each in FLEET:
        near, far = models.body(each, 1), models.distant(each)
        solid, plain = (points(tile, tile.surface != Surface.FOAM) for tile in (near, far))
        solid = np.vstack([solid, models.parked(each).positions]) if each.wheels else solid
        ends = (-each.length / 2, each.length / 2)
        assert (solid[:, 0].min(), solid[:, 0].max()) == pytest.approx(ends, abs=0.04), each.name
        assert (plain[:, 0].min(), plain[:, 0].max()) == pytest.approx(ends, abs=0.08), each.name
        assert solid[:, 2].max() == pytest.approx(each.height, abs=0.03), each.name
        assert plain[:, 1].max() == pytest.approx(each.width / 2, abs=0.07), each.name
        assert solid[:, 1].max() < each.width / 2 + 0.3, each.name  # with its mirrors
    assert all(each.length <= 11 and each.width <= 2.45 for each in ROAD)
    assert all(each.width <= 1.85 for each in ROAD if each.role in (Role.CAR, Role.TAXI))
    assert NAMED["Tram"].height == poles.TRAM_WIRE_LEVEL


def test_wheels_stand_on_the_ground_and_no_paint_is_in_their_way():
    for each in ROAD:
        body, wheel = models.body(each, 1), models.wheel(each).positions
        assert np.hypot(*wheel[:, ::2].T).max() == pytest.approx(each.wheels[0].radius, abs=0.002)
        assert models.parked(each).positions[:, 2].min() == pytest.approx(0, abs=0.03), each.name
        paint = points(body, np.isin(body.surface, (Surface.CAR_PAINT, Surface.LIVERY)))
        for x, y, radius, _ in each.wheels:
            beside = paint[paint[:, 1] * np.sign(y) > abs(y) - wheel[:, 1].max() / 2]
            assert (np.hypot(beside[:, 0] - x, beside[:, 2] - radius) > radius).all(), each.name


def test_the_strokes_of_a_plate_fill_their_field_and_face_the_reader():
    for each in MOTOR:
        text = characters.drawn(each.name, "AA 000 AA")
        assert text[:2].isalpha() and text[3:6].isdigit()
        quads = characters.strokes(text, (0.4, 0.06))
        assert np.ptp(quads, axis=(0, 1)) == pytest.approx((0.4, 0.07), abs=0.02)
        along, up = quads[:, 1] - quads[:, 0], quads[:, 3] - quads[:, 0]
        assert (along[:, 0] * up[:, 1] > along[:, 1] * up[:, 0]).all()


def test_each_plate_has_a_cover_that_knows_its_own_height():
    tile = models.parked(NAMED["Saloon"])
    is_cover = tile.surface == Surface.NUMBER_PLATE
    covers = points(tile, is_cover).reshape(-1, 4, 3)
    assert np.sign(covers[:, 0, 0]).tolist() == [1, -1]
    levels = tile.attributes[PLATE_LEVEL][is_cover]
    assert levels == pytest.approx(covers[..., 2].mean(axis=1), abs=0.001)
    assert levels[0] < levels[1]


def test_the_driver_sits_by_the_middle_of_the_road_and_not_in_a_parked_car():
    def skin(tile):
        return points(tile, np.isclose(tile.attributes["cb_tint"], (0.5, 0.29, 0.2)).all(axis=1))

    car = NAMED["Saloon"]
    assert all((skin(models.body(car, hand))[:, 1] * hand > 0).all() for hand in (1, -1))
    assert len(skin(models.body(car, 1))) and not len(skin(models.parked(car)))


@pytest.mark.parametrize("name", ["Cart", "Cab"])
def test_a_planted_hoof_does_not_slide(name):
    gait = gaits.at_speed(NAMED[name].top_speed)
    now = np.array([gaits.legs(gait, page)[:, -1] for page in range(gaits.PAGES)])
    then = np.roll(now, -1, axis=0) + (gait.stride / gaits.PAGES, 0, 0)
    planted = (now[..., 2] == 0) & (then[..., 2] == 0)
    assert planted.sum(axis=0).min() >= 4 and now[..., 2].max(axis=0).min() > 0.1
    assert np.abs(then - now)[planted].max() < 0.001
    assert len({each.digest for each in models.strides(NAMED[name])}) == gaits.PAGES


def test_a_wake_lies_just_above_the_water_behind_each_boat():
    for each in (each for each in FLEET if each.role in (Role.BOAT, Role.SHIP)):
        for tile in (models.body(each, 1), models.distant(each)):
            x, _, z = points(tile, tile.surface == Surface.FOAM).T
            assert x.min() < -each.length and 0.02 < z.min() < z.max() < 0.1


def test_the_meshes_are_distinct_and_have_no_face_that_blender_rejects():
    tiles = [models.body(each, hand) for each in FLEET for hand in (1, -1)]
    tiles += [*map(models.distant, FLEET), *map(models.parked, ROAD), *map(models.wheel, ROAD)]
    assert len({each.name for each in tiles}) == len({each.digest for each in tiles}) == len(tiles)
    for each in tiles:
        assert len(faces.without_twins(each).sizes) == len(each.sizes) == len(each.smooth), (
            each.name
        )


def test_every_year_has_vehicles_and_those_of_the_road_come_first():
    for year in range(1000, 2101):
        roles = [each.role for each in fleet.of_year(year)]
        wanted = Role if year >= 1860 else (Role.VAN, Role.LORRY, Role.BOAT, Role.SHIP)
        assert set(wanted) <= set(roles) and len(roles) <= 22, year
        assert roles == sorted(roles, key=lambda role: role not in ON_ROADS)


def test_vehicles_are_chosen_by_role_and_share():
    draws, today = np.linspace(0, 1, 2001), fleet.of_year(2026)
    shares = np.array([each.share * (each.role == Role.CAR) for each in today])
    counts = np.bincount(fleet.choose(2026, [Role.CAR], draws), minlength=len(today))
    assert counts / len(draws) == pytest.approx(shares / shares.sum(), abs=0.002)
    assert not counts[shares == 0].any() and (fleet.choose(1500, [Role.TRAM], draws) == -1).all()


@pytest.mark.parametrize("year", [1700, 1955, 2026])
def test_the_library_numbers_parked_vehicles_as_the_fleet_does(year):
    found, own = library.models(year), [each for each in fleet.of_year(year) if each in ROAD]
    assert [each.name for each in found["parked"]] == [models.parked(each).name for each in own]
    assert [t.name for t in found[proxies_of("parked")]] == [models.distant(v).name for v in own]
