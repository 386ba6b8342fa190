"""A file gives the right land, or a message that names the cause."""

import numpy as np
import pytest
import rasterio
import scenes
import tifffile
from PIL import Image
from rasters import HILL, TOP, geotiff

from core.errors import CityError
from core.io import projections, reader
from core.io.requests import ReadRequest, TerrainFile

FOOT, SURVEY_FOOT = 0.3048, 1200 / 3937
BAVARIA, NEW_YORK = (11.28, 49.51), (-73.9, 40.7)


def read(path, **options):
    return reader.answer(ReadRequest(terrain=TerrainFile(str(path), **options))).land


def heights(land):
    return land.points[::-1, :, 2]


def size(land):
    return [np.linalg.norm(land.points[c][:2] - land.points[0, 0, :2]) for c in ((0, -1), (-1, 0))]


def top(land):
    points = land.points.reshape(-1, 3)
    return points[points[:, 2].argmax(), :2]


@pytest.mark.parametrize("order", ["little", "big"])
@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("u1", {}),
        ("i2", {"compress": "lzw"}),
        ("u2", {"compress": "lzw", "predictor": 2}),
        ("i4", {"compress": "packbits"}),
        ("u4", {"compress": "deflate", "tiled": True}),
        ("f4", {"compress": "zstd", "predictor": 3}),
        ("f4", {"compress": "deflate", "bigtiff": "yes"}),
        ("f8", {"compress": "lzw", "predictor": 3}),
    ],
)
def test_any_type_of_number_in_either_byte_order(tmp_path, order, kind, options):
    geotiff(tmp_path / "a.tif", HILL.astype(kind), 32632, BAVARIA, 10, endianness=order, **options)
    land = read(tmp_path / "a.tif")
    assert heights(land) == pytest.approx(HILL.astype(kind)) and not land.has_sea
    assert size(land) == pytest.approx([1000, 800])


@pytest.mark.parametrize(
    ("crs", "cell", "unit", "metres"),
    [
        ("EPSG:2263+6360", 10 / SURVEY_FOOT, None, SURVEY_FOOT),
        ("EPSG:2263+5703", 10 / SURVEY_FOOT, None, 1),
        ("EPSG:26918+8228", 10, None, FOOT),
        ("EPSG:26918+6357", 10, None, -1),  # depths
        ("EPSG:2263", 10 / SURVEY_FOOT, "ft", FOOT),
        ("EPSG:2263", 10 / SURVEY_FOOT, "m", 1),
        ("EPSG:26918", 10, "US survey foot", SURVEY_FOOT),
        ("EPSG:26918", 10, "Foot_US", SURVEY_FOOT),
        ("EPSG:26918", 10, "Feet", FOOT),
        ("EPSG:26918", 10, "cm", 0.01),
    ],
)
def test_units_of_the_map_and_of_height(tmp_path, crs, cell, unit, metres):
    geotiff(tmp_path / "a.tif", HILL / metres, crs, NEW_YORK, cell, unit=unit)
    land = read(tmp_path / "a.tif")
    assert heights(land) == pytest.approx(HILL) and not land.notes
    assert size(land) == pytest.approx([1000, 800])


def test_a_unit_that_is_in_doubt_is_named_and_can_be_set(tmp_path):
    path = tmp_path / "a.tif"
    for values, crs, unit, words in (
        (HILL / FOOT, 2263, None, "map is in feet"),
        (HILL / FOOT, 26918, "cubits", "'cubits', is unknown"),
        (HILL * 100, 26918, None, "reaches 16,000 m"),
    ):
        geotiff(path, values, crs, NEW_YORK, 10, unit=unit)
        assert words in " ".join(read(path).notes)
    assert heights(read(path, height_unit="CENTIMETRES")) == pytest.approx(HILL)
    geotiff(path, np.rint(HILL * 1000).astype("i4"), 26918, NEW_YORK, 10)
    with pytest.raises(CityError, match="Set Heights In"):
        read(path)
    geotiff(path, np.rint((HILL - 100) / 60 * 65535).astype("u2"), 26918, NEW_YORK, 10)
    assert read(path).assumed_relief
    assert heights(read(path, low=100, high=160)) == pytest.approx(HILL, abs=0.01)
    with rasterio.open(path, "r+") as file:
        file.scales, file.offsets = [60 / 65535], [100]
    assert heights(read(path)) == pytest.approx(HILL, abs=0.01)


