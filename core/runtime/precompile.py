"""Compiles the usual kernels on all cores, where a first city would compile them one by one.

`signatures.json` lists them by module, largest first, with the types that they are called with.
`tools/dev.py kernels` writes it. A kernel that it lacks is compiled when it is first called.
"""

import importlib
import json
from pathlib import Path
from typing import Any

import numpy as np
from numba import from_dtype, types

from ..progress import Progress
from . import process_pool
from .kernel import can_tune

LIST = Path(__file__).with_name("signatures.json")


def ahead(progress: Progress, stage: str) -> None:
    """Compiles every listed kernel into the cache, sharing the modules among the helpers.

    It does nothing with a numba whose compiled kernels cannot be kept.
    """
    if not can_tune():
        return
    modules = list(json.loads(LIST.read_text()).items())
    process_pool.in_parallel(compile_module, modules, progress, stage, heavy=True)


def compile_module(entry: tuple[str, list[Any]]) -> None:
    """Compiles one entry of the list: a module's name, and its kernels with their signatures."""
    module_name, calls = entry
    module = importlib.import_module(module_name)
    for name, *arguments in calls:
        getattr(module, name).compile(tuple(map(_type, arguments)))


def _type(plain: Any) -> Any:
    """Returns the numba type that `tools/kernels.py` wrote as JSON.

    A string is a number's type and a list an array's. A dictionary is a structured type or a
    NamedTuple.
    """
    if isinstance(plain, str):
        return from_dtype(np.dtype(plain))
    if isinstance(plain, list):
        element, dimensions, layout = plain
        return types.Array(_type(element), dimensions, layout[0], readonly="r" in layout)
    ((name, members),) = plain.items()
    if name == "record":
        return from_dtype(np.dtype(list(members.items()), align=True))
    module, name = name.rsplit(".", 1)
    made = getattr(importlib.import_module(module), name)
    return types.BaseTuple.from_types(list(map(_type, members)), made)
