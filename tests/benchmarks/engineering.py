"""Engineering problems that others wrote, from jMetalPy, and the quality of a front on them.

`RE` is the suite of Tanabe and Ishibuchi (Applied Soft Computing 89, 2020). `RWA` is that of
doi:10.1016/j.engappai.2023.106192, less the two problems that RE has too.
All objectives are minimised.
"""

from collections.abc import Callable
from typing import NamedTuple

import moocore
import numpy as np
from jmetal.core.solution import FloatSolution
from jmetal.problem.multiobjective import re, rwa

REFERENCE = 1.1  # of the hypervolume, where the ideal point is 0 and the nadir point 1

# Each problem's ideal and nadir points, as its authors publish them.
PUBLISHED = {
    "RE21": ([1237.84, 0.00276142], [2886.37, 0.04]),
    "RE22": ([5.88, 0], [361.263, 180.015]),
    "RE24": ([60.5, 0], [481.608, 44.2819]),
    "RE25": ([0.0375913, 0], [0.40397, 2224670]),
    "RE31": ([5.53732e-5, 0.333333, 0], [500.003, 8246210, 19359900]),
    "RE32": ([0.0102055, 0.00043904, 0], [37.7832, 17561.6, 425063000]),
    "RE33": ([-0.721525, 1.13907, 0], [5.3067, 3.12833, 25]),
    "RE34": ([1661.71, 6.1428, 0.0394], [1695.2, 10.7454, 0.264]),
    "RE35": ([2352.35, 694.234, 0], [6634.56, 1695.96, 397.359]),
    "RE36": ([7.89474e-5, 12, 0], [5.931, 56, 0.355721]),
    "RE37": ([0.00889341, 0.00488, -0.4315], [0.989491, 0.956588, 0.987531]),
    "RE91": (
        [15.5498, 0, 0, 0.0907242, 0.367459, 0.527365, 0.735415, 0.618676, 0.660887],
        [39.6023, 1.00188, 112.488, 0.79017, 1.42305, 1.08577, 1.12152, 0.993535, 1.01069],
    ),
}

# The corners of the front of 40,000 evaluations by NSGA-II and of a search for each objective's
# best value. Four of jMetalPy 1.10's RE problems are not the published ones. RE23 and RE41 round
# their variables differently, and the last objective of RE41, RE42 and RE61 sums the constraints'
# slack in place of their violation.
MEASURED = {
    "RE23": ([470.111, 0], [8798.53, 1288670]),
    "RE41": ([19.65, 4.03, 11.33263, 0.1904538], [32.61001, 4.22, 13.515, 14.24526]),
    "RE42": ([-2747.915, 3966.845, 1952.047, 497002.8], [-423.3581, 14845.67, 11277.6, 497012]),
    "RE61": (
        [63840.28, 30, 285346.9, 183750.2, 7.236021, 1964.414],
        [83060.74, 1350, 2853469, 1.602772e07, 357813.6, 75045.64],
    ),
    "Subasi2016": ([-1896.445, -5.340283], [-1147.1, 27.89967]),
    "Ganesan2013": ([-143.0714, -47.41253, 0.4457181], [-42.51875, -45.88428, 1.967153]),
    "Gao2020": ([1.439278e07, 7987205, -11419.15], [2.594896e07, 1.995247e07, -4139.797]),
    "Padhi2016": ([-6318.702, -2353.842, -687.1273], [-3204.192, -309.1099, -360.6229]),
    "Xu2020": ([59.1016, 0.1470239, -1918.946], [455.3205, 0.352132, -32.55703]),
    "Vaidyanathan2004": (
        [0.008907461, -0.01379153, -0.4313766, 0.004883677],
        [1.001887, 0.9951688, 1.096399, 1.125515],
    ),
    "Chen2015": (
        [38600.25, -1175610, -45565.75, 4.272497, 520657.4],
        [144198.1, 792027, 125496.6, 728.6071, 6758085],
    ),
    "Ahmad2017": (
        [-185.0312, -122.0262, 4.361176, -44.48898, 3.682223, 6855.997, 168.6715],
        [-141.0848, -62.7598, 265.7814, 24.13602, 5.34695, 7602.316, 601.2732],
    ),
}

CORNERS = PUBLISHED | MEASURED
RE = sorted(name for name in CORNERS if name.startswith("RE"))
RWA = [name for name in CORNERS if name not in RE]


class Benchmark(NamedTuple):
    """A problem. `evaluate` takes a sequence of floats and returns a tuple."""

    name: str
    evaluate: Callable
    low: list
    up: list
    ideal: np.ndarray
    nadir: np.ndarray

    @property
    def m(self):
        return len(self.ideal)

    def scaled(self, values):
        """Rows of objective values, with the ideal point at 0 and the nadir point at 1."""
        return (np.reshape(values, (-1, self.m)) - self.ideal) / (self.nadir - self.ideal)

    def hypervolume(self, values):
        """The share of the reference box that the rows dominate.

        Beyond six objectives it is moocore's deterministic approximation.
        """
        points, corner = self.scaled(values) / REFERENCE, np.ones(self.m)
        points = points[(points < 1).all(axis=1)]
        if not len(points):
            return 0.0
        points = moocore.filter_dominated(points)
        if self.m <= 6:
            return float(moocore.hypervolume(points, ref=corner))
        return float(moocore.hv_approx(points, ref=corner, nsamples=1 << 15, method="DZ2019-HW"))


def engineering(name, seed=0):
    """A problem of `RE` or `RWA`. `seed` is for RE91, whose values are noisy."""
    if name == "RE91":
        problem = re.RE91(np.random.default_rng(seed))
    else:
        problem = getattr(re if name.startswith("RE") else rwa, name)()
    solution = FloatSolution(
        problem.lower_bound, problem.upper_bound, problem.number_of_objectives()
    )
    noise = [0.0] * 4 if name == "RE91" else []  # its last variables, which it draws itself
    count = len(problem.lower_bound) - len(noise)

    def evaluate(genes):
        solution.variables = [*genes, *noise]
        return tuple(map(float, problem.evaluate(solution).objectives))

    bounds = problem.lower_bound, problem.upper_bound
    low, up = (list(map(float, each[:count])) for each in bounds)
    return Benchmark(name, evaluate, low, up, *np.array(CORNERS[name], dtype=float))
