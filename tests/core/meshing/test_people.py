"""The flip book of people: its numbering, its gait and its colours."""

import numpy as np
import pytest

from core.meshing import faces
from core.meshing.people import outfits, poses, sheet, skeleton, wardrobe
from core.meshing.people.parts import BUNCHING, DRAG, SHADE
from core.meshing.people.skeleton import Bone
from core.model.tiles import GREY, MODULE, Surface

NEAR = sheet.FIGURES * sheet.POSES
YEARS = (1700, 1900, 1950, 2020)


def points_of(tile, first, count=1):
    """The (count, vertices, 3) positions in successive poses of one figure."""
    low, high = 4 * np.searchsorted(tile.attributes[MODULE], (first, first + count))
    used = tile.corners[low:high]
    return tile.positions[used.min() : used.max() + 1].reshape(count, -1, 3)


@pytest.mark.parametrize("year", YEARS)
def test_the_models_are_numbered_in_order_and_share_no_vertex(year):
    tile = sheet.of_year(year)
    model = tile.attributes[MODULE]
    counts = np.bincount(model)
    assert (np.diff(model) >= 0).all()
    assert len(counts) == NEAR + sheet.DISTANT_STEPS + 2
    assert 500 < counts[:NEAR].min() <= counts.max() <= 1200
    assert 0 < counts[NEAR:].min() <= counts[NEAR:].max() < 100
    owner = np.full(len(tile.positions), -1)
    owner[tile.corners] = np.repeat(model, 4)
    assert (owner[tile.corners] == np.repeat(model, 4)).all()
    assert len(faces.without_twins(tile).sizes) == len(tile.sizes)
    assert np.isfinite(tile.positions).all()


@pytest.mark.parametrize("year", YEARS)
def test_a_foot_on_the_ground_does_not_slide(year):
    for figure in range(sheet.FIGURES):
        now = points_of(sheet.of_year(year), figure * sheet.POSES, sheet.STEPS)
        then = np.roll(now, -1, axis=0) + (sheet.STRIDE / sheet.STEPS, 0, 0)
        planted = (now[..., 2] < 0.001) & (then[..., 2] < 0.001)
        assert planted.any(axis=1).all()
        assert np.linalg.norm(then - now, axis=2)[planted].max() < 0.003
        assert now[..., 2].min() > -0.003
        assert np.linalg.norm(then - now, axis=2).max() < 0.25  # and nothing jumps


def test_people_bob_as_they_walk_and_are_lower_when_they_sit():
    for figure in range(sheet.FIGURES):
        every = points_of(sheet.of_year(2020), figure * sheet.POSES, sheet.POSES)
        tops, soles = every[..., 2].max(axis=1), every[..., 2].min(axis=1)
        assert 0.025 < np.ptp(tops[: sheet.STEPS]) < 0.06
        assert 1.6 < tops[:-1].min() < tops.max() < 1.85
        assert 1.25 < tops[-1] < 1.45
        assert np.abs(soles).max() < 0.003


def test_shade_lies_level_on_the_ground_under_each_planted_foot():
    tile = sheet.of_year(2020)
    is_shade = tile.surface == Surface.CONTACT_SHADOW
    assert (tile.attributes["cb_tint"][is_shade] > 0.5).all()
    for pose in range(sheet.POSES):
        ovals = tile.corners.reshape(-1, 4)[is_shade & (tile.attributes[MODULE] == pose)]
        corners, body = tile.positions[ovals], points_of(tile, pose)[0]
        assert 0.005 < corners[..., 2].min() <= corners[..., 2].max() < 0.03
        soles = body[body[:, 2] < 0.001]
        assert np.linalg.norm(soles[:, None] - corners.mean(axis=1), axis=2).min(axis=1).max() < 0.2


def test_dress_changes_with_the_period_and_not_within_one():
    assert len({sheet.of_year(year).digest for year in YEARS}) == len(YEARS)
    assert sheet.of_year(2001) is sheet.of_year(2020)


def test_colours_keep_to_the_person_and_were_darker_in_1900():
    ids = np.arange(2000, dtype=np.int64) * 7919
    today, then = wardrobe.colours(2020, ids), wardrobe.colours(1900, ids)
    assert today.shape == (len(ids), 3, 3)
    assert (wardrobe.colours(2020, ids[::-3]) == today[::-3]).all()
    assert 0 < today.min() < today.max() < 1
    assert then[:, 0].mean() < 0.8 * today[:, 0].mean()
    assert wardrobe.colours(2020, ids[:0]).shape == (0, 3, 3)
    tile = sheet.of_year(2020)
    shown = tile.attributes["cb_tint"] + tile.attributes["cb_shares"] @ (today[0] - GREY)
    assert 0 < shown.min() < shown.max() < 1


def test_a_suit_is_never_bright_and_most_other_clothes_are_dark_too():
    ids = np.arange(6000, dtype=np.int64) * 7919
    upper, figure = wardrobe.colours(2020, ids)[:, 0], wardrobe.figures(ids)
    is_suit = np.array([each.trousers == each.top for each in outfits.OUTFITS[-1]])[figure]
    assert set(figure) == set(range(sheet.FIGURES))
    assert upper[is_suit].max() < 0.2 < upper[~is_suit].max()
    assert 0.55 < (upper.max(axis=1) < 0.1).mean() < 0.8


def test_cloth_creases_as_a_knee_bends_and_is_dragged_each_way_in_turn():
    tile = sheet.of_year(2020)
    now = points_of(tile, 0, sheet.POSES)
    marks = tile.folds[: now.size // 3].reshape(now.shape)
    assert tile.folds.shape == tile.positions.shape
    assert 0 <= tile.folds[:, SHADE].min() < 0.5 < tile.folds[:, SHADE].max() < 1
    at_knee = np.abs(now[sheet.STEPS, :, 2] - skeleton.KNEE) < 0.08
    standing, sitting = marks[[sheet.STEPS, -1]][:, at_knee, BUNCHING]
    assert (sitting - standing).max() > 0.15
    left, right = marks[[0, sheet.STEPS // 2], :, DRAG]
    assert np.abs(left).max() > 0.8
    assert np.abs(left + right).max() < 0.05


@pytest.mark.parametrize("hands", outfits.Hands)
def test_an_arm_stays_in_one_piece_whatever_its_hand_does(hands):
    bearing = poses.Bearing(hands=hands, girth=0.05)
    every = poses.walking(6, 1.4, bearing), poses.standing(1, bearing), poses.sitting(0.45, bearing)
    bones, chain = np.concatenate(every), (Bone.ARM, Bone.FOREARM, Bone.HAND)
    for n, side in enumerate(skeleton.SIDES):
        parents = (Bone.CHEST, chain[0] + n, chain[1] + n)
        heights = (skeleton.SHOULDER, skeleton.ELBOW, skeleton.WRIST)
        for parent, child, z in zip(parents, chain, heights, strict=True):
            joint = np.array([0, side * skeleton.SHOULDER_OUT, z, 1])
            assert np.allclose(bones[:, parent] @ joint, bones[:, child + n] @ joint)
