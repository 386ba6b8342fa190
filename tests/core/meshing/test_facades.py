"""Facades: their rules, their modules near the camera, and their agreement with the far ones."""

import dataclasses
import functools
import json
from collections import Counter

import numpy as np
import pytest
import shapely
from designs import both, buildings, design, disc

from core import records
from core.geometry import shapes
from core.meshing.buildings import styling
from core.meshing.facades import description, wall_faces
from core.meshing.facades.wall_faces import Rectangles
from core.meshing.look_map import LookMap
from core.meshing.modules import wall_fixtures
from core.meshing.modules.fittings import Fittings
from core.meshing.tiling import assembly
from core.model.appearance import Appearance, AppearanceSettings
from core.model.facade_measures import Feature
from core.model.kit_pieces import KitPiece
from core.model.looks import built_in
from core.model.looks.facade_rules import Bay, bays_of
from core.model.tiles import KIT, MODULE, MODULES, SIGNS, Surface, face_ids
from core.pipeline import solve
from core.site.survey import survey

PLAN = design(
    lambda x, y: 9 * np.sin(x / 140) * np.cos(y / 170),
    size=760,
    population=disc(0, 0, 270, 0.6, 2),
    jobs=both(disc(0, 0, 90, 0.7, 3), disc(250, 230, 90, 0.3)),
    settings={"site_density": 0.0},
)
EVERYWHERE = np.zeros((1, 3)), 2000.0


@functools.cache
def solved():
    site = survey(PLAN)
    return solve(PLAN, site=site), site


def planned(path=None, reach=120.0, *, more=None, **settings):
    dressing = AppearanceSettings(close_distance=reach, wood_density=0, **settings)
    return dataclasses.replace(PLAN, finish=Appearance(dressing, camera_path=path, **(more or {})))


def built(*arguments, **options):
    plan = planned(*arguments, **options)
    city = solve(plan, solved()[0])
    return assembly.build(plan, city, solved()[1], lambda *_: None, assembly.PartCache())


def tiles(model, name):
    return [t for t in model.tiles if t.name.startswith(name) and "Former" not in t.name]


def instances(model, kind):
    own = [each for each in model.instancers if each.kind == kind]
    ids = np.concatenate([each.attributes["cb_building"] for each in own])
    return records.concatenate([each.scatter for each in own]), ids


def area_by_building(model, surfaces):
    """The area of each building's upright faces that carry a facade, of some surfaces."""
    found = {}
    for tile in tiles(model, "Buildings"):
        own = (
            np.isin(tile.surface, surfaces)
            & (tile.sizes == 4)
            & (tile.attributes["cb_rows"][:, 1] > 0)
        )
        uv = tile.uv[(np.cumsum(tile.sizes) - tile.sizes)[own, None] + np.arange(4)].astype(float)
        areas = np.prod(uv[:, 2] - uv[:, 0], axis=1)
        for building, area in zip(tile.attributes["cb_building"][own], areas, strict=True):
            found[building] = found.get(building, 0) + area
    return found


@pytest.mark.parametrize(
    ("rhythm", "count", "half"),
    [
        ("(W)", 5, "WWW"),
        ("B(W)O", 7, "BWWO"),
        ("B(W)O", 3, "WO"),
        ("(WB)", 8, "WBWB"),
        ("-(W)", 2, "W"),
    ],
)
def test_a_rhythm_marks_the_ends_and_the_middle(rhythm, count, half):
    letters = {Bay.WINDOW: "W", Bay.BALCONY: "B", Bay.ORIEL: "O", Bay.BLANK: "-"}
    assert "".join(letters[bay] for bay in bays_of(rhythm, count)) == half


