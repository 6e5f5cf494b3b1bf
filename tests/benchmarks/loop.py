"""The serial loop's own cost per offspring: `python -m tests.benchmarks.loop`.

A run on DTLZ2 is recorded, then repeated with operators that only hand back the recorded
offspring and values. The archive thus does its real work, and nothing is subtracted.
"""

import random
import tempfile
import time
from pathlib import Path
from types import SimpleNamespace

from deap import benchmarks

from deap_enlu import SteadyState, eaSteadyState, load_run
from tests.benchmarks.hypervolume import dtlz2
from tests.benchmarks.workloads import print_table

OFFSPRING, REPEATS = 20_000, 5


def microseconds(population, toolbox, **options):
    start = time.perf_counter()
    eaSteadyState(population, toolbox, 1.0, 1.0, OFFSPRING, **options)
    return (time.perf_counter() - start) / OFFSPRING * 1e6


def whole_run(**options):
    random.seed(1)
    toolbox, population = dtlz2()
    return microseconds(population, toolbox, **options)


def record():
    """Return a run's last population, and all it evaluated with the values."""
    random.seed(1)
    toolbox, population = dtlz2()
    evaluate, history = toolbox.evaluate, []

    def recording(individual):
        history.append((individual, evaluate(individual)))
        return history[-1][1]

    toolbox.register("evaluate", recording)
    microseconds(population, toolbox)
    return population, history


def replay(history, expected):
    copies = [type(individual)(individual) for individual, _ in history]
    population, children = copies[: len(expected)], iter(copies[len(expected) :])
    values = iter([values for _, values in history])
    toolbox = SimpleNamespace(
        clone=lambda parent: parent,
        mate=lambda mother, father: (mother, father),
        mutate=lambda child: (next(children),),
        evaluate=lambda individual: next(values),
    )
    cost = microseconds(population, toolbox)
    assert population == expected
    return cost


def by_ask_and_tell():
    random.seed(1)
    toolbox, population = dtlz2()
    start = time.perf_counter()
    with SteadyState(population, toolbox, 1.0, 1.0) as run:
        for _ in range(len(population) + OFFSPRING):
            individual = run.ask()
            run.tell(individual, toolbox.evaluate(individual))
    return (time.perf_counter() - start) / OFFSPRING * 1e6


def with_eight_genes(size, **options):
    """The time of a run of this size on ZDT1, for each evaluation of it."""
    random.seed(1)
    toolbox, (example, *_) = dtlz2()
    kind = type(example)
    toolbox.register("evaluate", lambda genes: (*benchmarks.zdt1(genes), genes[1]))
    population = [kind(random.random() for _ in range(8)) for _ in range(size)]
    return microseconds(population, toolbox, **options) * OFFSPRING / (OFFSPRING + size)


def checkpoint_costs(directory):
    rows = []
    for size in 100, 10_000:
        files = [Path(directory, f"{size}-{repeat}") for repeat in range(3)]
        pairs = [(with_eight_genes(size), with_eight_genes(size, checkpoint=f)) for f in files]
        without, with_file = map(min, zip(*pairs, strict=True))
        rows.append([f"{size:,}", *(f"{t:.0f}" for t in (without, with_file, with_file - without))])
    header = ["N", "without", "with a checkpoint", "its cost"]
    print_table("µs per evaluation, with eight genes", header, rows)
    start = time.perf_counter()
    count = len(load_run(files[0]).evaluations)
    reading = (time.perf_counter() - start) / count * 1e6
    beyond = Path(directory, "100-0").stat().st_size / (OFFSPRING + 100) - 8 * 8
    print(
        f"\nAn evaluation takes {beyond:.0f} bytes beyond its genes, and {reading:.0f} µs to load."
    )


def main():
    last, history = record()
    runs = {
        "the loop alone, selection included": lambda: replay(history, last),
        "with DEAP's operators and DTLZ2": whole_run,
        "the same by `ask` and `tell`": by_ask_and_tell,
        "with `unique`": lambda: whole_run(unique=True),
    }
    rounds = [[run() for run in runs.values()] for _ in range(REPEATS)]
    best = map(min, zip(*rounds, strict=True))
    rows = [[name, f"{cost:.1f}"] for name, cost in zip(runs, best, strict=True)]
    print_table("The serial loop", ["run", "µs per offspring"], rows)
    with tempfile.TemporaryDirectory() as directory:
        checkpoint_costs(directory)


if __name__ == "__main__":
    main()
