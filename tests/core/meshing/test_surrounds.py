"""The drives, paths and garden gates that are fitted around houses."""

from types import SimpleNamespace

import numpy as np
import pytest
import shapely

from core.geometry import shapes
from core.meshing.buildings import surrounds
from core.model.ground_patterns import FENCE_LINE, Lot

COUNT, SETBACK = 40, 8.0
OBLONG = [(-13, 0), (13, 0), (13, 30), (-13, 30)]
TIGHT = [(-7, 0), (7, 0), (7, 20), (-7, 20)]
WEDGE = [(-2.5, 0), (2.5, 0), (30, 30), (-30, 30)]
HOUSE = [(-6, SETBACK), (6, SETBACK), (6, 18), (-6, 18)]


def fitted(outline, drive, garage=0.0):
    """Returns the surrounds and the paving of houses on like lots, which face all ways."""
    inward, front = np.exp(1j * np.arange(COUNT)), 100.0 * np.arange(COUNT)

    def placed(points):
        world = front[:, None] - 1j * inward[:, None] * (np.array(points) @ (1, 1j))
        return shapes.from_shapely(shapely.polygons(np.dstack([world.real, world.imag])))

    same = np.ones(COUNT)
    buildings = SimpleNamespace(
        id=np.arange(COUNT),
        footprints=placed(HOUSE),
        front=np.column_stack([front, 0 * front]),
        inward=np.column_stack([inward.real, inward.imag]),
        attached=same < 0,
        garage=garage * same,
    )
    path, setback = -1.5 * same, SETBACK * same
    found = surrounds.of(buildings, placed(outline), setback, (drive * same, path), same > 0)
    return found, Lot(found.drive, path, setback, found.swerve, found.wider, found.joined)


@pytest.mark.parametrize("outline", [OBLONG, TIGHT, WEDGE])
@pytest.mark.parametrize("drive", [4.5, np.nan])
def test_a_drive_and_a_path_run_from_the_street_to_the_house_within_the_lot(outline, drive):
    lot, within = fitted(outline, drive)[1], shapely.Polygon(outline).buffer(0.3)
    for away in np.linspace(0, SETBACK, 9):
        middle, width, _, _ = lot.paved(away)[0]
        for edge in (middle - width / 2, middle + width / 2):
            assert shapely.contains_xy(within, edge, away).all()
    street = np.zeros(COUNT)
    for place in lot.gates()[0].T:
        assert shapely.contains_xy(within, place, street).all()
        assert (lot.to_paving(place, street) < 0).all()
    assert (lot.to_paving(lot.path, lot.setback) < 0).all()


def test_drives_and_paths_differ_where_there_is_room():
    found = fitted(OBLONG, 4.5)[0]
    assert len(set(zip(found.wider, found.joined, strict=True))) == 4 and not found.swerve.any()


def test_fences_close_the_garden_at_the_house_or_at_its_garage():
    assert np.allclose(fitted(OBLONG, 4.5)[0].returns, (-13, -6, 6, 13))
    assert np.allclose(fitted(OBLONG, 8.3, garage=8.3)[0].returns, (-13, -6, 9.8, 13))
    edge = 2.5 + 27.5 * (SETBACK + FENCE_LINE) / 30
    assert np.allclose(fitted(WEDGE, 4.5)[0].returns, (-edge, -6, 6, edge))


def test_the_room_behind_a_house_is_measured_to_its_boundary():
    assert np.allclose(fitted(OBLONG, 4.5)[0].behind, 12)
    assert np.allclose(fitted(TIGHT, 4.5)[0].behind, 2)