@pytest.mark.parametrize("seed", range(3))
def test_a_wall_is_exactly_what_its_holes_leave(seed):
    rng, length = np.random.default_rng(seed), np.array([12.0, 7.3, 9.0])
    planes = type("Planes", (), {"bottom": np.full(3, -2.0), "top": np.full(3, 9.0)})
    facades = type("Facades", (), {"frames": (length,), "planes": planes, "bays": np.ones(3)})
    facade, column, floor = np.mgrid[:2, :3, :3].reshape(3, -1)[:, rng.random(18) < 0.7]
    left, low = (
        2.4 * column + rng.uniform(0, 1, len(floor)),
        3 * floor + rng.uniform(0, 1, len(floor)),
    )
    holes = Rectangles(facade, left, left + rng.uniform(0.5, 1.3, len(left)), low, low + 1.9)
    parts = wall_faces.around(facades, holes)

    def boxes(of, own):
        return shapely.box(of.left, of.bottom, of.right, of.top)[of.facade == own]

    for own in range(3):
        wanted = shapely.box(0, -2, length[own], 9) - shapely.union_all(boxes(holes, own))
        assert (shapely.union_all(boxes(parts, own)) ^ wanted).area < 0.1
        assert shapely.area(boxes(parts, own)).sum() == pytest.approx(wanted.area, abs=0.1)


@pytest.mark.parametrize(
    ("look", "year"),
    [
        ("EUROPEAN", 1450),
        ("EUROPEAN", 2026),
        ("NORTH_AMERICAN", 1930),
        ("MEDITERRANEAN", 1905),
        ("EAST_ASIAN", 2026),
    ],
)
def test_near_walls_are_the_far_ones_with_glass_behind_their_holes(look, year, monkeypatch):
    made, add = set(), Fittings.add

    def recorded(self, maker, spots, *arguments, **options):
        made.update([maker.__name__] * len(spots.row))
        add(self, maker, spots, *arguments, **options)

    monkeypatch.setattr(Fittings, "add", recorded)
    far, near = built(look=look, year=year), built(*EVERYWHERE, look=look, year=year)
    recent = {"dish", "bills", "wheeled_bins", "meter_box", "alarm", "roller_shutter"}
    assert "weeds" in made and bool(recent & made) == (year > 1950)
    assert not {MODULES, SIGNS} & {each.kind for each in far.instancers}
    walls = [each for each in Surface if each != Surface.WINDOW]
    whole, cut = area_by_building(far, walls), area_by_building(near, walls)
    glass = area_by_building(near, [Surface.WINDOW])
    assert whole.keys() == cut.keys() and len(glass) > 0.9 * len(whole)
    opened = np.array([whole[each] - cut[each] for each in glass])
    assert (opened > 0).all() and 0.05 < opened.sum() / sum(whole.values()) < 0.3
    assert (opened < np.array(list(glass.values())) + 20).all()  # but for the doors

    def described(model):
        names = "cb_bay", "cb_window", "cb_rhythm", "cb_dressing", "cb_colours"
        rows = (
            np.hstack([t.attributes[n] for n in names])[t.surface != Surface.WINDOW]
            for t in tiles(model, "Buildings")
        )
        return np.unique(np.concatenate(list(rows)), axis=0)

    assert np.array_equal(described(far), described(near))
    scatter, ids = instances(near, MODULES)
    (sheet,) = near.library[MODULES]
    assert set(scatter.model) == set(sheet.attributes[MODULE]) and set(ids) == set(whole)
    assert np.isfinite(scatter.positions).all() and (scatter.scales > 0).all()
    assert bool(near.letterings) == (year > 1800)


