"""Has Windows end a process's children when that process ends, however it does.

A child ends by itself when its standard input closes. But Windows creates a child suspended, and
one whose parent is killed at that moment never runs, and so never ends.
"""

import ctypes
import logging
import sys

_EXTENDED_LIMITS = 9  # JobObjectExtendedLimitInformation
_LIMITS_SIZE, _FLAGS_AT = 144, 16  # bytes of that structure on 64 bits, and before its LimitFlags
_KILL_ON_CLOSE = 0x2000  # JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
_THIS_PROCESS = ctypes.c_void_p(-1)
_log = logging.getLogger("citybrush")


def enter() -> None:
    """Puts this process, and the children that it starts from now on, into a job of their own.

    The job's one handle stays open until this process ends. Other systems need nothing.
    """
    if sys.platform == "win32":
        system = ctypes.WinDLL("kernel32", use_last_error=True)
        system.CreateJobObjectW.restype = ctypes.c_void_p
        job = ctypes.c_void_p(system.CreateJobObjectW(None, None))
        limits = ctypes.create_string_buffer(_LIMITS_SIZE)
        ctypes.c_uint32.from_buffer(limits, _FLAGS_AT).value = _KILL_ON_CLOSE
        if not (
            job
            and system.SetInformationJobObject(job, _EXTENDED_LIMITS, limits, _LIMITS_SIZE)
            and system.AssignProcessToJobObject(job, _THIS_PROCESS)
        ):
            _log.warning("Helpers may outlast the solver: error %d", ctypes.get_last_error())
