"""The words on signs. Blender turns them into meshes, with the fonts that come with it."""

from dataclasses import dataclass

import numpy as np

from ...model.facade_measures import text_box
from ...records import Array, Table
from ..modules.fittings import Placed, Spots


@dataclass(frozen=True)
class Lettering(Table):
    """Texts on boards."""

    spots: Spots  # the middle of each
    text: Array
    room: Array  # (n, 2): the width and the height in m that it must fit into
    ink: Array  # (n, 3): a linear colour
    glow: Array  # (n, 3): the light that it gives at night

    def placed(self) -> tuple[Placed, list[str]]:
        """Returns an instance for each text, as large as fits, and the texts that they number."""
        texts, model = np.unique(self.text, return_inverse=True)
        boxes = np.array([text_box(text) for text in texts.tolist()])[model]
        scale, along = (self.room / boxes).min(axis=1), self.spots.along
        rotations = np.zeros((len(model), 3), np.float32)
        rotations[:, 2] = np.arctan2(along[:, 1], along[:, 0])
        scales = np.repeat(scale[:, None], 3, axis=1).astype(np.float32)
        colours = np.stack([self.glow, 0 * self.ink, self.ink], axis=1, dtype=np.float32)
        return Placed(
            self.spots.row, model, self.spots.position, rotations, scales, colours
        ), texts.tolist()
