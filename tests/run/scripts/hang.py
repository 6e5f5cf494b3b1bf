"""`hang.py DIRECTORY`: two workers each start a program, note both ids there, and hang."""

import os
import signal
import subprocess
import sys
from pathlib import Path

from deap_enlu.run import eaSteadyState
from tests.run.problems import make_population, make_toolbox


def evaluate(individual):
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    program = subprocess.Popen(["sleep", "100"])
    for pid in os.getpid(), program.pid:
        Path(sys.argv[1], str(pid)).touch()
    program.wait()


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    eaSteadyState(make_population(), make_toolbox(evaluate), 0.9, 0.5, 10, workers=2)
