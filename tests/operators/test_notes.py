"""A director's notes on one small town, which each test opens anew."""

import bpy
import numpy as np
import pytest
import scenes
import shapely
from mathutils import Matrix, Vector

from citybrush.core.geometry import shapes
from citybrush.core.model import overrides, road_lookup
from citybrush.core.model.tiles import Surface, face_ids
from citybrush.operators import selecting
from citybrush.operators.selection import selection
from citybrush.scene import generation
from citybrush.scene.notes import aiming, book, things
from citybrush.scene.render import materials, passes
from citybrush.scene.storage import stored_city
from citybrush.scene.wrappers import arrays

RED = (0.4, 0.05, 0.03)


def saved_town(folder, detail):
    bpy.ops.wm.read_homefile(use_empty=True)
    ground = scenes.hill(800, 41)
    bpy.ops.citybrush.setup()
    scenes.paint(ground, "cb_population", scenes.spot(ground, radius=230, grey=0.55))
    settings = ground.citybrush
    settings.detail, settings.motion_duration, settings.wood_density = detail, 1, 0
    settings.parked_density = 0.3  # so that there are empty bays to fill
    bpy.ops.citybrush.generate()
    bpy.ops.wm.save_as_mainfile(filepath=str(folder / "town.blend"))
    return str(folder / "town.blend")


@pytest.fixture(scope="module")
def envelopes(addon, tmp_path_factory):
    return saved_town(tmp_path_factory.mktemp("notes"), "ENVELOPE")


@pytest.fixture
def ops(envelopes):
    bpy.ops.wm.open_mainfile(filepath=envelopes)
    return bpy.ops.citybrush


def ground():
    return bpy.context.scene.citybrush.terrain


def city():
    return stored_city.require(ground())


def walls():
    """The material and the colour of the first wall of each building, by its `cb_building`."""
    found = {}
    for placed in scenes.generated("buildings"):
        if placed.name.startswith("Buildings") and "Former" not in placed.name:
            mesh = placed.data
            owners, first = np.unique(arrays.read(mesh.attributes["cb_building"]), True)
            for owner, face in zip(owners.tolist(), first.tolist(), strict=True):
                surface = materials.surface_of(mesh.materials[mesh.polygons[face].material_index])
                found[owner] = surface, tuple(mesh.attributes["cb_tint"].data[face].vector)
    return found


def differing(before):
    return {owner for owner, each in walls().items() if before.get(owner) != each}


def a_block():
    """A point in the fullest block, and the `cb_building` of all that stand in it."""
    buildings = city().fabric.buildings
    blocks = shapes.to_shapely(city().fabric.blocks.shapes)
    inside = shapely.contains_xy(blocks[:, None], *buildings.places.T)
    own = inside[(inside.sum(axis=1) * city().fabric.blocks.enclosed).argmax()]
    return (*buildings.places[own][0], 0), set(face_ids(buildings.id[own]).tolist())


def a_road():
    roads = city().roads
    row = max(
        (r for r in range(len(roads.id)) if not road_lookup.objection_to_removing(roads, r)),
        key=lambda r: (
            roads.arm_counts[r].min() > 2,
            -np.hypot(*roads.points[roads.bounds[r], :2]),
        ),
    )
    return roads.id[row], tuple(road_lookup.middle(roads.only(np.array([row]))))


def add_camera(eye, target, lens=60):
    camera = bpy.data.objects.new("Camera", bpy.data.cameras.new("Camera"))
    bpy.context.scene.collection.objects.link(camera)
    camera.location, camera.data.lens, camera.data.clip_end = eye, lens, 5000
    camera.rotation_euler = (Vector(target) - Vector(eye)).to_track_quat("-Z", "Y").to_euler()
    bpy.context.scene.camera = camera
    return camera


