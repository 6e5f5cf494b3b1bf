"""The DTLZ, WFG and ZDT problems, from pygmo, with samples of their true fronts.

A name such as "DTLZ2/5" gives the problem and its number of objectives.
"""

import math

import numpy as np
import pygmo

from tests.benchmarks.engineering import Benchmark

_SAMPLE = 3000  # points of a true front

# Where x (1 + sin 3πx), which DTLZ7 subtracts from its last objective, is greater than ever before.
_DTLZ7_PIECES = (0, 0.2514), (0.6316, 0.8594)
_ZDT3_GAPS = 0.13, 0.33, 0.53, 0.73
_ZDT_CORNERS = {3: ([0, -0.7734], [0.8518, 1]), 6: ([0.2808, 0], [1, 0.9212])}


def synthetic(name):
    kind, _, count = name.partition("/")
    m = int(count or 2)
    if kind.startswith("WFG"):
        problem = pygmo.wfg(int(kind[-1]), 2 * (m - 1) + 10, m, 2 * (m - 1))
        corners = np.zeros(m), 2.0 * np.arange(1, m + 1)
    elif kind.startswith("ZDT"):
        problem = pygmo.zdt(int(kind[-1]), 30 if kind < "ZDT4" else 10)
        corners = _ZDT_CORNERS.get(int(kind[-1]), ([0, 0], [1, 1]))
    else:
        number = int(kind[-1]) if kind.startswith("DTLZ") else 2
        problem = pygmo.dtlz(number, m + {1: 4, 7: 19}.get(number, 9), m)
        front = true_front(name)
        corners = front.min(axis=0), front.max(axis=0)
    problem = pygmo.problem(problem)

    def evaluate(genes):
        return tuple(_reshaped(kind, problem.fitness(genes)).tolist())

    low, up = (bound.tolist() for bound in problem.get_bounds())
    return Benchmark(name, evaluate, low, up, *np.array(corners, dtype=float))


def _reshaped(kind, values):
    """The inverted and the convex problem are DTLZ2 with another front."""
    if kind == "inverted":
        return np.linalg.norm(values, axis=-1, keepdims=True) - values
    if kind == "convex":
        return values ** np.array([4] * (values.shape[-1] - 1) + [2])
    return values


def true_front(name):
    """Points spread over the front of a DTLZ problem, with its corners. None for other problems.

    For DTLZ5 and DTLZ6 it is the usual curve, although beyond three objectives the front is wider.
    """
    kind, _, count = name.partition("/")
    if not kind.startswith(("DTLZ", "inverted", "convex")):
        return None
    m, rng = int(count), np.random.default_rng(0)
    if kind == "DTLZ7":
        ends = np.array(_DTLZ7_PIECES)[rng.integers(2, size=(_SAMPLE, m - 1))]
        x = rng.uniform(ends[..., 0], ends[..., 1])
        x[0], x[1] = 0, _DTLZ7_PIECES[1][1]
        return np.column_stack([x, 2 * m - (x * (1 + np.sin(3 * math.pi * x))).sum(axis=1)])
    if kind in ("DTLZ5", "DTLZ6"):
        angles = np.linspace(0, math.pi / 2, _SAMPLE)
        factors = math.sqrt(0.5) ** np.array([m - 2, *range(m - 2, 0, -1)])
        return np.column_stack([np.outer(np.cos(angles), factors), np.sin(angles)])
    simplex = np.vstack([np.eye(m), rng.dirichlet(np.ones(m), _SAMPLE)])
    if kind == "DTLZ1":
        return simplex / 2
    return _reshaped(kind, simplex / np.linalg.norm(simplex, axis=1, keepdims=True))


def pieces(name, values):
    """How many pieces of the front the rows lie on, and how many it has. None if it is whole."""
    values = np.asarray(values)
    if name.startswith("DTLZ7"):
        return len(np.unique(values[:, :-1] > 0.5, axis=0)), 2 ** (values.shape[1] - 1)
    if name == "ZDT3":
        return len(np.unique(np.searchsorted(_ZDT3_GAPS, values[:, 0]))), len(_ZDT3_GAPS) + 1
    return None
