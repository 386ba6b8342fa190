"""The dressed bodies of figures at rest. Lengths are in metres.

Tables of sections are as `parts.rings` takes them: z, the middle's x, half depth and half width.
"""

import numpy as np

from ...records import Array
from . import heads
from .outfits import Bag, Hands, Outfit
from .parts import (
    BLACK_LEATHER,
    BROWN_LEATHER,
    HAIR,
    LINEN,
    LOWER,
    SKIN,
    STRAW,
    UPPER,
    Part,
    Stuff,
    joined,
    loft,
    paired,
    ribbon,
    rings,
)
from .skeleton import BALL, ELBOW, HEEL, HIP, HIP_OUT, KNEE, SHOULDER_OUT, Bone, chained

_MAN = np.array(
    [
        (0.92, -0.012, 0.112, 0.168),
        (1.0, -0.004, 0.105, 0.158),
        (1.09, 0.006, 0.1, 0.147),
        (1.2, 0.01, 0.11, 0.153),
        (1.3, 0.006, 0.116, 0.163),
        (1.385, -0.008, 0.098, 0.178),
        (1.436, -0.018, 0.072, 0.146),
        (1.482, -0.018, 0.06, 0.07),
        (1.502, -0.014, 0.056, 0.056),
    ]
)
_WOMAN = np.array(
    [
        (0.92, -0.018, 0.118, 0.178),
        (1.0, -0.01, 0.104, 0.16),
        (1.09, 0.004, 0.082, 0.122),
        (1.2, 0.01, 0.092, 0.13),
        (1.29, 0.022, 0.118, 0.146),
        (1.38, -0.006, 0.088, 0.162),
        (1.43, -0.016, 0.062, 0.146),
        (1.466, -0.016, 0.054, 0.062),
        (1.476, -0.014, 0.053, 0.055),
    ]
)
_BELLY = np.array([0.5, 0.85, 1, 0.8, 0.45, 0.2, 0.1, 0.1, 0.05])[:, None] * (0, 0.02, 0.042, 0.03)
_BARE_LEG = np.array(
    [
        (0.06, -0.004, 0.034, 0.029),
        (0.14, -0.008, 0.032, 0.028),
        (0.35, -0.018, 0.057, 0.052),
        (0.45, -0.002, 0.05, 0.048),
        (0.54, 0.004, 0.06, 0.056),
        (0.72, 0.004, 0.08, 0.073),
        (0.86, -0.008, 0.097, 0.085),
        (0.96, -0.01, 0.08, 0.066),
    ]
)
_TROUSER_EASE = np.array([0.026, 0.024, 0.01, 0.016, 0.012, 0.006, 0.002, 0])
_BARE_ARM = np.array(
    [
        (0.85, 0.0, 0.026, 0.02),
        (1.04, 0.0, 0.04, 0.037),
        (1.11, -0.003, 0.039, 0.037),
        (1.18, -0.002, 0.044, 0.04),
        (1.35, -0.004, 0.054, 0.046),
        (1.402, -0.01, 0.05, 0.04),
        (1.436, -0.016, 0.034, 0.014),
    ]
)
_HAND = [(0.71, 0.008, 0.024, 0.008), (0.775, 0.004, 0.04, 0.016), (0.87, 0, 0.024, 0.019)]
# From the heel to the toe: x, half the width, the height of the sole and that of the upper.
_SHOE = np.array(
    [
        (HEEL, 0.024, 0.0, 0.07),
        (-0.02, 0.036, 0.0, 0.095),
        (0.05, 0.04, 0.0, 0.085),
        (BALL, 0.046, 0.0, 0.048),
        (0.2, 0.025, 0.006, 0.03),
    ]
)
_AROUND = np.array([0, 14, 48, 82, 116, 150, 180, 210, 244, 278, 312, 346])  # degrees, of a trunk
_SQUARENESS = 1.2  # of a trunk's sections
_SLACK = 0.007  # m by which trousers and sleeves bag
_TIE = Stuff(0.03, 0.006, 0.008, lower=0.25)


