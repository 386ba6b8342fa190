"""Terrains and streets imported from files."""

import json
import zipfile

import bpy
import numpy as np
import pytest
import rasters
import scenes
import shapely
import tifffile
from PIL import Image

from citybrush.core.io.geography import Origin
from citybrush.scene.read import roads as drawn_roads
from citybrush.scene.wrappers import arrays, objects

HILL = np.add.outer(np.linspace(0, 60, 31), 20 * np.sin(np.linspace(0, 3, 41))).astype("f4") + 100
GRID = "ncols 3\nnrows 2\nxllcorner 500000\nyllcorner 4000000\ncellsize 12.5\nNODATA_value -9999\n"
GRID += "1.5 2.5 3.5\n4.5 5.5 6.5\n"


def imported(path, **options):
    """Imports a terrain, and returns its cells' size and its heights with row 0 to the north."""
    bpy.ops.citybrush.import_terrain(filepath=str(path), **options)
    assert bpy.context.object == bpy.context.scene.citybrush.terrain
    points = arrays.positions(bpy.context.object.data)
    grid = points.reshape(-1, np.count_nonzero(points[:, 1] == points[0, 1]), 3)
    return np.ptp(points[:, :2], axis=0) / (np.array(grid.shape[1::-1]) - 1), grid[::-1, :, 2]


@scenes.needs_shared
@pytest.mark.parametrize(
    ("name", "options", "shape", "cell", "heights"),
    [
        ("N43E007.hgt.zip", {}, (1201, 1201), (67.4, 92.6), (-11, 2064)),
        ("andorra_valley_int16.tif", {}, (300, 420), (68.5, 92.6), (770, 2911)),
        ("portland_ned_float32.tif", {}, (648, 864), (7.2, 10.3), (0, 328)),
        ("cascades_pre_runout_DEM.asc", {}, (122, 80), (10, 10), (189, 582)),
        (
            "villefranche_bay_129x129.r16",
            {"width": 128 * 67.2, "depth": 128 * 92.6, "low": -1, "high": 695},
            (129, 129),
            (67.2, 92.6),
            (-1, 695),
        ),
        (
            "alps-montblanc.png",
            {"width": 646 * 92.7, "low": 454, "high": 4810},
            (647, 647),
            (92.7, 92.7),
            (454, 4810),
        ),
    ],
)
def test_real_files_match_their_description(ops, name, options, *, shape, cell, heights):
    size, found = imported(scenes.SHARED / "terrain" / name, **options)
    assert found.shape == shape and size == pytest.approx(cell, abs=0.07)
    assert (found.min(), found.max()) == pytest.approx(heights, abs=1)


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("a.asc", GRID.encode()),
        ("Höhe 地形.ASC", GRID.upper().replace("\n", "\r\n").encode("utf-8-sig")),
        ("a.asc", GRID.replace(".", ",").replace(" ", "\t").encode("utf-16")),
    ],
)
def test_a_grid_as_people_save_it(ops, tmp_path, name, data):
    (tmp_path / name).write_bytes(data)
    size, found = imported(tmp_path / name)
    assert size.tolist() == [12.5, 12.5] and found.tolist() == [[1.5, 2.5, 3.5], [4.5, 5.5, 6.5]]


@pytest.mark.parametrize(("kind", "compression"), [("f8", "zlib"), (">f4", None), ("i4", None)])
def test_a_projected_geotiff_in_feet_with_a_void(ops, tmp_path, kind, compression):
    values = (HILL / 0.3048).astype(kind)
    values[10:16, 12:20] = -500
    keys = (1, 1, 0, 3, 1024, 0, 1, 1, 3076, 0, 1, 9002, 4099, 0, 1, 9002)
    tags = [(33550, "d", 3, (50, 80, 0)), (33922, "d", 6, (0, 0, 0, 7e6, 6e5, 0))]
    tags += [(34735, "H", 16, keys), (42113, "s", 0, "-500")]
    tifffile.imwrite(tmp_path / "a.TIF", values, extratags=tags, compression=compression)
    size, found = imported(tmp_path / "a.TIF")
    assert size == pytest.approx((15.24, 24.384)) and found == pytest.approx(HILL, abs=2)


