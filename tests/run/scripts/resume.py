"""`resume.py DIRECTORY NEVALS WORKERS [STALL]`: a noisy run with failures, to be killed.

Each evaluation adds a byte to DIRECTORY/calls. The one numbered STALL never ends.
"""

import logging
import pickle
import random
import sys
import time
from pathlib import Path

from deap_enlu.halloffame import ParetoFront
from deap_enlu.run import eaSteadyState
from deap_enlu.run.checkpoint import checkpoint as writer
from tests.run.problems import make_population, make_stats, make_toolbox, noisy, outcome


def evaluate(individual):
    with Path(sys.argv[1], "calls").open("ab") as calls:
        calls.write(b".")
        if sys.argv[4:] == [str(calls.tell())]:
            calls.flush()
            time.sleep(100)
    return None if random.random() < 0.1 else noisy(individual)


def worst(fronts):
    return random.choice(fronts[-1])


if __name__ == "__main__":
    directory, nevals, workers = Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3])
    logging.disable()
    if not sys.argv[4:]:
        writer._INTERVAL, writer._SHARE = 0, 1  # so that half the kills hit a snapshot
    hall = ParetoFront()
    result = eaSteadyState(
        *(make_population(), make_toolbox(evaluate), 0.9, 0.5, nevals, make_stats(), hall),
        worst=worst,
        workers=workers or None,
        on_error="skip",
        checkpoint=directory / "run",
    )
    (directory / "outcome").write_bytes(pickle.dumps(outcome(*result, hall)))
