"""`ParetoFront.update` beside DEAP's, the archive's `add`, and two other libraries."""

import array
import time

import moarchiving
import numpy as np
from deap import base, creator, tools
from paretoarchive import PyBspTreeArchive

from deap_enlu import IncrementalFronts, ParetoFront, accelerate
from tests.benchmarks.workloads import individual_class, print_table, seconds_per_call

MEMBERS, NEWCOMERS, REPEATS = 1000, 100, 3


def on_sphere(rng, n, m):
    points = np.abs(rng.normal(size=(n, m)))
    return points / np.linalg.norm(points, axis=1, keepdims=True)


def individuals(kind, points):
    population = [kind(point) for point in points.tolist()]
    for individual in population:
        individual.fitness.values = tuple(individual)
    return population


def measure(hall_class, members, newcomers):
    """Return the microseconds per newcomer, each in an update of its own, and the contents."""
    best = np.inf
    for _ in range(REPEATS):
        hall = hall_class()
        for member in members:
            hall.insert(member)
        start = time.perf_counter()
        for newcomer in newcomers:
            hall.update([newcomer])
        best = min(best, time.perf_counter() - start)
    return best / len(newcomers) * 1e6, list(hall)


class Ordered(base.Fitness):
    def __lt__(self, other):
        return sum(self.wvalues) < sum(other.wvalues)


class Equal(base.Fitness):
    def __eq__(self, other):
        return self.wvalues == other.wvalues


class Dominating(base.Fitness):
    def dominates(self, other):
        return super().dominates(other)


def own_methods():
    """1,500 individuals of a cloud in six objectives, in one update."""
    print("\n| the fitness has its own | DEAP, ms | deap_enlu, ms | ratio |\n|---|---|---|---|")
    points = np.random.default_rng(0).random((1500, 6))
    for name, parent in ("__lt__", Ordered), ("__eq__", Equal), ("dominates", Dominating):
        fitness = creator.MetaCreator("Own", parent, {"weights": (-1.0,) * 6})
        population = individuals(creator.MetaCreator("Point", list, {"fitness": fitness}), points)
        best, contents = {}, []
        for hall_class in [tools.ParetoFront, ParetoFront] * REPEATS:
            hall, start = hall_class(), time.perf_counter()
            hall.update(population)
            best[hall_class] = min(best.get(hall_class, np.inf), time.perf_counter() - start)
            contents.append(list(hall))
        assert contents[0] == contents[1]
        theirs, ours = best.values()
        print(f"| `{name}` | {theirs * 1e3:.0f} | {ours * 1e3:.0f} | {theirs / ours:.1f} |")


def main():
    print("| objectives | newcomers | that enter | DEAP, µs | deap_enlu, µs | ratio |")
    print("|---|---|---|---|---|---|")
    for m in 2, 3, 5:
        creator.create(f"Fitness{m}", base.Fitness, weights=(-1.0,) * m)
        fitness = getattr(creator, f"Fitness{m}")
        creator.create(f"Individual{m}", array.array, typecode="d", fitness=fitness)
        kind, rng = getattr(creator, f"Individual{m}"), np.random.default_rng(m)
        members = individuals(kind, on_sphere(rng, MEMBERS, m))
        for name, radius in ("on the front", 1), ("10% behind", 1.1), ("100% behind", 2):
            newcomers = individuals(kind, radius * on_sphere(rng, NEWCOMERS, m))
            theirs, expected = measure(tools.ParetoFront, members, newcomers)
            ours, found = measure(ParetoFront, members, newcomers)
            assert found == expected
            entered = (len(found) - MEMBERS) / NEWCOMERS
            figures = f"{theirs:.0f} | {ours:.1f} | {theirs / ours:.0f}"
            print(f"| {m} | {name} | {entered:.0%} | {figures} |")


def filled(hall, members):
    hall.update(members)
    return hall.update


def large_row(m, n, radius, count):
    """The microseconds for each of `count` newcomers to a front of `n`, one call for each."""
    rng, kind = np.random.default_rng(m), individual_class(m)
    points = on_sphere(rng, n, m)
    later = on_sphere(rng, count, m) if radius == 1 else radius * rng.choice(points, count)
    members, newcomers = individuals(kind, points), individuals(kind, later)
    singles = [[each] for each in newcomers]

    def tree():
        archive = PyBspTreeArchive(m)
        for point in points.tolist():
            archive.process(point)
        return archive.process

    contenders = [
        (
            lambda: IncrementalFronts(individuals(kind, points)).add,
            lambda: individuals(kind, later),
        ),
        (lambda: filled(ParetoFront(), members), lambda: singles),
        (lambda: filled(tools.ParetoFront(), members), lambda: singles),
        (tree, later.tolist),
    ]
    if m == 2:
        contenders.append((lambda: moarchiving.get_mo_archive(points.tolist()).add, later.tolist))
    times = np.min(
        [[seconds_per_call(make(), given()) for make, given in contenders] for _ in range(3)],
        axis=0,
    )
    cells = [f"{1e6 * each:.1f}" for each in times] + [""] * (m != 2)
    return [f"{n:,}×{m}", "on the front" if radius == 1 else "dominated", *cells]


def large_halls():
    accelerate()
    header = ["members", "newcomers", "`add`", "`ParetoFront`", "DEAP's, accelerated"]
    cases = [(m, 20_000, 1, 1000) for m in (2, 3, 4, 5)] + [(m, 50, 1.1, 1000) for m in (2, 5)]
    rows = (large_row(*case) for case in cases)
    print_table("µs per newcomer", [*header, "py-paretoarchive", "moarchiving"], rows)


if __name__ == "__main__":
    main()
    own_methods()
    large_halls()