def figure(outfit: Outfit) -> Part:
    """Returns the mesh of a figure that is seen from nearby."""
    trunk = (_WOMAN if outfit.is_woman else _MAN) + outfit.stoutness * _BELLY
    limbs = [*_leg(outfit), _shoe(outfit), *_arm(outfit)]
    pairs = [each for limb in limbs for each in paired(limb)]
    clothes = [*_top(outfit, trunk), _bottom(outfit, trunk), *_bag(outfit, trunk)]
    return joined([*clothes, *pairs, *heads.head(outfit), *_accessories(outfit)])


def _accessories(outfit: Outfit) -> list[Part]:
    """Returns what lies round the neck, and the phone in the right hand."""
    found = []
    if outfit.collar:
        roll = [(1.37, -0.045, 0.095, 0.07), (1.46, -0.04, 0.115, 0.11), (1.53, -0.03, 0.08, 0.075)]
        points = rings(roll, 8)
        points[..., 2] -= 0.22 * (points[..., 0] + 0.06)
        found.append(loft(points, Bone.CHEST, outfit.collar, caps=()))
    if outfit.hands in (Hands.PHONE, Hands.CALL):
        slab = rings([(z, 0.01, 0.036, 0.006) for z in (0.66, 0.8)], np.arange(4) * 90 + 45, 4)
        found.append(loft(slab + (0, 0.025 - SHOULDER_OUT, 0), Bone.FOREARM + 1, BLACK_LEATHER))
    return found


def _rumpled(points: Array, depth: Array | float) -> Array:
    """Returns rings whose points are moved in and out by up to some metres, as slack cloth is."""
    outward = (points - points.mean(axis=1, keepdims=True)) * (1, 1, 0)
    outward /= np.linalg.norm(outward, axis=2, keepdims=True)
    ring, side = np.indices(points.shape[:2])
    wave = np.sin(2.4 * side + 1.9 * ring) + 0.5 * np.sin(1.1 * side - 2.7 * ring)
    return np.asarray(points + outward * (np.reshape(depth, (-1, 1)) * wave / 1.5)[..., None])


def _cut(sections: Array, low: float, high: float = np.inf) -> Array:
    """Returns the sections between two heights, with new ones where they are cut."""
    z = sections[:, 0]
    low, high = max(low, z[0]), min(high, z[-1])
    kept = [low, *z[(z > low + 0.02) & (z < high - 0.005)], high]
    return np.stack([np.interp(kept, z, column) for column in sections.T], axis=1)


def _eased(sections: Array, ease: Array | float) -> Array:
    return np.asarray(sections + np.reshape(ease, (-1, 1)) * (0, 0, 1, 1))


def _draped(points: Array) -> Array:
    """Returns the weights of a garment that follows the trunk, and hangs over both legs."""
    x, y, z = points.reshape(-1, 3).T
    joints = ((KNEE - 0.07, KNEE + 0.05), (HIP - 0.1, HIP + 0.06), (0.98, 1.25))
    front, back = (
        chained(z, (Bone.HEM + n, Bone.SKIRT + n, Bone.PELVIS, Bone.CHEST), joints) for n in (0, 1)
    )
    share = np.interp(x / np.hypot(x, y), (-0.55, 0.45), (0, 1))[:, None]
    # Cloth that hangs far from the legs is hardly moved by them.
    slack = np.interp(np.abs(x), (0.13, 0.26), (0, 0.6))[:, None] * (z < HIP - 0.1)[:, None]
    legs = share * front + (1 - share) * back
    return np.asarray((1 - slack) * legs + slack * (front + back) / 2)


def _flared(trunk: Array, hem: float, radius: float) -> Array:
    """Returns a trunk's sections, continued below the hips to a hem of a radius."""
    if hem >= trunk[0, 0]:
        return _cut(trunk, hem)
    top, x, depth, width = trunk[0]
    z = np.array([hem, *(each for each in (KNEE - 0.07, KNEE + 0.05, 0.8) if each > hem + 0.05)])
    share = ((top - z) / (top - hem)) ** 0.75
    depths, widths = (
        own + share * max(aim - own, 0.006)
        for own, aim in ((depth, 0.85 * radius), (width, radius))
    )
    return np.vstack([np.stack([z, x + 0 * z, depths, widths], axis=1), trunk])


