"""Random designs and edits, with the plan and the meshes checked after each step."""

import pytest
import scenes

pytestmark = scenes.needs_shared
# A hamlet at Envelope; jobs after an edit; markings; planned arterials; a river's bank; a lock
# beside a highway; a moved street; and a sliver between a road and a park.
AWKWARD = (8, 15, 44, 67, 68, 145, 384, 658)


@pytest.mark.parametrize(
    "seed", [*AWKWARD, *(pytest.param(n, marks=pytest.mark.thorough) for n in range(1000, 1040))]
)
def test_a_random_design_is_clean(ops, monkeypatch, tmp_path, seed):
    monkeypatch.syspath_prepend(scenes.SHARED / "tools")
    import check_scene
    import random_designs

    monkeypatch.setattr(check_scene, "SAMPLES", 4000)  # as when the tool runs by itself
    monkeypatch.setattr(random_designs, "WORK", tmp_path)
    clean, description = random_designs.run(seed)
    assert clean, description
