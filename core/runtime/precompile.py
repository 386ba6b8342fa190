"""Compiles the usual kernels on all cores, where a first city would compile them one by one.

`signatures.json` lists them by module, largest first, with the types that they are called with.
`tools/dev.py kernels` writes it. A kernel that it lacks is compiled when it is first called.
"""

import importlib
import json
from pathlib import Path
from typing import Any

import numpy as np
from numba import types
from numba.np.numpy_support import from_dtype

from ..progress import Progress
from . import process_pool

LIST = Path(__file__).with_name("signatures.json")


def ahead(progress: Progress, stage: str) -> None:
    modules = list(json.loads(LIST.read_text()).items())
    process_pool.in_parallel(compile_module, modules, progress, stage, heavy=True)


def compile_module(entry: tuple[str, list[Any]]) -> None:
    module = importlib.import_module(entry[0])
    for name, *arguments in entry[1]:
        getattr(module, name).compile(tuple(map(_type, arguments)))


def _type(plain: Any) -> Any:
    if isinstance(plain, str):
        return from_dtype(np.dtype(plain))
    if isinstance(plain, list):
        return types.Array(_type(plain[0]), plain[1], plain[2][0], readonly="r" in plain[2])
    ((name, members),) = plain.items()
    if name == "record":
        return from_dtype(np.dtype(list(members.items()), align=True))
    module, name = name.rsplit(".", 1)
    made = getattr(importlib.import_module(module), name)
    return types.BaseTuple.from_types(list(map(_type, members)), made)
