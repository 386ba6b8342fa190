"""The terrain's faces that a city stands in for, and the proxy that finds them."""

import dataclasses

import numpy as np
import pytest
from designs import design

from core import records
from core.geometry import keyed_random
from core.geometry.raster import Raster
from core.meshing.terrain import cut, cut_proxy
from core.model.design import Terrain
from core.runtime.cache import Cache
from core.site.surface import TopSurface


def land(seed):
    """Returns crooked faces, level in the west, rough in the east, coarse for odd seeds."""

    def height(x, y):
        return np.clip(x / 30, 0, 40) * keyed_random.noise(seed + 1, np.stack([x, y], axis=-1), 300)

    terrain = design(height, size=9000 if seed % 2 else 2400).terrain
    shifts = np.random.default_rng(seed).uniform(-4, 4, terrain.positions.shape) * (1, 1, 0)
    return TopSurface(dataclasses.replace(terrain, positions=terrain.positions + shifts))


def cells(discs):
    discs = np.array(discs)
    grid = Raster.covering(discs[:, :2].min(axis=0) - 500, discs[:, :2].max(axis=0) + 500, 16.0)
    away = np.linalg.norm(grid.centres()[:, :, None] - discs[:, :2], axis=3)
    return grid.like((away < discs[:, 2]).any(axis=2))


@pytest.mark.parametrize("seed", range(4))
def test_a_cut_that_follows_edits_is_the_one_made_at_once(seed):
    rng, surface = np.random.default_rng(seed), land(seed)
    discs = rng.uniform((-1100, -1100, 30), (1100, 1100, 400), (9, 3))
    kept = Cache()
    for first, end in ((0, 3), (0, 4), (0, 4), (1, 4), (1, 9), (8, 9)):
        found = cut.under(surface, mask := cells(discs[first:end]), kept)
        assert records.digest(found) == records.digest(cut.under(surface, mask, Cache()))
        under = surface.locate(mask.centres()[mask.values])[0]
        assert found.replaced[under[under >= 0]].all()


@pytest.mark.parametrize("seed", range(4))
def test_the_cut_proxy_lies_on_the_replaced_faces_and_on_no_others(seed):
    surface = land(seed)
    made = cut.under(
        surface, cells([(-500, 0, 450), (400, 100 * seed, 400), (0, -900, 40)]), Cache()
    )
    found, terrain = cut_proxy.of(made, surface, Cache()), surface.terrain
    probes = terrain.positions[terrain.triangles].mean(axis=1)
    copy = TopSurface(Terrain(found.points, found.triangles, np.arange(len(found.triangles))))
    gaps = np.abs(copy.locate(probes[:, :2])[2] - probes[:, 2])
    assert np.array_equal(np.isfinite(gaps), made.replaced[:-1])
    assert np.nanmax(gaps) < found.reach - 10
    assert np.array_equal(np.unpackbits(found.faces)[terrain.faces], made.replaced[:-1])
    assert seed % 2 or len(found.triangles) < 0.8 * made.replaced.sum()
