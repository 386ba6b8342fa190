"""Tells a library that is missing or was replaced from a fault of our own.

All of Blender's extensions share one folder of libraries, so installing or removing another
extension can change ours.
"""

import importlib.metadata
import re

from ..errors import CityError

# The versions that work, from the first up to but not including the second, as in pyproject.toml.
VERSIONS = {
    "numpy": ("1.24", None),
    "scipy": ("1.15", "2"),
    "shapely": ("2.1", "3"),
    "numba": ("0.61", None),
    "PIL": ("11", None),
    "rasterio": ("1.4", "2"),
    "osmium": ("4", "5"),
}
SOLVER = ("numpy", "scipy", "shapely", "numba")
_ADVICE = (
    "Another extension may have removed or replaced it. Reinstall CityBrush from the zip for "
    "this Blender and system, and restart Blender."
)


def require(*names: str) -> None:
    """Loads some libraries, or raises a CityError that says which is unfit and what to do."""
    for name in names:
        try:
            module = importlib.import_module(name)
            version = getattr(module, "__version__", "") or importlib.metadata.version(name)
        except Exception as error:  # a library that does not fit can raise anything as it loads
            raise unusable(error, name) from error
        least, beyond = VERSIONS[name]
        found = _numbers(version)
        if found < _numbers(least) or (beyond and found >= _numbers(beyond)):
            needed = f"{least} or later" + (f", below {beyond}" if beyond else "")
            raise CityError(
                f"The library {name} is version {version}, but CityBrush needs {needed}. {_ADVICE}"
            )


def unusable(error: Exception, name: str = "") -> CityError:
    """Returns the message for an error that was raised while a library loaded."""
    name = (getattr(error, "name", None) if isinstance(error, ImportError) else None) or name
    library = f"The library {name.split('.')[0]}" if name else "A library"
    if isinstance(error, ModuleNotFoundError):
        return CityError(f"{library} is missing or incomplete. {_ADVICE}")
    cause = str(error).strip().partition("\n")[0]
    return CityError(f"{library} cannot be loaded ({cause}). {_ADVICE}")


def _numbers(version: str) -> tuple[int, ...]:
    """Returns the first three numbers of a version, such as (1, 26, 4)."""
    return tuple(map(int, re.findall(r"\d+", version)[:3]))
