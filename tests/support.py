"""Individuals to test with, and oracles that share no code with the package."""

import copy

import numpy as np
from deap import base, tools


class Individual:
    def __init__(self, fitness):
        self.fitness = fitness

    def __eq__(self, other):
        raise AssertionError("individuals must be told apart by identity")

    def __repr__(self):
        return f"<{self.fitness.wvalues}>"


class Fitness(base.Fitness):
    """A fitness whose weights are its own, so that one picklable class serves every test."""

    def __init__(self, values=(), weights=()):
        self.weights = weights
        super().__init__(values)

    def __deepcopy__(self, memo):
        clone = type(self)((), self.weights)
        clone.wvalues = self.wvalues
        return clone


class Constrained(base.ConstrainedFitness):
    weights = (-1.0, -1.0)


def individual(values, weights=None, kind=Fitness):
    return Individual(kind(tuple(values), weights or (-1.0,) * len(values)))


def population(points, weights=None, kind=Fitness):
    points = points.tolist() if isinstance(points, np.ndarray) else points
    return [individual(values, weights, kind) for values in points]


def infeasible(violation):
    member = Individual(Constrained())
    member.fitness.constraint_violation = (violation,)
    return member


def ids(individuals):
    return [id(each) for each in individuals]


def front_ids(fronts):
    return [ids(front) for front in fronts]


def attributes(individuals):
    return [(each.fitness.rank, each.fitness.crowding_dist) for each in individuals]


def true_fronts(individuals):
    """The fronts by definition, each in list order."""
    if not individuals:
        return []
    gains = np.array([each.fitness.wvalues for each in individuals])
    no_worse = np.ones((len(gains), len(gains)), bool)
    for column in gains.T:
        no_worse &= column[:, None] >= column
    beats = no_worse & ~no_worse.T
    fronts, left = [], np.arange(len(gains))
    while len(left):
        beaten = beats[np.ix_(left, left)].any(axis=0)
        fronts.append([individuals[i] for i in left[~beaten]])
        left = left[beaten]
    return fronts


def deap_distances(front):
    clones = [Individual(copy.deepcopy(each.fitness)) for each in front]
    tools.emo.assignCrowdingDist(clones)
    return [clone.fitness.crowding_dist for clone in clones]


def true_attributes(individuals):
    """Each individual's rank and distance. Of two entries for one object, the later counts."""
    found = {}
    for rank, front in enumerate(true_fronts(individuals)):
        for each, distance in zip(front, deap_distances(front), strict=True):
            found[id(each)] = (rank, distance)
    return [found[id(each)] for each in individuals]


def true_survivors(individuals, k):
    """Steady-state truncation by definition: sort, drop the most crowded, and start again."""
    entries = [Individual(each.fitness) for each in individuals]
    originals = dict(zip(ids(entries), individuals, strict=True))
    while len(entries) > k:
        last = true_fronts(entries)[-1]
        distances = deap_distances(last)
        loser = last[min(reversed(range(len(last))), key=distances.__getitem__)]
        entries = [each for each in entries if each is not loser]
    return [originals[id(each)] for each in entries]


def assert_current(archive, members):
    assert ids(archive) == ids(members)
    assert front_ids(archive.fronts) == front_ids(true_fronts(members))
    assert attributes(members) == true_attributes(members)
    assert [archive.rank(each) for each in members] == [each.fitness.rank for each in members]


def sphere(rng, n, m):
    points = np.abs(rng.normal(size=(n, m)))
    return points / np.linalg.norm(points, axis=1, keepdims=True)


def converging(seed, count, m):
    """Points that close in on a sphere, in several fronts at a time."""
    rng = np.random.default_rng(seed)
    distances = np.geomspace(2, 0.02, count)[:, None] * rng.exponential(size=(count, 1))
    return sphere(rng, count, m) * (1 + distances)


def lattice(rng, n, m):
    """One front, full of ties and duplicates."""
    points = rng.integers(0, 6, (n, m)).astype(float)
    points[:, -1] = -points[:, :-1].sum(axis=1)
    return points


SHAPES = {
    "cloud": lambda rng, n, m: rng.random((n, m)),
    "grid": lambda rng, n, m: rng.integers(-1, 3, (n, m)) * rng.choice([-1.0, 1.0], (n, m)),
    "chain": lambda rng, n, m: rng.random((n, 1)) * np.ones(m),
    "front": sphere,
    "shell": lambda rng, n, m: sphere(rng, n, m) * (1 + 0.05 * rng.exponential(size=(n, 1))),
    "lattice": lattice,
    "equal": lambda rng, n, m: np.ones((n, m)),
    "last bits": lambda rng, n, m: 1e9 + rng.integers(0, 40, (n, m)) * 2.0**-23,
}