def test_images_give_the_same_land(ops, tmp_path):
    Image.fromarray(HILL).save(tmp_path / "lzw.tif", compression="tiff_lzw")
    deep = np.rint(HILL / 200 * 65535).astype("<u2")
    Image.fromarray(deep).save(tmp_path / "deep.png")
    deep.tofile(tmp_path / "a_41x31.raw")
    deep.astype(">u2").tofile(tmp_path / "mac.r16")
    image = bpy.data.images.new("a", 41, 31, float_buffer=True, is_data=True)
    image.pixels = np.dstack([HILL[::-1]] * 3 + [HILL * 0 + 1]).ravel()
    image.file_format = "OPEN_EXR"
    image.save(filepath=str(tmp_path / "a.exr"))
    for name in ("lzw.tif", "deep.png", "a_41x31.raw", "mac.r16", "a.exr"):
        options = {"columns": 41 * (name == "mac.r16"), "big_endian": name == "mac.r16"}
        size, found = imported(tmp_path / name, width=400, high=200, **options)
        assert size == pytest.approx((10, 10)) and found == pytest.approx(HILL, abs=0.07), name
    assert not [each for each in bpy.data.images if each.source == "FILE" and each != image]


def test_eight_bits_give_no_terraces_and_a_crop_keeps_its_scale(ops, tmp_path):
    slope = np.add.outer(np.linspace(40, 52, 240), np.linspace(0, 5, 240))
    Image.fromarray(np.rint(slope).astype(np.uint8)).convert("RGB").save(tmp_path / "a.png")
    found = imported(tmp_path / "a.png", width=2390, high=255)[1]
    rise = np.diff(found[20:-20, 20:-20], axis=0)
    assert (
        np.abs(found - slope)[20:-20, 20:-20].max() < 0.3 and 0.03 < rise.min() < rise.max() < 0.07
    )
    size, found = imported(tmp_path / "a.png", high=255, crop_north=0.5, resolution=120)
    assert found.shape == (60, 120) and size == pytest.approx((20, 20), rel=0.01)
    assert np.abs(found - slope[120::2, ::2]).mean() < 0.2


def test_bad_files_are_refused_by_name(ops, tmp_path):
    with zipfile.ZipFile(tmp_path / "none.zip", "w") as archive:
        archive.writestr("readme.txt", "")
    tifffile.imwrite(tmp_path / "vast.tif", shape=(40_000, 20_000), dtype="u1")
    before = scenes.census()
    for name, data, words in (
        ("missing.png", None, "no file"),
        ("none.zip", None, "0 .hgt files"),
        ("vast.tif", None, "the limit"),
        ("empty.hgt", b"", "is empty"),
        ("a.jpg", b"x", "no elevation file"),
        ("a.png", b"not a picture", "damaged"),
        ("a.exr", b"not a picture", "cannot be read"),
        ("tile.hgt", bytes(18), "Rename it"),
        ("a.r16", bytes(24), "Give its Columns"),
        ("short.asc", GRID[:-5].encode(), "5 heights"),
        ("vast.asc", GRID.replace("ncols 3", "ncols 900000000").encode(), "the limit"),
    ):
        if data is not None:
            (tmp_path / name).write_bytes(data)
        with pytest.raises(RuntimeError, match=words):
            ops.import_terrain(filepath=str(tmp_path / name))
    assert scenes.census() == before


def streets(tmp_path, kind):
    """Returns a file with a main road, a ladder of streets and a footpath at 48° N, 11° E."""
    lines = [("primary", [(-400, 0), (0, 0), (900, 0)]), ("footway", [(0, 0), (50, 300)])]
    lines += [("residential", [(x, -200), (x, 0), (x, 200)]) for x in (-150, 0, 150)]
    lines = [(tag, Origin(11, 48).to_degrees(np.array(line)).tolist()) for tag, line in lines]
    features = [
        {"properties": {"highway": tag}, "geometry": {"type": "LineString", "coordinates": line}}
        for tag, line in lines
    ]
    text = json.dumps({"type": "FeatureCollection", "features": features})
    if kind == "osm":
        nodes = {tuple(point): None for _, line in lines for point in line}
        text = "".join(f'<node id="{n}" lon="{x}" lat="{y}"/>' for n, (x, y) in enumerate(nodes))
        for tag, line in lines:
            members = "".join(f'<nd ref="{list(nodes).index(tuple(point))}"/>' for point in line)
            text += f'<way id="1">{members}<nd ref="999"/><tag k="highway" v="{tag}"/></way>'
        text = f'<?xml version="1.0" encoding="UTF-8"?><osm>{text}</osm>'
    (path := tmp_path / f"town.{kind}").write_text(text, encoding="utf-8-sig")
    return str(path)


