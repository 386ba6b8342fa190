"""Checks the indicators against answers that were found in other ways."""

import dataclasses

import designs
import numpy as np
import pytest

from core.analysis import measurement, sun
from core.geometry.polygons import Polygons
from core.incremental import draft
from core.model import indicators as index
from core.model.city import BuildingType, LandUse, Parcels
from core.model.indicators import Viewing
from core.site.survey import survey

STOREY, PARAPET = 3.7, 0.65  # m; the parapet's height is above the points on a roof


def rectangles(rows):
    west, south, east, north = np.array(rows, float).T[:4]
    corners = np.array([(west, south), (east, south), (east, north), (west, north)])
    ones = np.ones(len(rows), np.int64)
    return Polygons(corners.transpose(2, 0, 1).reshape(-1, 2), 4 * ones, ones)


def measure(boxes, viewing, parks=(), land=lambda x, y: 0 * x):
    """Measures flat-roofed boxes (west, south, east, north, floors), each 5 m inside a parcel."""
    plan = designs.design(land, population=designs.disc(0, 0, 100, 0.5))
    prints, ids = rectangles(boxes), np.arange(len(boxes))
    lots = [*(np.add(box[:4], (-5, -5, 5, 5)) for box in boxes), *parks]
    every = np.arange(len(lots))
    use = np.where(every < len(boxes), LandUse.OFFICE, LandUse.PARK)
    parcels = Parcels(rectangles(lots), every, use, np.full(len(lots), "RETAIL"), every < 0, every)
    zeros = dict.fromkeys(("level", "founded", "built", "replaced"), 0.0 * ids)
    buildings = dataclasses.replace(
        draft._NOTHING.buildings,
        front_wing=None,
        garage=None,
        floor_height=None,
        irregular=None,
        **zeros,
        **dict.fromkeys(("podium", "residents", "jobs"), 0 * ids),
        footprints=prints,
        ranges=prints,
        id=ids,
        parcel=ids,
        type=0 * ids + BuildingType.COMMERCIAL,
        attached=ids < 0,
        front=prints.points[::4],
        inward=np.tile((0.0, 1.0), (len(ids), 1)),
        floors=np.array([box[4] for box in boxes]),
        shaft=ids * 0 + 1.0,
    )
    fabric = dataclasses.replace(draft._NOTHING, parcels=parcels, buildings=buildings)
    return measurement.measure(fabric, plan, survey(plan), viewing)


def test_a_lone_box_has_the_closed_form_values():
    viewing = Viewing(points=np.array([(300.0, 400.0), (900.0, 0.0)]))
    found = measure([(-15, -15, 15, 15, 10)], viewing, [(200, -30, 260, 30)]).of_city()
    assert found["floor_area_ratio"] == pytest.approx(10 * 30**2 / 40**2)
    assert (found["park_distance"], found["point_distance"]) == pytest.approx((200, 500), abs=0.1)
    day = sun.directions(45, *np.meshgrid(np.arange(365), np.arange(0, 24, 0.1))).reshape(-1, 3)
    day = day[day[:, 2] > 0]
    clear = (1 - PARAPET * np.abs(day[:, :2]) / day[:, 2:] / 30).clip(0).prod(axis=1)
    assert found["roof_sun"] == pytest.approx(clear.mean(), abs=0.025)
    assert found["facade_sun"] == pytest.approx(0.5, abs=0.02)  # two of its four walls, always
    assert found["interior_light"] == pytest.approx(0.5 / (30 / 6), rel=0.05)
    assert found["landmark_visibility"] is found["camera_visibility"] is None


def test_buildings_and_hills_hide_a_landmark():
    boxes = [(0, 0, 20, 20, 8), (100, -100, 120, 120, 16), (0, 600, 20, 620, 8)]
    # From the first one's top floor, the line over the slab's near edge reaches this height.
    eye, slab = 8 * STOREY - 1.3, 16 * STOREY + 0.8
    grazing = eye + (slab - eye) * (400 - 0) / (100 - 0), eye + (slab - eye) * 380 / 80

    def seen(height, **options):
        viewing = Viewing(peaks=np.array([(400, 10, height)]))
        return measure(boxes, viewing, **options).buildings[:, index.LANDMARK].tolist()

    assert seen(grazing[0] - 5) == [0, 1, 1]
    assert seen(grazing[1] + 5) == [1, 1, 1]
    assert seen(50, land=lambda x, y: 90 * np.exp(-(((y - 300) / 50) ** 2))) == [0, 1, 0]


def test_the_camera_sees_what_stands_above_the_shadow_of_a_slab():
    tower = np.column_stack([np.full(200, 400.0), np.zeros(200), np.arange(200) + 0.5])
    viewing = Viewing(surfaces=tower, framed=tower[:, 2] < 180, eye=np.array([0, 0, 0.0]) + 0.01)
    found = measure([(200, -50, 230, 50, 12)], viewing).of_city()["camera_visibility"]
    assert found == pytest.approx((180 - 2 * (12 * STOREY + 0.8)) / 200, abs=0.015)


@pytest.mark.parametrize("latitude", [-34, 5, 60])
def test_the_sun_and_a_canyon_agree_with_pvlib(latitude):
    import pandas
    import pvlib

    times = pandas.date_range("2025-01-01", "2025-12-31", freq="131min", tz="UTC")
    theirs = pvlib.solarposition.get_solarposition(times, latitude, 0)
    up, round_ = (
        np.radians(theirs["elevation"].to_numpy()),
        np.radians(theirs["azimuth"].to_numpy()),
    )
    rays = np.stack([np.cos(up) * np.sin(round_), np.cos(up) * np.cos(round_), np.sin(up)], axis=1)
    hour = times.hour + times.minute / 60 + theirs["equation_of_time"].to_numpy() / 60
    ours = sun.directions(latitude, np.array(times.dayofyear - 1 + hour / 24), np.array(hour))
    assert np.degrees(np.arccos((ours * rays).sum(axis=1).clip(max=1))).max() < 1

    # A roof 30 m wide between two long slabs, which are 40 m apart and 37 m higher.
    slabs = [(-1100, -50, 1100, -20, 17), (-1100, 20, 1100, 50, 17)]
    roofs = [(x, -15, x + 100, 15, 7) for x in range(-300, 300, 105)]
    found = measure([*slabs, *roofs], Viewing(latitude)).buildings[2:, index.ROOF].mean()
    day = rays[up > 0]
    shadow = (37 + PARAPET) * np.abs(day[:, 1]) / day[:, 2] - 5
    shadow = np.maximum(shadow, PARAPET * np.abs(day[:, 1]) / day[:, 2])
    clear = (1 - shadow / 30).clip(0) * (1 - PARAPET * np.abs(day[:, 0]) / day[:, 2] / 100).clip(0)
    assert found == pytest.approx(clear.mean(), abs=0.025)