def _top(outfit: Outfit, trunk: Array) -> list[Part]:
    """Returns the upper garment, with the shirt and the tie that show where it is open."""
    radius = np.interp(outfit.hem, (0.5, 0.85), (0.17, 0.14))
    if outfit.skirt:
        skirt = _flared(trunk, *outfit.skirt[:2])
        radius = 0.012 + np.interp(outfit.hem, skirt[:, 0], skirt[:, 3])
    sections = _flared(trunk, outfit.hem, float(radius))
    z = sections[:, 0]
    # Loose clothes hang past the waist rather than follow it.
    slack = np.interp(z, (0.92, 1.09, 1.3, 1.45), (1, 1.7, 0.8, 0.4))
    sections = _eased(sections, 0.004 * (z < 1.1) + outfit.ease * slack)
    around, stuff = np.tile(_AROUND * 1.0, (len(z), 1)), np.tile(UPPER, (len(z) - 1, 12, 1))
    if outfit.shirt:
        gap = np.interp(z, (outfit.opening, 1.44, 1.48), (1, 19, 36))
        gap = gap if outfit.opening > outfit.hem else np.maximum(gap, 15)
        around[:, 1], around[:, -1] = gap, 360 - gap
        shown = np.where(z[:-1, None] > 0.95, outfit.shirt, outfit.trousers)
        is_open = z[1:] > outfit.opening
        stuff[is_open, 0] = stuff[is_open, -1] = shown[is_open]
    points = _rumpled(rings(sections, around, _SQUARENESS), 0.4 * outfit.ease * (z < 1.35))
    points[-2:, :, 2] -= 0.016 * np.cos(np.radians(around[-2:]))  # a collar is lower in front
    found = [loft(points, _draped(points), stuff, caps=())]
    if outfit.has_tie:
        path = points[z > outfit.opening, 0][:-1] + (0.003, 0, 0)
        half = np.linspace(0.02, 0.011, len(path))[:, None] * (0, 1, 0)
        found.append(ribbon(path, half, np.repeat(_draped(path), 2, axis=0), _TIE))
    return found


def _bottom(outfit: Outfit, trunk: Array) -> Part:
    """Returns a skirt in pleats, or the seat of a pair of trousers."""
    if not outfit.skirt:
        seat = np.vstack([trunk[0] * (0, 1, 0.7, 0.6) + (0.82, 0, 0, 0), trunk[:2]])
        return loft(rings(seat, 8), Bone.PELVIS, outfit.trousers, caps=(0,))
    hem, radius, cloth = outfit.skirt
    sections, sides = _cut(_flared(trunk, hem, radius), 0, min(outfit.hem + 0.05, 1.09)), 20
    points = rings(sections, sides, 1.1)
    pleats = np.resize((1, -1, 0.6, -0.7, 0.9, -0.3, 0.3, -1), sides)
    points[..., :2] *= 1 + (np.interp(sections[:, :1], (hem, 0.95), (0.07, 0)) * pleats)[..., None]
    stuff = np.tile(cloth, (len(sections) - 1, sides, 1))
    if outfit.has_apron:
        stuff[1:, :3] = stuff[1:, -3:] = LINEN
    return loft(points, _draped(points), stuff, caps=())


def _on_leg(sections: Array, sides: int, stuff: Stuff) -> Part:
    slack = _SLACK * (stuff.lower + stuff.upper > 0 and sides > 6) * (sections[:, 0] < 0.8)
    points = _rumpled(rings(sections, sides), slack) + (0, HIP_OUT, 0)
    joints = ((0.0, 0.11), (KNEE - 0.06, KNEE + 0.06), (HIP - 0.1, HIP + 0.08))
    bones = (Bone.FOOT, Bone.SHIN, Bone.THIGH, Bone.PELVIS)
    return loft(points, chained(points[..., 2].ravel(), bones, joints), stuff, caps=())


