"""Lists the kernels that the worker calls as it warms up, to be compiled ahead.

Usage: kernels.py FILE. Run it twice: a kernel that was just compiled within another is missed.
"""

import importlib
import json
import os
import sys
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
os.environ.setdefault("NUMBA_CACHE_DIR", str(ROOT / "out" / "kernels"))

from numba import types  # noqa: E402
from numba.core import dispatcher  # noqa: E402
from numba.np.numpy_support import as_dtype  # noqa: E402


def plain(kind: Any) -> Any:
    """Returns a numba type as JSON, in the form that `core.runtime.precompile` reads."""
    if isinstance(kind, types.Array):
        return [plain(kind.dtype), kind.ndim, kind.layout + "r" * (not kind.mutable)]
    if isinstance(kind, types.Record):
        return {"record": {name: plain(kind.typeof(name)) for name in kind.fields}}
    if isinstance(kind, types.BaseNamedTuple):
        made = kind.instance_class
        return {f"{made.__module__}.{made.__name__}": list(map(plain, kind))}
    return as_dtype(kind).str[1:]


def called() -> dict[str, list[str]]:
    """Returns the kernels that Python calls during the worker's warm-up, by module.

    Each is a line of JSON: its name, and then the types of its arguments.
    """
    found: dict[str, list[str]] = {}
    kind: Any = dispatcher.Dispatcher
    first_call = kind._compile_for_args

    def noted(kernel: Any, *arguments: Any) -> Any:
        line = json.dumps([kernel.__name__, *(plain(kernel.typeof_pyval(a)) for a in arguments)])
        found.setdefault(kernel.__module__, []).append(line)
        return first_call(kernel, *arguments)

    kind._compile_for_args = noted
    sys.path.insert(0, str(ROOT))
    importlib.import_module("core.worker.process").warm_up(lambda *_: None)
    return found


def main() -> None:
    """Writes the list to the file that the command line names, the largest module first."""
    found = called()
    sizes = {name: Path(str(sys.modules[name].__file__)).stat().st_size for name in found}
    entries = (
        f'"{module}": [\n  ' + ",\n  ".join(sorted(set(found[module]))) + "\n]"
        for module in sorted(found, key=sizes.__getitem__, reverse=True)
    )
    Path(sys.argv[1]).write_text("{" + ",\n".join(entries) + "}\n")


if __name__ == "__main__":
    main()
