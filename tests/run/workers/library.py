"""`library.py START_METHOD`: a script whose globals hold a C library, in the usual ways."""

import ctypes
import ctypes.util
import multiprocessing
import sys
import threading
from dataclasses import dataclass

from deap_enlu import eaSteadyState
from tests.run.problems import make_population, make_toolbox

NAME = ctypes.util.find_library("c")
libc = ctypes.CDLL(NAME)
untouched = ctypes.CDLL(NAME)
magnitude = libc.abs
LIBRARIES = {"c": ctypes.CDLL(NAME)}
LOAD = 1
late = None


class Solver:
    def __init__(self):
        self.lock = threading.Lock()

    def solve(self):
        with self.lock:
            return untouched.abs(-3) + LIBRARIES["c"].abs(-4)


@dataclass
class Report:
    load: int


solver = Solver()


def evaluate(individual):
    individual.report = Report(LOAD)
    return libc.abs(-1) + magnitude(-2) + toolbox.solve(), LOAD


toolbox = make_toolbox(evaluate)
toolbox.register("solve", solver.solve)

if __name__ == "__main__":
    multiprocessing.set_start_method(sys.argv[1], force=True)
    LOAD = 500
    population, _ = eaSteadyState(make_population(2), toolbox, 1, 1, 0, workers=1)
    print(*population[0].fitness.values, population[0].report == Report(500))
    late = ctypes.CDLL(NAME)
    try:
        eaSteadyState(make_population(2), make_toolbox(lambda ind: late.abs(1)), 1, 1, 0, workers=1)
    except RuntimeError as error:
        print(error)
