"""Things that move, as keys that are a second apart. Any moment follows from two of those keys.

Time is in seconds from the first key. `scene.write.motion_nodes` does in Geometry Nodes what
`Keys.at` does here.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..records import Array, Table

# The kinds of instancer whose instances follow keys.
MOVING = ("traffic", "trams", "trains", "boats", "people", "birds", "smoke")
TRAFFIC, TRAMS, TRAINS, BOATS, PEOPLE, BIRDS, SMOKE = MOVING
AIRBORNE = (BIRDS, SMOKE)  # those that no export or bake holds
# The attributes of such an instance: the row of its first key, and how many keys it has.
FIRST_KEY, KEY_COUNT = "cb_first_key", "cb_key_count"
# Its flip books for near the camera and further away: the number of the first model, the number of
# pages, and the model for standing still. It turns all pages in so many metres of its stride.
NEAR, DISTANT, STRIDE = "cb_near", "cb_distant", "cb_stride"
WHEELS = tuple(f"cb_wheel_{n}" for n in range(4))  # the x, y and radius of each, in metres
AXLES = "cb_axles"  # the model of its wheels, the x of those that steer, and its wheelbase
BUMPER = "cb_bumper"  # the metres from its middle to its lamps, or 0 if it has none
DRIFT = "cb_drift"  # of a plume: how far its billows have come, a number of its own, its density
HEADLIGHTS = "headlights"  # names a library's pools of light: ahead of a vehicle, and behind it
WIND = (0.94, 0.34)  # the unit vector along which it blows, from the west-south-west
FLAGS = "flags"  # the kind of instancer whose models wave
SWAYING = "Swaying"  # ends the names of the instancers of the trees and boats near the camera
MOORED_MODELS = 6  # the last models of the kind "waterside", which are boats
LEAST_REACH = 70.0  # m from the camera, within which things always have all their motion and detail
LEAD = 1  # s of keys before a shot's first frame, and after its last, for motion blur
# Seconds of a traffic signal's cycle, and of its green and its amber. The two phases of a junction
# are half a cycle apart.
CYCLE, GREEN, AMBER = 56.0, 22.0, 3.0
SIGNAL_MODELS = 6  # the first models of the kind "signals": green, amber and red, on either hand
STEADYING = 0.3  # m/s; below about this speed a thing faces as its keys say, and not as it moves


class Fan(NamedTuple):
    """A level sheet that widens along the x axis from the origin. Lengths are in metres."""

    length: float
    near: float  # half of its width at the origin
    far: float


BEAM, TAIL_GLOW, PLUME = Fan(15.0, 1.1, 3.8), Fan(-3.0, 1.2, 2.2), Fan(1.0, 0.03, 0.36)


@dataclass(frozen=True)
class Keys(Table):
    """The keys of some moving things: all of the first, then all of the second, and so on."""

    positions: Array  # (n, 3) in world metres
    ahead: Array  # (n, 3): the unit vector along which it faces and moves
    pace: Array  # (n, 3): its m/s, the metres that it has come, and its turn to the left per metre

    @classmethod
    def along(cls, positions: Array, ahead: Array, speed: Array) -> "Keys":
        """Returns keys from (things, keys, 3) positions and directions, and (things, keys) m/s.

        A speed is lowered where the curve between two keys would overshoot the second.
        """
        ahead, moves = ahead.astype(np.float32), np.diff(positions, axis=1).astype(np.float32)
        ahead /= np.sqrt(np.einsum("nki,nki->nk", ahead, ahead)).clip(1e-9)[..., None]
        steps = np.sqrt(np.einsum("nki,nki->nk", moves, moves))
        before, after = (np.pad(steps, ((0, 0), ends), "edge") for ends in ((1, 0), (0, 1)))
        speed = np.minimum(speed, 2.5 * np.minimum(before, after))
        come = np.cumsum(before, axis=1) - before[:, :1]
        turns = ahead[:, :-1, 0] * ahead[:, 1:, 1] - ahead[:, :-1, 1] * ahead[:, 1:, 0]
        turns = np.pad(turns, ((0, 0), (1, 1)), "edge")
        bend = (turns[:, :-1] + turns[:, 1:]) / (before + after).clip(0.5)
        columns = positions, ahead, np.stack([speed, come, bend], axis=2)
        return cls(*(each.reshape(-1, 3).astype(np.float32) for each in columns))

    def at(self, first: Array, seconds: float) -> tuple[Array, Array]:
        """Returns the places and directions at a time, of the things whose keys begin at `first`.

        The way between two keys is a cubic Hermite curve.
        """
        row, t = first + int(seconds), seconds % 1
        start, step = self.positions[row], self.positions[row + 1] - self.positions[row]
        leaving, arriving = (self.ahead[n] * self.pace[n, :1] for n in (row, row + 1))
        square, cube = 3 * step - 2 * leaving - arriving, leaving + arriving - 2 * step
        facing = self.ahead[row] + t * (self.ahead[row + 1] - self.ahead[row])
        ahead = leaving + t * (2 * square + 3 * t * cube) + STEADYING * facing
        place = start + t * (leaving + t * (square + t * cube))
        return place, ahead / np.linalg.norm(ahead, axis=1, keepdims=True).clip(1e-9)