def _leg(outfit: Outfit) -> list[Part]:
    """Returns what shows of the left leg."""
    bare = _eased(_BARE_LEG, 0.012 * outfit.stoutness * _BARE_LEG[:, 0])
    if outfit.skirt:
        return [_on_leg(_cut(bare, 0, outfit.skirt[0] + 0.2), 6, outfit.stockings)]
    clothed = _eased(bare, _TROUSER_EASE * (0.35 if outfit.is_woman else 1))
    found = [_on_leg(_cut(clothed, outfit.turn_up), 8, outfit.trousers)]
    if outfit.turn_up > bare[0, 0]:
        found.append(_on_leg(_cut(bare, 0, outfit.turn_up + 0.02), 6, outfit.stockings))
    return found


def _shoe(outfit: Outfit) -> Part:
    x, half, sole, upper = _SHOE.T[:, :, None]
    y = half * (0.88 if outfit.is_woman else 1) * (-1, 1, 1, 0.5, -0.5, -1)
    z = sole + (upper - sole) * (0, 0, 0.5, 1, 1, 0.5)
    points = np.stack([x + 0 * y, HIP_OUT + y, z], axis=-1)
    weights = chained(points[..., 0].ravel(), (Bone.FOOT, Bone.TOES), ((BALL - 0.01, BALL + 0.01),))
    tone = 0.01 + 0.25 * outfit.shoes.red
    welt = Stuff(tone, tone, tone)  # the sole, which shows as the heel lifts
    return loft(points, weights, np.array([welt, *[outfit.shoes] * 5]))


def _on_arm(points: Array, stuff: Stuff, caps: tuple[int, ...] = ()) -> Part:
    joints = ((ELBOW - 0.05, ELBOW + 0.05), (1.36, 1.48))
    weights = chained(points[..., 2].ravel(), (Bone.FOREARM, Bone.ARM, Bone.CHEST), joints)
    return loft(points + (0, SHOULDER_OUT, 0), weights, stuff, caps)


def _arm(outfit: Outfit) -> list[Part]:
    """Returns the left arm: its sleeve, what that leaves bare, the hand and the thumb."""
    slim = (0.86 if outfit.is_woman else 1) + 0.14 * outfit.stoutness
    bare = _BARE_ARM * (1, 1, slim, slim)
    ease = (0.005 + 0.5 * outfit.ease) * np.interp(bare[:, 0], (1.2, 1.44), (1, 0.2))
    sleeve = _rumpled(rings(_cut(_eased(bare, ease), outfit.cuff), 8), 0.6 * _SLACK)
    inward = np.interp(sleeve[..., 2], (1.3, 1.44), (0, 1))[..., None]
    sleeve -= inward * ((0, 0.036, 0.008) if outfit.is_woman else (0, 0.024, 0))
    hand = rings(_HAND, 6)
    hand[0, :, 1] -= 0.02  # the fingers curl
    thumb = rings([(0.755, 0.05, 0.007, 0.007), (0.83, 0.016, 0.016, 0.013)], 4) - (0, 0.012, 0)
    found = [_on_arm(sleeve, UPPER, (-1,)), _on_arm(hand, SKIN, (0,)), _on_arm(thumb, SKIN, (0,))]
    if outfit.cuff > 0.9:
        found.append(_on_arm(rings(_cut(bare, 0, outfit.cuff + 0.02), 6), SKIN))
    return found