@pytest.mark.parametrize(
    ("crs", "middle", "cell", "turn", "width"),
    [
        (32632, BAVARIA, 10, 0, 1000),
        (32632, BAVARIA, 10, 25, 1000),
        (32760, (179.999, -16.8), 10, 0, 1000),
        (27700, (-4.2, 57.5), 10, 0, 1000),  # on another datum
        (31468, BAVARIA, 10, 0, 1000),  # whose first axis is north
        (2053, (29.5, -26), 10, 0, 1000),  # whose axes are west and south
        (3035, (-8.6, 41.1), 10, 0, 1000),
        (3857, (11, 60), 20, 0, 1002),
        (3857, (179.998, 60), 20, 0, 1002),
        (3395, (11, 60), 20, 0, 1002),
        (4326, (179.999, 60), 1e-4, 0, 558),
        (4326, (-179.999, -60), 1e-4, 0, 558),
        (4230, (2, 60), 1e-4, 0, 558),
        ("ESRI:54008", (100, 50), 10, 0, 1002),  # which is sheared
        ("+proj=tmerc +lon_0=12.3 +x_0=1000 +ellps=GRS80 +units=ft", BAVARIA, 10 / FOOT, 0, 1000),
    ],
)
def test_a_file_places_itself_on_earth(tmp_path, *, crs, middle, cell, turn, width):
    middle, peak = geotiff(tmp_path / "a.tif", HILL, crs, middle, cell, cells=[TOP], turn=turn)
    land = read(tmp_path / "a.tif")
    assert (land.origin.longitude, land.origin.latitude) == pytest.approx(middle, abs=1e-7)
    if crs != "ESRI:54008":
        assert size(land)[0] == pytest.approx(width, rel=0.02)
    # The top is as far from the middle as on the ground, and on the same side.
    true = land.origin.to_metres(np.array([peak]))[0]
    assert np.linalg.norm(top(land)) == pytest.approx(np.linalg.norm(true), rel=0.02)
    assert top(land) @ true > 0.7 * true @ true
    for options in ({}, {"crop": (0.3, 0.2, 0.1, 0)}, {"width": 3000}):
        land = read(tmp_path / "a.tif", **options)
        assert projections.to_metres(land.origin, np.array([peak]))[0] == pytest.approx(
            top(land), abs=0.05
        )
        assert projections.to_degrees(land.origin, top(land)[None])[0] == pytest.approx(
            [(peak[0] + 180) % 360 - 180, peak[1]], abs=1e-6
        )


def test_a_polar_grid_is_turned_northwards_and_says_what_is_left(tmp_path):
    peak = geotiff(tmp_path / "a.tif", HILL, 3413, (65, 70), 10, cells=[TOP])[1]
    land = read(tmp_path / "a.tif")
    assert land.points.shape == (101, 81, 3) and "north is 20°" in land.notes[0]
    assert projections.to_metres(land.origin, np.array([peak]))[0] == pytest.approx(top(land))


@pytest.mark.parametrize(
    ("crs", "cell"),
    [('LOCAL_CS["site",UNIT["foot",0.3048]]', 10 / FOOT), ("IAU_2015:49900", 1.687e-4)],
)
def test_a_grid_that_is_not_on_earth_keeps_its_size(tmp_path, crs, cell):
    geotiff(tmp_path / "a.tif", HILL, 4326, (0, 0), cell / 100)
    with rasterio.open(tmp_path / "a.tif", "r+") as file:
        file.crs, file.transform = crs, rasterio.Affine(cell, 0, 0, 0, -cell, 0)
    land = read(tmp_path / "a.tif")
    assert land.origin is None and "no place on Earth" in land.notes[0]
    assert size(land) == pytest.approx([1000, 800], rel=1e-3)


def test_the_files_beside_a_grid_place_it(tmp_path):
    wkt = rasterio.CRS.from_epsg(32632).to_wkt(version="WKT1_ESRI")
    older = "Projection UTM\nZone 32\nDatum WGS84\nZunits FEET\nUnits METERS\nParameters\n"
    header = "ncols 101\nnrows 81\nxllcenter 499500\nyllcenter 5537709\ncellsize 10"
    np.savetxt(tmp_path / "a.asc", HILL, header=header, comments="")
    tifffile.imwrite(tmp_path / "a.tif", HILL)
    (tmp_path / "a.tfw").write_text("10\n0\n0\n-10\n499500\n5538509\n")
    for name, text, unit in (("a.asc", wkt, 1), ("a.tif", wkt, 1), ("a.asc", older, FOOT)):
        (tmp_path / "a.prj").write_text(text)
        land = read(tmp_path / name)
        assert (land.origin.longitude, land.origin.latitude) == pytest.approx(
            (9, 49.9953), abs=1e-4
        )
        assert heights(land) == pytest.approx(HILL * unit)
    (tmp_path / "a.prj").write_text("nonsense")
    with pytest.raises(CityError, match="a.prj holds no projection"):
        read(tmp_path / "a.asc")


