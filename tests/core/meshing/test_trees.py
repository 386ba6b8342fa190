"""The built-in trees keep to their measures, and their leaves grow on wood."""

import numpy as np
import pytest
from scipy.spatial import KDTree

from core.meshing.props import trees
from core.model.tiles import LEAF, Surface


@pytest.mark.parametrize("name", trees.SPECIES)
def test_a_tree_fits_the_room_that_it_is_planted_in(name):
    species, points = trees.SPECIES[name], trees.mesh(name).positions
    assert np.quantile(np.hypot(*points[:, :2].T), 0.97) < 1.05 * species.radius
    assert points[:, 2].max() == pytest.approx(species.height, rel=0.15)


@pytest.mark.parametrize("name", ["ROUND", "BROAD", "SLENDER"])
def test_leaves_that_fall_leave_twigs_throughout_the_crown(name):
    tile = trees.mesh(name)
    falls = tile.attributes[LEAF][:, 0] == 1
    assert (falls == (tile.surface == Surface.LEAVES)).all()
    on_leaf = np.repeat(falls, tile.sizes)
    wood, leaves = (tile.positions[tile.corners[own]] for own in (~on_leaf, on_leaf))
    assert KDTree(wood).query(leaves[::40])[0].max() < 0.8
