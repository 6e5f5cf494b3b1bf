"""Fronts by definition, and the shapes of data that the sorts are tried on."""

import numpy as np


def dominates(a, b):
    return all(x <= y for x, y in zip(a, b, strict=True)) and tuple(a) != tuple(b)


def brute_force(rows, members=None):
    left = sorted(range(len(rows)) if members is None else members)
    fronts = []
    while left:
        fronts.append([p for p in left if not any(dominates(rows[q], rows[p]) for q in left)])
        left = [p for p in left if p not in fronts[-1]]
    return fronts


def normal(fronts):
    return [sorted(front) for front in fronts]


def hyperplane(rng, n, m):
    points = rng.integers(0, 50, (n, m))
    points[:, -1] = -points[:, :-1].sum(axis=1)
    return points


def late_difference(rng, n, m):
    """Equal in the first objectives, so that a test is decided in any block of a long row."""
    return rng.integers(0, 3, (n, m)) * (np.arange(m) >= rng.integers(0, m, (n, 1)))


SHAPES = {
    "cloud": lambda rng, n, m: rng.random((n, m)),
    "grid": lambda rng, n, m: rng.integers(0, 3, (n, m)),
    "equal": lambda rng, n, m: np.ones((n, m)),
    "chain": lambda rng, n, m: rng.permutation(n)[:, None] * np.ones(m),
    "correlated": lambda rng, n, m: rng.random((n, 1)) + 0.2 * rng.random((n, m)),
    "one objective matters": lambda rng, n, m: rng.integers(0, 9, (n, 1)) * np.eye(m)[m // 2],
    "infinite": lambda rng, n, m: rng.choice([-np.inf, -0.0, 0.0, 1.0, np.inf], (n, m)),
    "hyperplane": hyperplane,
    "late difference": late_difference,
}