@pytest.mark.parametrize("mark", ["alpha", "mask", "nodata", "nan", -999, -32767, -3.4e38])
def test_voids_are_filled_however_they_are_marked(tmp_path, mark):
    known, path = np.ones(HILL.shape, bool), tmp_path / "a.tif"
    known[50:70, 10:40] = False
    void = {"alpha": 0, "mask": 0, "nodata": 0, "nan": np.nan}.get(mark, mark)
    values = np.where(known, HILL, void).astype("f4")
    if mark == "alpha":
        geotiff(path, np.stack([values, np.float32(255) * known]), 32632, BAVARIA, 10, alpha="yes")
    else:
        geotiff(path, values, 32632, BAVARIA, 10, nodata=0 if mark == "nodata" else None)
    if mark == "mask":
        with rasterio.open(path, "r+") as file:
            file.write_mask(known)
    land = read(path)
    assert heights(land) == pytest.approx(HILL, abs=1) and not land.has_sea
    assert land.notes == ("7% of the cells have no data, and were filled smoothly.",)


def test_a_level_sea_is_painted_only_where_it_would_flood_land(tmp_path):
    values = np.tile(np.repeat(np.float32([0, 5, 2]), (20, 5, 76)), (81, 1))
    values[5, 50] = -3
    geotiff(tmp_path / "a.tif", values, 28992, (5.3, 52.5), 10)
    assert (land := read(tmp_path / "a.tif")).has_sea and land.water is None
    values[:, 30:] = -4
    geotiff(tmp_path / "a.tif", values, 28992, (5.3, 52.5), 10)
    assert not (land := read(tmp_path / "a.tif")).has_sea
    assert np.array_equal(land.water, values == 0)


@pytest.mark.parametrize("kind", ["<u2", ">u2", "u1", "<f4", ">f4", "<f8", "<i2"])
@pytest.mark.parametrize(("name", "columns"), [("a.raw", 0), ("a_81x81.raw", 0), ("a.raw", 81)])
def test_a_file_with_no_header_is_read_as_what_looks_like_land(tmp_path, kind, name, columns):
    hill = HILL[:, :81] - 130 * ("i" in kind)
    white = np.iinfo(kind).max if "u" in kind else 0
    (np.rint(hill / 200 * white) if white else hill).astype(kind).tofile(tmp_path / name)
    land = read(tmp_path / name, columns=columns, width=800, high=200)
    assert heights(land) == pytest.approx(hill, abs=1) and not land.notes


def test_rows_of_the_wrong_length_are_noticed(tmp_path):
    (300 * HILL[:50, :100].repeat(2, axis=1)).astype("<u2").tofile(tmp_path / "a.r16")
    assert "looks like noise" in read(tmp_path / "a.r16", width=800, high=9).notes[0]
    assert not read(tmp_path / "a.r16", width=800, high=9, columns=200).notes


@pytest.mark.parametrize("name", ["a.png", "a.tif"])
@pytest.mark.parametrize(("step", "black"), [(0.1, -10_000), (1 / 256, -32_768)])
@pytest.mark.parametrize("hill", [HILL, 50 * HILL - 5200], ids=["hill", "mountain"])
def test_heights_that_are_encoded_in_colours(tmp_path, name, step, black, hill):
    number = np.rint((hill - black) / step).astype(np.int64)
    colours = np.dstack([number >> 16, number >> 8, number, 0 * number + 255]).astype(np.uint8)
    Image.fromarray(colours).save(tmp_path / name)
    assert heights(read(tmp_path / name, width=1000)) == pytest.approx(hill, abs=0.06)


def test_greys_in_one_channel_or_a_palette_are_read_and_a_picture_is_refused(tmp_path):
    grey, path = np.rint(HILL).astype(np.uint8), tmp_path / "a.png"
    for image in (
        Image.fromarray(np.dstack([grey, 0 * grey, 0 * grey])),
        Image.fromarray(np.dstack([0 * grey, grey, 0 * grey])),
        Image.fromarray(grey).convert("RGB").quantize(),
        Image.fromarray(np.dstack([grey, grey + 2, grey - 2])),
    ):
        image.save(path)
        assert heights(read(path, high=255)) == pytest.approx(HILL, abs=1)
    for channels in ([grey, 255 - grey, grey // 2], [grey // 8 + 120, grey, grey // 2]):
        Image.fromarray(np.dstack(channels)).save(path)
        with pytest.raises(CityError, match="picture in colours"):
            read(path)


@pytest.mark.parametrize("name", ["a.png", "a.tif"])
def test_a_file_that_is_cut_short_is_refused(tmp_path, name):
    Image.fromarray(HILL.astype(np.uint8)).save(path := tmp_path / name)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 2 // 3])
    with pytest.raises(CityError, match="is damaged"):
        read(path)


@scenes.needs_shared
@pytest.mark.parametrize(
    "name",
    ["feet_compound.tif", "feet_band_unit.tif", "big_endian_int16.tif", "alpha_void.tif"]
    + ["terrain_rgb.png"],
)
def test_files_that_other_tools_wrote(name):
    land = read(scenes.SHARED / "inputs" / name)
    assert (heights(land).min(), heights(land).max()) == pytest.approx((100, 160), abs=0.3)
    assert size(land) == pytest.approx([1000, 1000], abs=0.1) and not land.has_sea