def _bag(outfit: Outfit, trunk: Array) -> list[Part]:
    """Returns what a figure carries, with its straps."""
    z, x, depth, _ = _eased(trunk, outfit.ease + 0.006)[3:7].T
    front, back = (np.stack([x + side * depth, 0 * z, z], axis=1) for side in (1, -1))
    over = np.vstack([front, (-0.018, 0, z[-1] + 0.036), back[::-1]])  # a path over the shoulder
    if outfit.bag == Bag.BACKPACK:
        canvas = Stuff(0.015, 0.016, 0.018, lower=0.3)
        pack = [(1.02, -0.17, 0.05, 0.11), (1.07, -0.19, 0.085, 0.145)]
        pack += [(1.32, -0.18, 0.075, 0.135), (1.42, -0.14, 0.035, 0.08)]
        strap = ribbon(over + (0, 0.095, 0), (0, 0.022, -0.004), Bone.CHEST, canvas)
        return [loft(rings(pack, 8, 1.6), Bone.CHEST, canvas), *paired(strap)]
    if outfit.bag == Bag.SHOULDER_BAG:
        side = trunk[0, 3] + outfit.ease
        path = np.vstack([(0.085, 0, 1.0), over, (-0.13, 0, 1.0)])
        path[:, 1] = np.interp(path[:, 2], (1.0, 1.44), (-side, 0.095))
        bag = [(0.83, -0.03, 0.11, 0.03), (0.88, -0.03, 0.125, 0.042), (1.01, -0.025, 0.11, 0.02)]
        return [
            loft(rings(bag, 8, 2) - (0, side + 0.012, 0), Bone.PELVIS, BROWN_LEATHER),
            ribbon(path, (0, 0.012, 0), np.repeat(_draped(path), 2, axis=0), BROWN_LEATHER),
        ]
    if outfit.bag is None:
        return []
    if outfit.bag == Bag.CASE:
        stuff, out = BLACK_LEATHER, SHOULDER_OUT + 0.01
        body = rings([(z, 0, 0.2, 0.04) for z in (0.42, 0.43, 0.69, 0.7)], 8, 4)
    elif outfit.bag == Bag.CARRIER:
        stuff, out = LINEN, SHOULDER_OUT + 0.03
        body = rings([(0.42, 0, 0.15, 0.05), (0.48, 0, 0.17, 0.07), (0.67, 0, 0.16, 0.025)], 8, 2)
    else:
        stuff, out = STRAW, SHOULDER_OUT + 0.06
        body = rings([(0.44, 0, 0.12, 0.07), (0.47, 0, 0.15, 0.09), (0.6, 0, 0.18, 0.11)], 8)
    rim, reach = body[-1, 0, 2], 0.17 if outfit.bag == Bag.BASKET else 0.06
    handle = [(-reach, out, rim), (0, SHOULDER_OUT, 0.75), (reach, out, rim)]
    return [
        loft(body + (0, out, 0), Bone.LOAD, stuff),
        ribbon(handle, (0, 0.012, 0.006), Bone.LOAD, stuff),
    ]


def distant() -> Part:
    """Returns the mesh of a figure that is a few pixels tall."""
    trunk = rings(_eased(_MAN, 0.012)[[0, 5, 7]] - [(0.06, 0, 0, 0), (0,) * 4, (0,) * 4], 6, 1.5)
    head = [(1.48, 0, 0.05, 0.05), (1.63, 0.005, 0.12, 0.095), (1.73, 0, 0.07, 0.06)]
    stuff = np.array([(SKIN, HAIR, HAIR, SKIN), (HAIR,) * 4])
    foot = rings([(0, 0.06, 0.14, 0.055), (0.09, 0, 0.06, 0.05)], 4) + (0, HIP_OUT, 0)
    limbs = [
        _on_leg(_eased(_BARE_LEG, 0.025)[[0, 3, 4, 7]], 4, LOWER),
        loft(foot, Bone.FOOT, BLACK_LEATHER, caps=()),
        _on_arm(rings(_eased(_BARE_ARM, 0.016)[[0, 2, 5]], 4), UPPER, (-1,)),
        _on_arm(rings(_eased(np.array(_HAND), 0.008)[[0, 2]], 4), SKIN),
    ]
    return joined(
        [
            loft(trunk, _draped(trunk), UPPER, caps=()),
            loft(rings(head, 4), Bone.HEAD, stuff, caps=(-1,)),
            *(each for limb in limbs for each in paired(limb)),
        ]
    )