def test_a_block_becomes_red_brick_and_nothing_else_changes(ops):
    (point, own), before, plan = a_block(), walls(), scenes.plan()
    ops.restyle(location=point, level="BLOCK", surface="BRICK", color=RED)
    assert differing(before) == own and scenes.plan() == plan
    for owner in own:
        assert walls()[owner] == (Surface.BRICK, pytest.approx(RED, rel=0.11))
    assert generation.last_changes(ground()).buildings == (0, 0, 0)

    ops.restyle(location=point, surface="STONE")  # which leaves the colour as it is
    assert sorted(walls()[owner][0] for owner in own)[-2:] == [Surface.BRICK, Surface.STONE]
    ops.restyle(location=point, surface="RENDER")
    assert [book.summary(e) for e in ground().citybrush.notes] == ["brick, colour", "render"]
    ops.take_back(source="NOTES", index=0)
    assert len(differing(before)) == 1
    ops.restyle(location=point, restore=True)
    assert walls() == before


def test_another_look_by_a_note_or_by_a_region_of_the_same_place_type_moves_nothing(ops):
    (point, own), before, plan = a_block(), walls(), scenes.plan()
    ops.restyle(location=point, level="BLOCK", look="MEDITERRANEAN")
    assert differing(before) <= own and len(differing(before)) > 0.8 * len(own)
    ops.forget_edits()
    lots = city().fabric.parcels
    (place_type,) = lots.place_type[lots.shapes.holding(np.array(point[:2]))]
    ops.add_region(place_type=str(place_type), location=point, size=70)
    bpy.context.object.citybrush.region_look = "EAST_ASIAN"
    ops.generate()
    now = scenes.plan()
    assert differing(before) and all(now[name] == plan[name] for name in now if name != "report")


def test_a_look_is_rolled_copied_and_named_by_its_style(ops):
    (point, own), before = a_block(), walls()
    ops.restyle(location=point, level="BLOCK", roll=True)
    once = walls()
    ops.restyle(location=point, level="BLOCK", roll=True)
    assert differing(before) == differing(once) == own

    buildings = city().fabric.buildings
    source = things.find(city(), things.BUILDING, np.append(buildings.places[0], 0))
    selection.choose(things.find(city(), things.BLOCK, np.array(point)), extend=False)
    selecting.copy_look(bpy.context, source)
    ops.generate()
    surface, colour = walls()[face_ids(buildings.id)[0]]
    assert all(walls()[owner] == (surface, pytest.approx(colour, rel=0.11)) for owner in own)

    with pytest.raises(RuntimeError, match="no style 'Gothick'. Choose from: (.*)") as refusal:
        ops.restyle(location=point, style="Gothick")
    seen = set()
    for style in str(refusal.value).split("from: ")[1].strip(".\n").split(", ")[:4]:
        ops.restyle(location=point, level="BLOCK", style=style)
        seen.add(str([walls()[owner] for owner in sorted(own)]))
    assert len(seen) == 4


def test_the_artists_model_stands_for_one_building(ops):
    point, before = a_block()[0], walls()
    bpy.ops.mesh.primitive_cone_add(radius1=5, depth=12, location=(2000, 0, 0))
    ops.restyle(location=point, model="Cone")
    assert len(before) - len(walls()) == 1 and not differing(before)
    graph = bpy.context.evaluated_depsgraph_get()
    (place,) = [e.matrix_world.translation.copy() for e in graph.object_instances if e.is_instance]
    assert np.hypot(*np.subtract(place, point)[:2]) < 8
    bpy.data.objects.remove(bpy.data.objects["Cone"])
    ops.generate()
    assert walls() == before


