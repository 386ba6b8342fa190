"""A glance at Blender's memory gives what its public interface gives, or gives way to that."""

import numpy as np
import pytest
import scenes

from citybrush.scene.wrappers import arrays


def attribute_of(kind):
    mesh = scenes.hill(count=9).data
    values = np.random.default_rng(0).uniform(0, 9, (81, arrays.LAYOUTS[kind].width))
    arrays.write(mesh, "trial", kind, "POINT", values)
    return mesh.attributes["trial"]


def is_blenders_own(values):
    return not values.flags.writeable


@pytest.mark.parametrize("kind", arrays.LAYOUTS)
def test_a_glance_equals_a_copy(ops, kind):
    attribute = attribute_of(kind)
    values = arrays.glance(attribute)
    assert np.array_equal(values, arrays.read(attribute))
    assert is_blenders_own(values) == (kind in ("INT", "FLOAT_VECTOR", "FLOAT_COLOR"))


def forbidden(address, size):
    pytest.fail("Memory of an unknown layout was read")


@pytest.mark.parametrize(
    ("kind", "changes"),
    [
        ("FLOAT_COLOR", {"_PLAIN_VERSIONS": ((3, 0), (4, 0)), "_memory_at": forbidden}),
        ("BYTE_COLOR", {"_PLAIN_TYPES": ("BYTE_COLOR",), "_memory_at": forbidden}),
        ("FLOAT_COLOR", {"_memory_at": lambda address, size: bytes(size)}),
    ],
    ids=["an unknown version", "elements of another size", "other values"],
)
def test_a_glance_that_fails_its_check_is_a_copy(ops, monkeypatch, kind, changes):
    attribute = attribute_of(kind)
    for name, value in changes.items():
        monkeypatch.setattr(arrays, name, value)
    values = arrays.glance(attribute)
    assert np.array_equal(values, arrays.read(attribute)) and not is_blenders_own(values)
