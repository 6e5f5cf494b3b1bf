"""The serial loop's own cost per offspring: `python -m tests.benchmarks.loop`.

A run on DTLZ2 is recorded, then repeated with operators that only hand back the recorded
offspring and values. The archive thus does its real work, and nothing is subtracted.
"""

import random
import tempfile
import time
from pathlib import Path
from types import SimpleNamespace

from deap_enlu.run import eaSteadyState
from tests.benchmarks.hypervolume import dtlz2

OFFSPRING, REPEATS = 20_000, 5


def microseconds(population, toolbox, **options):
    start = time.perf_counter()
    eaSteadyState(population, toolbox, 1.0, 1.0, OFFSPRING, **options)
    return (time.perf_counter() - start) / OFFSPRING * 1e6


def record():
    """Return a run's cost, its last population, and all it evaluated with the values."""
    random.seed(1)
    toolbox, population = dtlz2()
    evaluate, history = toolbox.evaluate, []

    def recording(individual):
        history.append((individual, evaluate(individual)))
        return history[-1][1]

    toolbox.register("evaluate", recording)
    return microseconds(population, toolbox), population, history


def replay(history, expected, **options):
    copies = [type(individual)(individual) for individual, _ in history]
    population, children = copies[: len(expected)], iter(copies[len(expected) :])
    values = iter([values for _, values in history])
    toolbox = SimpleNamespace(
        clone=lambda parent: parent,
        mate=lambda mother, father: (mother, father),
        mutate=lambda child: (next(children),),
        evaluate=lambda individual: next(values),
    )
    cost = microseconds(population, toolbox, **options)
    assert population == expected
    return cost


def main():
    whole, last, history = record()
    own = min(replay(history, last) for _ in range(REPEATS))
    with tempfile.TemporaryDirectory() as directory:
        saving = replay(history, last, checkpoint=Path(directory, "run"))
    print(f"with DEAP's operators: {whole:.1f} µs per offspring")
    print(f"the loop alone: {own:.1f} µs, {own / whole:.1%} of that")
    print(f"the loop alone, with a checkpoint: {saving:.1f} µs")


if __name__ == "__main__":
    main()
