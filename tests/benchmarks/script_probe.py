"""The `sitecustomize` of the scripts' benchmark. It seeds a script, and can sample its time.

With `DEAP_SECONDS_FILE` set, it writes there how many seconds of CPU time went to DEAP. A
sample belongs to the innermost frame that is DEAP's or the script's, so a library's time goes to
whoever called it. Imports and DEAP's test problems count as the script's own. `copy` counts as
DEAP's, because `toolbox.clone` calls it without a frame of its own.
"""

import atexit
import os
import random
import signal
import time

import numpy as np

seed = random.seed
random.seed = lambda a=None: seed(1 if a is None else a)
random.seed()
np.random.seed(1)

FOLDER = os.getcwd()
in_deap, last = 0.0, time.process_time()


def is_deaps(frame):
    owners = []
    while frame:
        module, file = frame.f_globals.get("__name__", ""), frame.f_code.co_filename
        if file.startswith("<frozen importlib"):
            return False
        if module == "copy" or module.startswith("deap."):
            owners.append(module != "deap.benchmarks")
        elif file.startswith(FOLDER):
            owners.append(False)
        frame = frame.f_back
    return bool(owners) and owners[0]


def sample(_, frame):
    global in_deap, last
    before, last = last, time.process_time()
    in_deap += (last - before) * is_deaps(frame)


def write_seconds():
    signal.setitimer(signal.ITIMER_PROF, 0)
    with open(os.environ["DEAP_SECONDS_FILE"], "w") as file:
        file.write(str(in_deap))


if "DEAP_SECONDS_FILE" in os.environ:
    signal.signal(signal.SIGPROF, sample)
    signal.setitimer(signal.ITIMER_PROF, 0.004, 0.004)
    atexit.register(write_seconds)