def test_a_span_crosses_the_open_from_one_wall_to_another_under_both_eaves(monkeypatch):
    lines, add = [], Fittings.add

    def recorded(self, maker, spots, *arguments, **options):
        if maker in (wall_fixtures.span, wall_fixtures.bunting):
            step = spots.along * wall_fixtures.SPAN * options["scale"][0][:, None]
            lines.extend(
                np.stack([spots.position, spots.position + np.pad(step, ((0, 0), (0, 1)))], 1)
            )
        add(self, maker, spots, *arguments, **options)

    monkeypatch.setattr(Fittings, "add", recorded)
    built(*EVERYWHERE)
    lines, standing = np.array(lines), buildings(solved()[0])
    assert len(lines) > 10
    outlines = shapely.STRtree(shapes.to_shapely(standing.footprints))
    ends = lines.reshape(-1, 3)
    (_, rows), gaps = outlines.query_nearest(
        shapely.points(ends[:, :2]), return_distance=True, all_matches=False
    )
    above = ends[:, 2] - standing.level[rows]
    assert gaps.max() < 0.5 and (above > 6).all() and (above < standing.height[rows]).all()
    between = lines[:, :, :2] + np.diff(lines[:, :, :2], axis=1) * [[0.1], [-0.1]]
    assert not outlines.query(shapely.linestrings(between), "intersects").size


def test_only_buildings_near_any_point_of_the_path_are_modelled():
    path, standing = np.array([(-150, 0, 2), (0, 0, 2), (0, 130, 2)], float), buildings(solved()[0])
    modelled = np.isin(face_ids(standing.id), instances(built(path, 50.0), MODULES)[1])
    away = np.linalg.norm(standing.places[:, None] - path[:, :2], axis=2).min(axis=1)
    assert modelled[away < 45].all() and (away < 45).sum() > 8 and not modelled[away > 110].any()


def test_every_building_has_a_door_that_meets_the_ground():
    model, standing = built(), buildings(solved()[0])
    ground = [t for t in model.tiles if t.name.startswith("Ground")]
    corners = np.concatenate(
        [(t.positions + t.origin)[t.corners[np.repeat(t.sizes == 3, t.sizes)]] for t in ground]
    ).reshape(-1, 3, 3)
    tree, entered, rises = shapely.STRtree(shapely.polygons(corners[..., :2])), set(), []
    for tile in tiles(model, "Trim"):
        entered |= set(
            tile.attributes["cb_building"][np.isin(tile.surface, (Surface.DOOR, Surface.SIGN))]
        )
        first = (np.cumsum(tile.sizes) - tile.sizes)[tile.surface == Surface.DOOR]
        sills = (tile.positions + tile.origin)[tile.corners[first[:, None] + (0, 1)]].mean(axis=1)
        door, under = tree.query(shapely.points(sills[:, :2]), "within")
        plane = np.concatenate([corners[under, :, :2], np.ones((len(under), 3, 1))], axis=2)
        slope = np.linalg.solve(plane, corners[under, :, 2:])[..., 0]
        rises += list(sills[door, 2] - (slope[:, :2] * sills[door, :2]).sum(axis=1) - slope[:, 2])
    assert entered == set(face_ids(standing.id)) and len(rises) > 0.8 * len(entered)
    assert np.quantile(rises, 0.02) > -0.15 and max(rises) < 1.5  # which seven steps climb


def test_the_centre_is_oldest_and_no_style_is_ahead_of_its_time():
    standing = buildings(solved()[0])
    away = np.linalg.norm(standing.places - standing.places[standing.founded.argmin()], axis=1)
    for look in built_in.NAMES:
        for year in (1450, 1905, 2026, 2300):
            styled = styling.style(standing, LookMap(planned(look=look, year=year)))
            assert (styled.date <= year).all()
            assert year > 1950 or not (styled.wall == Surface.CURTAIN_WALL).any()
            assert np.median(styled.date[away < 120]) < np.median(styled.date[away > 220])


def test_wear_follows_age_and_its_slider():
    standing = buildings(solved()[0])
    new, usual, derelict = (styling.style(standing, LookMap(planned(wear=w))) for w in (0, 0.5, 1))
    assert not new.wear.any() and derelict.wear.min() > 0.75 > usual.wear.max()
    assert np.corrcoef(usual.date, usual.wear)[0, 1] < -0.4


