"""Kills a worker whose helper is created but has yet to run, and prints if the helper ends."""

import _winapi
import subprocess
import sys
import tempfile

WORKER = """
import subprocess, sys, time
from core.runtime import process_pool
from core.worker import process
def start_suspended(folder):
    print(subprocess.Popen([sys.executable], creationflags=4).pid, flush=True)
    time.sleep(60)
process._compile_ahead = process_pool.start_helpers = start_suspended
process.main()
"""

command = [sys.executable, "-c", WORKER, tempfile.mkdtemp()]
with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as worker:
    helper = _winapi.OpenProcess(_winapi.PROCESS_ALL_ACCESS, False, int(worker.stdout.readline()))
    worker.kill()
if _winapi.WaitForSingleObject(helper, 20_000) == _winapi.WAIT_OBJECT_0:
    print("The helper ended.")
else:
    _winapi.TerminateProcess(helper, 1)
