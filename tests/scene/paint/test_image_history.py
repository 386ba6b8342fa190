"""Undo and redo of what CityBrush paints into an image layer."""

import bpy
import numpy as np
import scenes

from citybrush.scene.wrappers import images


def jobs():
    return images.read(bpy.context.scene.citybrush.terrain.citybrush.layers.jobs.image)


def test_undo_and_redo_follow_a_downtown_and_adjustments_on_an_image(ops):
    ground = scenes.hill(count=9)
    ops.setup()
    image = ground.citybrush.layers.jobs.image
    image.scale(64, 64)
    images.write(image, np.arange(50), np.ones(50))  # unsaved, as Blender's brush leaves it
    bpy.ops.ed.undo_push()
    states = [jobs()]
    for operator, options in (
        (ops.drop_downtown, {"radius": 200, "level": 0.5}),
        (ops.adjust, {"layer": "JOBS", "mode": "RAISE", "amount": 0.2}),
        (ops.adjust, {"layer": "JOBS", "mode": "ERASE", "radius": 100}),
    ):
        operator(**options)
        bpy.ops.ed.undo_push()
        states.append(jobs())
        assert not np.array_equal(*states[-2:])
    for state in states[-2::-1]:
        bpy.ops.ed.undo()
        assert np.array_equal(jobs(), state)
    for state in states[1:3]:
        bpy.ops.ed.redo()
        assert np.array_equal(jobs(), state)

    ops.drop_downtown(location=(300, 300, 0), radius=100)  # in place of the step that was undone
    bpy.ops.ed.undo_push()
    bpy.ops.ed.undo()
    assert np.array_equal(jobs(), states[2])