def test_signs_say_the_looks_names_or_the_artists():
    latin, eastern = (
        built(*EVERYWHERE, look=look).letterings for look in ("EUROPEAN", "EAST_ASIAN")
    )
    assert len(latin) > 15 and not any("*" in text for text in latin + eastern)
    assert not any(text.isascii() for text in eastern)
    own = built(*EVERYWHERE, more={"sign_names": ("Moth & Lamp", "ORRERY")}).letterings
    assert {"Moth & Lamp", "ORRERY"} == {text for text in own if "\n" not in text}


@pytest.mark.parametrize(("width", "height"), [(3.0, 3.0), (2.0, 4.0), (4.5, 2.5)])
def test_a_kit_fills_the_walls_within_fifteen_percent_and_never_overlaps(width, height):
    sizes = {"WALL": 1, "WINDOW": 1, "DOOR": 0.8, "SHOPFRONT": 2}
    kit = (
        *(KitPiece(part, width * wide, height) for part, wide in sizes.items()),
        *(
            KitPiece("CORNER", 0.4, height),
            KitPiece("CORNICE", 1.5, 0.5),
            KitPiece("BALCONY", 2, 1),
        ),
    )
    model = built(more={"kit": kit})
    scatter, ids = instances(model, KIT)
    assert set(scatter.model) == set(range(len(kit))) and np.abs(scatter.scales - 1).max() <= 0.15
    flat = scatter.model < len(sizes)
    covered = np.array([(p.width * p.height) for p in kit])[scatter.model] * scatter.scales.prod(
        axis=1
    )
    whole, left = (sum(area_by_building(each, list(Surface)).values()) for each in (built(), model))
    assert covered[flat].sum() > 0.35 * whole  # of which foundations and party walls are much
    assert covered[flat].sum() == pytest.approx(whole - left, rel=0.03)
    assert len(set(ids[scatter.model == 2]) | set(ids[scatter.model == 3])) > 0.85 * len(set(ids))


def test_a_frame_stands_on_curtain_walls_alone_and_shows_from_afar():
    def look(share):
        changes = {
            "styles": {"*": {"walls": ["CURTAIN_WALL glazing", "BRICK red brick"]}},
            "facades": {"*": {"frame": share, "piers": 0}},
        }
        return json.dumps({"citybrush_look": 1, "based_on": "NORTH_AMERICAN", **changes})

    def trim_faces(share):
        trim = tiles(built(look=look(share)), "Trim")
        return Counter(np.concatenate([tile.attributes["cb_building"] for tile in trim]))

    standing, gained = buildings(solved()[0]), trim_faces(1) - trim_faces(0)
    glazed = styling.style(standing, LookMap(planned(look=look(1)))).wall == Surface.CURTAIN_WALL
    assert set(gained) <= set(face_ids(standing.id[glazed])) and len(gained) > glazed.sum() / 2


@pytest.mark.parametrize("entry", ["irregular", "domestic"])
def test_windows_that_differ_stay_within_their_bays(entry, monkeypatch):
    seen, cells = [], description.cells

    def recorded(facades, chosen, **options):
        seen.append((facades, cells(facades, facades.has(Feature[entry.upper()]))))
        return cells(facades, chosen, **options)

    monkeypatch.setattr(description, "cells", recorded)
    changes = {"facades": {"*": {entry: 1}}}
    built(look=json.dumps({"citybrush_look": 1, "based_on": "NORTH_AMERICAN", **changes}))
    factors = []
    for facades, own in seen:
        own = own.only(~own.shop & (facades.window[own.facade, 0] > 0))
        bay = facades.bay[own.facade]
        assert (np.abs(own.x - (own.column + 0.5) * bay) + own.width / 2 < bay / 2).all()
        assert (own.head > own.sill).all()
        factors += list(own.width / facades.window[own.facade, 0])
    factors = np.array(factors)
    assert 0.1 < np.mean((factors > 0) & (factors < 0.9)) < 0.3
    assert (np.mean(factors > 1.1) > 0.15) == (entry == "domestic")
