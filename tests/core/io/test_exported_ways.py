"""Railways and paths in the exported plan."""

import json

import numpy as np
import osmium
from designs import both, design, disc, drawn, solve

from core.io.export import geojson, osm
from core.model.city import PathKind
from core.model.road_classes import RoadClass


def test_railways_and_paths_are_exported_and_paths_join_the_roads(tmp_path):
    plan = design(
        lambda x, y: 0.25 * np.maximum(y, 0),
        population=both(disc(0, 0, 300, 0.7), disc(0, 100, 600, 0.35)),
        extra=drawn(([(-1300, -150), (1300, -150)], RoadClass.RAILWAY, {})),
    )
    city = solve(plan)
    lines, paths = city.fabric.railways.lines, city.fabric.paths
    assert PathKind.STEPS in paths.kind

    geojson.write(city, tmp_path)
    for name, table in (("railways", lines), ("paths", paths)):
        features = json.loads((tmp_path / f"{name}.geojson").read_text())["features"]
        assert [each["properties"]["id"] for each in features] == table.id.tolist()

    osm.write(city, tmp_path / "town.osm", lambda points: points[:, :2] / 111_000, "Town")
    ways = [
        (dict(each.tags), {node.ref for node in each.nodes})
        for each in osmium.FileProcessor(tmp_path / "town.osm", osmium.osm.WAY)
    ]
    assert sum(tags.get("railway") == "rail" for tags, _ in ways) == lines.row_count
    roads = set().union(*(nodes for tags, nodes in ways if "highway" in tags and "ref" in tags))
    steps = [nodes for tags, nodes in ways if tags.get("highway") == "steps"]
    assert len(steps) == (paths.kind == PathKind.STEPS).sum()
    assert all(len(nodes & roads) == 2 for nodes in steps)
