"""Runs the generator of any kind of site."""

from . import campuses, civic, mapped_landmarks, open_land
from .setting import SetPiece, Setting

_GENERATORS = civic.GENERATORS | campuses.GENERATORS | open_land.GENERATORS


def generate(setting: Setting) -> SetPiece:
    """Returns the monuments and the grounds of a site, in its own frame."""
    piece = SetPiece()
    if setting.is_mapped:
        mapped_landmarks.landmark(setting, piece)
    elif setting.kind in _GENERATORS:
        _GENERATORS[setting.kind](setting, piece)
    return piece
