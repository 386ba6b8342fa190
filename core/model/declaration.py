"""How a setting is declared: once, with its range and description."""

from dataclasses import field
from typing import Any


def setting(default: Any, name: str, description: str, **limits: Any) -> Any:
    """Returns a dataclass field whose metadata are keywords of Blender's property functions."""
    return field(default=default, metadata={"name": name, "description": description, **limits})
