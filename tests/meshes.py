"""Meshes a design, and measures the surfaces that come of it."""

import dataclasses

import numpy as np
from designs import solve

from core.meshing.tiling import assembly
from core.model.appearance import Appearance, AppearanceSettings
from core.model.design import Terrain
from core.progress import silent
from core.site.surface import TopSurface
from core.site.survey import survey


def meshed(plan, detail, surface=None):
    """The city, and the triangles of each role, or only those of one Surface."""
    plan = dataclasses.replace(plan, finish=Appearance(AppearanceSettings(detail=detail)))
    site = survey(plan)
    city, found = solve(plan, site=site), {}
    for tile in assembly.build(plan, city, site, silent, assembly.PartCache()).tiles:
        starts = np.cumsum(tile.sizes) - tile.sizes
        chosen = surface is None or tile.surface == surface
        for corner in range(1, tile.sizes.max() - 1):
            fans = starts[chosen & (tile.sizes > corner + 1), None] + (0, corner, corner + 1)
            found.setdefault(tile.role, []).append(
                (tile.positions + tile.origin)[tile.corners[fans]]
            )
    return city, {role: np.concatenate(parts) for role, parts in found.items()}


def heights(triangles, points):
    numbers = np.arange(triangles.size // 3, dtype=np.int32)
    terrain = Terrain(triangles.reshape(-1, 3), numbers.reshape(-1, 3), numbers[::3])
    return TopSurface(terrain).locate(points)[2]
