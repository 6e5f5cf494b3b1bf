"""A small process that ends the workers of a run that was killed.

A worker cannot watch the run itself, as an evaluation may hold the GIL for hours. The watchdog
only reads a pipe from the run, which tells it the workers' ids, and closes when the run dies.
"""

from __future__ import annotations

import contextlib
import subprocess
import sys
from pathlib import Path

from deap_enlu.run.workers import pipes, process_tree

# It imports nothing until it is needed. An id comes once when a worker starts, and again when
# that worker has ended.
_PROGRAM = """# the watchdog of deap_enlu's workers
import sys
workers = set()
for line in sys.stdin:
    workers ^= {int(line)}
sys.path[:] = sys.argv[2:]
import runpy
runpy.run_path(sys.argv[1])["Termination"](workers).wait()
"""


class Watchdog:
    def __init__(self) -> None:
        self._process = None
        # In a frozen or an embedding program, `sys.executable` would start that program again.
        if Path(sys.executable or "").name.lower().startswith(("python", "pypy")):
            self._process = subprocess.Popen(
                [sys.executable, "-S", "-c", _PROGRAM, process_tree.__file__, *map(str, sys.path)],
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
            pipes.keep_from_children(self._process.stdin)

    def toggle(self, pid: int) -> None:
        """Add a worker to those that the watchdog would end, or take it off that list."""
        if self._process and self._process.stdin:
            with contextlib.suppress(OSError):  # a run can do without its watchdog
                self._process.stdin.write(b"%d\n" % pid)

    def close(self) -> None:
        if self._process:
            with self._process:
                self._process.kill()