def test_a_road_is_widened_removed_restored_and_made_a_curve(ops):
    (road, point), plan, before = a_road(), scenes.plan(), walls()
    ops.edit_road(location=point, action="SET", width=15, direction="BACKWARD")
    own = city().roads.only(city().roads.id == road)
    assert (own.width[0], own.one_way[0]) == (15, -1)
    changes = generation.last_changes(ground())
    assert changes.roads == (0, 0, 1) and changes.buildings[0] == 0 < changes.buildings[2]
    assert all(before[owner] == each for owner, each in walls().items())
    scenes.assert_meets_ground()
    ops.edit_road(location=point, action="REMOVE")
    assert road not in city().roads.id
    scenes.assert_no_holes(300)
    with pytest.raises(RuntimeError, match="Restore it first"):
        ops.edit_road(location=point, width=9)
    ops.edit_road(location=point, action="RESTORE")
    assert scenes.plan() == plan and not ground().citybrush.notes

    ops.edit_road(location=point, action="EXTRACT")
    (curve,) = ground().citybrush.highways.objects
    assert scenes.plan()["buildings"] == plan["buildings"]
    curve.data.splines[0].points[1].co.x += 9
    curve.data.splines[0].points[1].co.y += 9
    ops.generate()
    assert sum(generation.last_changes(ground()).buildings) in range(1, len(before) // 3)


@pytest.mark.parametrize(
    "name, arguments, advice",
    [
        ("restyle", {"location": (390, 390, 0)}, "no building there"),
        ("restyle", {"look": "Martian"}, "no look 'Martian'"),
        ("restyle", {"model": "Ground"}, "cannot stand in the city"),
        ("restyle", {"model": "Nothing"}, "no object 'Nothing'"),
        ("edit_road", {"location": (390, 390, 0)}, "no road there"),
        ("edit_road", {"width": 400}, "between 2.5 and 48 m"),
        ("edit_road", {"cross_section": "Runway"}, "no cross-section 'Runway'"),
        ("edit_prop", {}, "no tree or prop"),
        ("take_back", {"index": 3}, "only 0 entries"),
        ("switch_version", {"name": "Final"}, "no version 'Final'"),
        ("lock_view", {}, "no camera"),
    ],
)
def test_a_bad_note_is_refused_with_advice(ops, name, arguments, advice):
    places = {"restyle": a_block()[0], "edit_road": a_road()[1]}
    with pytest.raises(RuntimeError, match=advice):
        getattr(ops, name)(**({"location": places[name]} if name in places else {}) | arguments)
    assert not (ground().citybrush.notes or ground().citybrush.versions)


def held(camera):
    """The footprint, floors and wall of each building that a camera has in its picture."""
    from bpy_extras.object_utils import world_to_camera_view

    bpy.context.view_layer.update()
    buildings, own = overrides.as_seen(city())[1], walls()
    points = np.column_stack([buildings.places, buildings.level])
    seen = np.array([world_to_camera_view(bpy.context.scene, camera, Vector(p)) for p in points])
    rows = np.flatnonzero((np.abs(seen[:, :2] - 0.5) < 0.5).all(axis=1))
    ids = face_ids(buildings.id)
    return {
        ids[r]: (round(buildings.footprints.areas[r], 2), buildings.floors[r], own[ids[r]])
        for r in rows
    }


def test_locked_views_outlast_a_seed_a_look_a_year_and_a_move_of_the_terrain(ops):
    first = add_camera((-90, -60, 260), (-90, 0, 30))
    ops.lock_view()
    second = add_camera((90, -120, 260), (90, -90, 30), 60)
    second.keyframe_insert("location", frame=1)
    second.location.y += 120
    second.keyframe_insert("location", frame=250)
    bpy.context.scene.frame_set(1)
    ops.lock_view()
    bpy.context.scene.frame_set(200)
    views, everything = [held(first), held(second)], walls()
    assert min(map(len, views)) > 5

    settings = ground().citybrush
    settings.seed, settings.look, settings.wear = 5, "NORTH_AMERICAN", 1
    settings.year = 1500
    ops.generate(fresh=True)
    assert [held(first), held(second)] == views
    assert len(differing(everything)) > 0.2 * len(everything)

    first.parent = ground()
    ground().matrix_world = Matrix.Translation((333, -71, 40)) @ Matrix.Rotation(0.7, 4, "Z")
    ops.generate()
    assert held(first) == views[0]
    scenes.assert_meets_ground()


def test_versions_hold_the_paint_the_curves_the_settings_and_the_notes(ops):
    ops.restyle(location=a_block()[0], level="BLOCK", surface="BRICK")
    ops.add_site(kind="SQUARE", location=(90, 60, 0))
    ops.generate()
    ops.keep_version(name="Approved")
    approved = scenes.plan(), walls()

    ground().citybrush.sites.objects[0].location.x -= 130
    ops.add_site(kind="CHURCH", location=(-90, -120, 0))
    ground().citybrush.year = 1900
    scenes.paint(ground(), "cb_population", scenes.spot(ground(), radius=280, grey=0.55))
    ops.forget_edits()
    other, census = (scenes.plan(), walls()), None

    for _ in range(2):
        ops.switch_version(name="Approved")
        assert (scenes.plan(), walls()) == approved
        assert generation.Generation(bpy.context, fresh=False).is_built
        ops.switch_version(name="Before Switching")
        assert (scenes.plan(), walls()) == other
        assert census in (None, census := len(bpy.data.meshes) + len(bpy.data.curves))
    assert ground().citybrush.versions.keys() == ["Approved", "Before Switching"]
    ops.remove_version(index=0)
    assert len(bpy.data.meshes) + len(bpy.data.curves) == census - 3


def test_the_panels_fields_show_and_change_the_selection(ops):
    fields, (point, own) = bpy.context.window_manager.citybrush, a_block()
    down = Vector((*point[:2], 500)), Vector((0, 0, -1))
    building = aiming.thing_on(bpy.context, ground(), city(), down, things.BUILDING)
    selection.choose(building, extend=False)
    owner = face_ids(np.array([building.id]))[0]
    assert owner in own and tuple(fields.color) == walls()[owner][1]
    fields.surface, fields.floors = "METAL", 9
    assert (fields.surface, fields.floors) == ("METAL", 9)

    road, middle = a_road()
    down = Vector((*middle[:2], 500)), Vector((0, 0, -1))
    selection.choose(
        aiming.thing_on(bpy.context, ground(), city(), down, things.BUILDING), extend=True
    )
    assert fields.width == pytest.approx(city().roads.width[city().roads.id == road][0])
    fields.direction, fields.width = "FORWARD", 4
    assert (fields.direction, fields.width) == ("FORWARD", 4)
    ops.generate()
    buildings = overrides.as_seen(city())[1]
    assert walls()[owner][0] == Surface.METAL and buildings.floors[buildings.id == building.id] == 9
    ops.act_on_selection(action="RESTORE")
    assert not (ground().citybrush.notes or ground().citybrush.overrides)


def test_the_city_is_kept_off_an_area_and_off_selected_objects(ops):
    ops.add_keep_out(location=(60, 0, 0), size=80)
    bpy.ops.mesh.primitive_cube_add(size=50, location=(-80, 0, 40))
    ops.keep_out_selected()
    ops.generate()
    kept = shapely.box(20, -40, 100, 40) | shapely.box(-105, -25, -55, 25)
    assert not shapely.intersects(kept, scenes.geometry(scenes.plan()["buildings"])).any()


@pytest.fixture(scope="module")
def detailed(addon, tmp_path_factory):
    return saved_town(tmp_path_factory.mktemp("props"), "FULL")


def standing(kind):
    own = [o for o in scenes.generated("props") if o.get("cb_kind") == kind]
    found = [arrays.transform(o.matrix_world, arrays.positions(o.data)) for o in own]
    return {tuple(point) for each in found for point in each.round(2).tolist()}


def test_props_are_removed_moved_swapped_thinned_and_thickened(detailed):
    bpy.ops.wm.open_mainfile(filepath=detailed)
    ops, trees, lamps = bpy.ops.citybrush, standing("trees"), standing("lamps")
    tree, lamp = min(trees), min(lamps)
    down = Vector((*tree[:2], 500)), Vector((0, 0, -1))
    assert aiming.thing_on(bpy.context, ground(), city(), down, things.BUILDING).group == "trees"
    target = (tree[0] + 6, tree[1], tree[2])
    ops.edit_prop(location=tree, action="MOVE", target=target)
    (moved,) = standing("trees") - trees
    assert moved == pytest.approx(target, abs=0.02) and trees - standing("trees") == {tree}
    ops.edit_prop(location=target, action="REMOVE")
    assert standing("trees") == trees - {tree}
    bpy.ops.mesh.primitive_cone_add(location=(2000, 0, 0))
    ops.edit_prop(location=lamp, action="SWAP", model="Cone")
    assert standing("chosen props") == {lamp} == lamps - standing("lamps")
    ops.edit_prop(location=tree, action="RESTORE")
    assert standing("trees") == trees

    def counts(kind, centre):
        away = np.linalg.norm(np.array([*standing(kind)])[:, :2] - centre, axis=1)
        return np.array([(away < 70).sum(), (away > 105).sum()])

    for subject, kind in (("TREES", "trees"), ("CARS", "parked")):
        near, far = counts(kind, (-100, 0))
        ops.thin(subject=subject, factor=3, radius=100, location=(-100, 0, 0))
        assert counts(kind, (-100, 0))[0] > 1.3 * near and counts(kind, (-100, 0))[1] == far
        ops.thin(subject=subject, factor=0, radius=100, location=(-100, 0, 0))
        assert counts(kind, (-100, 0)).tolist() == [0, far]
    people = len(standing("people"))
    ops.thin(subject="PEOPLE", factor=0.2, radius=1000)
    assert 0 < len(standing("people")) < 0.5 * people


def rendered_passes(folder, names):
    """Renders once, and returns each named pass as (rows, columns, 4)."""
    scene = bpy.context.scene
    scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", 1, False
    scene.render.resolution_x, scene.render.resolution_y = 240, 160
    scene.use_nodes = True
    output = scene.node_tree.nodes.new("CompositorNodeOutputFile")
    output.base_path, output.format.file_format = str(folder), "OPEN_EXR"
    source = scene.node_tree.nodes.new("CompositorNodeRLayers")
    for name in names:
        scene.node_tree.links.new(source.outputs[name], output.file_slots.new(name))
    bpy.ops.render.render()
    scene.node_tree.nodes.remove(output)
    images = {name: bpy.data.images.load(str(folder / f"{name}0001.exr")) for name in names}
    return {
        name: np.reshape(each.pixels[:], (160, 240, 4))[..., :3] for name, each in images.items()
    }


@pytest.mark.skipif(bpy.app.version >= (5, 0), reason="the test's File Output node is that of 4.x")
def test_passes_tell_buildings_blocks_kinds_and_lights_apart(detailed, tmp_path):
    bpy.ops.wm.open_mainfile(filepath=detailed)
    ops, (point, own) = bpy.ops.citybrush, a_block()
    ops.set_up_passes()
    ops.restyle(location=point, level="BLOCK", matte="GREEN", lights="ON")
    add_camera((point[0], point[1] - 150, 130), (*point[:2], 35), 35)
    bpy.context.scene["cb_night"] = 1.0
    groups = [f"Combined_{name.lower()}" for name in passes.LIGHT_GROUPS] + ["Wall Lamplight"]
    found = rendered_passes(
        tmp_path, [*passes.COLOURED, *passes.KINDS, *groups, "Mist", "Position"]
    )

    def colours(name, where):
        return len(np.unique(found[name][where].round(3), axis=0))

    built, block = found["Buildings"][..., 0] > 0.5, found["Mattes"][..., 1] > 0.5
    assert 0.02 < block.mean() < built.mean() and built[block].all()
    assert colours("Block", block) == 1 < colours("Block", built) < colours("Building", built)
    assert 0.8 * len(own) <= colours("Building", block)
    assert colours("Building", built) <= ground().citybrush.city.buildings
    assert not found["Building"][found["Roads"][..., 0] > 0.5].any()
    for kind in ("Buildings", "Roads", "Ground", "Plants", "Vehicles"):
        where = found[kind][..., 0] > 0.99
        assert where.any() and np.median(found["Kind"][where], 0) == pytest.approx(
            passes.colour_of(kind), abs=0.01
        )
    assert 0.05 < found["Mist"][built].mean() < 0.5
    assert np.abs(found["Position"][block][:, :2].mean(axis=0) - point[:2]).max() < 90
    windows = (found["Combined_windows"] - found["Wall Lamplight"] * built[..., None]).sum(axis=2)
    assert windows[built].sum() > 2 * windows[~built].sum() and found["Combined_lamps"].any()

    ops.restyle(location=point, level="BLOCK", lights="OFF")
    (tmp_path / "off").mkdir()
    dark = rendered_passes(tmp_path / "off", ["Combined_windows", "Wall Lamplight"])
    assert (dark["Combined_windows"] - dark["Wall Lamplight"])[block].sum() < 0.25 * windows[
        block
    ].sum()