@pytest.mark.parametrize("kind", ["osm", "geojson"])
def test_real_streets_become_drawn_roads_that_the_city_fills(ops, tmp_path, kind):
    ground = scenes.painted_hill()
    settings = ground.citybrush
    settings.use_location, settings.longitude, settings.latitude = True, 12, 48
    with pytest.raises(RuntimeError, match="Centre on Terrain"):
        ops.import_streets(filepath=streets(tmp_path, kind))
    settings.longitude = 11
    ops.import_streets(filepath=streets(tmp_path, kind))
    drawn = {
        o.citybrush.road_class: len(o.data.splines) for o in objects.members(settings.highways)
    }
    assert drawn == {"ARTERIAL": 1, "STREET": 3}
    ops.generate()
    plan = scenes.plan()
    roads, street = shapely.union_all(scenes.geometry(plan["roads"])), [(150, -190), (150, 190)]
    assert roads.buffer(0.5).contains(shapely.LineString(street))
    assert (
        shapely.dwithin(scenes.geometry(plan["buildings"]), shapely.LineString(street), 25).sum()
        > 15
    )


def test_bad_street_files_are_refused(ops, tmp_path):
    scenes.painted_hill()
    for text, words in (
        ("PBF", "Export it as .osm"),
        ("<osm><way>", "damaged"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><osm/>', "entities"),
        ('{"features": [{"geometry": {"type": "Point", "coordinates": [1, 2]}}]}', "no streets"),
    ):
        (tmp_path / "a.osm").write_text(text)
        with pytest.raises(RuntimeError, match=words):
            ops.import_streets(filepath=str(tmp_path / "a.osm"))


def street_file(path, *lines):
    shapes = [{"geometry": {"type": "LineString", "coordinates": line}} for line in lines]
    path.write_text(json.dumps({"features": shapes}))
    return str(path)


@pytest.mark.parametrize("unit", [1, 0.01])
def test_a_projected_file_places_itself_and_streets_and_plans_follow_it(ops, tmp_path, unit):
    bpy.context.scene.unit_settings.scale_length = unit
    heights = np.full((201, 201), 300, "f4")
    heights[10, 30] = 301
    middle, peak = rasters.geotiff(
        tmp_path / "a.tif", heights, 32632, (11.28, 49.51), 5, cells=[(10, 30)]
    )
    ops.import_terrain(filepath=str(tmp_path / "a.tif"))
    ground = bpy.context.object
    settings = ground.citybrush
    assert settings.use_location
    assert (settings.longitude, settings.latitude) == pytest.approx(middle, abs=1e-5)
    ground.location.x = 700 / unit
    ops.import_streets(filepath=street_file(tmp_path / "a.geojson", [middle, peak]))
    ends = drawn_roads.read(bpy.context, ground)[0][0]
    assert ends == pytest.approx(np.array([(700, 0), (700 - 350, 450)]), abs=0.05)

    settings.detail = "ENVELOPE"
    ops.drop_downtown(location=(700 / unit, 0, 0), radius=80, level=0.5)
    ops.generate()
    ops.export_plan(directory=str(tmp_path), geographic=True)
    roads = shapely.from_geojson((tmp_path / "roads.geojson").read_text())
    assert roads.distance(shapely.Point(peak)) < 1e-6

    settings.longitude = -70  # too far for the file's own projection
    line = Origin(-70, settings.latitude).to_degrees(np.array([(0, 0), (0, 300)])).tolist()
    bpy.data.objects.remove(settings.highways.objects[0])
    ops.import_streets(filepath=street_file(tmp_path / "a.geojson", line))
    ends = drawn_roads.read(bpy.context, ground)[0][0]
    assert ends == pytest.approx(np.array([(700, 0), (700, 300)]), abs=0.05)


def test_a_polder_is_built_on_and_its_sea_is_not(ops, tmp_path):
    heights = np.tile(np.repeat(np.float32([0, 5, -4]), (20, 5, 56)), (81, 1))
    rasters.geotiff(tmp_path / "a.tif", heights, 28992, (5.3, 52.5), 12)
    ops.import_terrain(filepath=str(tmp_path / "a.tif"))
    ground = bpy.context.object
    ground.citybrush.detail = "ENVELOPE"
    scenes.paint(ground, "cb_population", scenes.spot(ground, -100, 0, 330))
    ops.generate()
    east = shapely.bounds(scenes.geometry(scenes.plan()["buildings"]))[:, 0]
    assert east.min() > -250 and (east > -180).sum() > 100
    water = scenes.top_heights(("water",), np.array([(-400.0, 0), (100, 0)]))
    assert water[0] == pytest.approx(0, abs=1) and np.isnan(water[1])


def test_another_programs_settings_for_gdal_do_no_harm(ops, tmp_path, monkeypatch):
    rasters.geotiff(tmp_path / "a #1 (50%) é!.tif", HILL, 32632, (11, 48), 10)
    for name in ("PROJ_LIB", "PROJ_DATA", "GDAL_DATA"):
        monkeypatch.setenv(name, str(tmp_path))
    assert imported(tmp_path / "a #1 (50%) é!.tif")[1] == pytest.approx(HILL)
    assert bpy.context.object.citybrush.latitude == pytest.approx(48)
