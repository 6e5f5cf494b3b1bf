"""The study's problems, in plain or in mixed units, and how good a population is on them."""

import random

import moocore
import numpy as np
from deap import base, tools
from numpy.typing import ArrayLike

from deap_enlu import accelerate, reference_directions
from deap_enlu._arrays import Array
from deap_enlu.experiments.evolution import GENERATIONS, POPULATION
from deap_enlu.experiments.individuals import weighted_class
from deap_enlu.experiments.many._native import Objectives

REGULAR = ("DTLZ1", "DTLZ2", "DTLZ3", "DTLZ4")
OTHERS = ("WFG4", "WFG9", "convex", "inverted", "DTLZ5", "DTLZ7")


class Problem:
    """A problem with the paper's operators and sizes, and one member for each direction.

    In mixed units the objectives are scaled by 10⁻³ to 10⁴ and shifted by up to 10⁵, and every
    second one is negated and maximised.
    """

    def __init__(self, name: str, m: int, units: str = "plain") -> None:
        if units not in ("plain", "mixed"):
            raise ValueError(f'units must be "plain" or "mixed", not {units!r}')
        self.name, self.m = name, m
        self.factors, self.offsets = np.ones(m), np.zeros(m)
        if units == "mixed":
            self.factors = np.geomspace(1e-3, 1e4, m) * np.resize([1, -1], m)
            self.offsets = np.resize([10.0, -500.0, 1e5], m)
        self.evaluate = Objectives(name, self.factors.tolist(), self.offsets.tolist())
        listed = min(POPULATION, key=lambda each: abs(each - m))
        self.directions = reference_directions(m, POPULATION[listed])
        self.generations = GENERATIONS[name if name in REGULAR else "DTLZ1"][listed]

    def toolbox(self) -> base.Toolbox:
        """It has ``population``, ``evaluate``, ``mate``, ``mutate`` and ``clone``."""
        kind, genes = weighted_class(*-np.sign(self.factors)), self.evaluate.genes
        toolbox, bounds = base.Toolbox(), {"low": 0.0, "up": 1.0}
        toolbox.register("individual", tools.initRepeat, kind, random.random, genes)
        toolbox.register("population", tools.initRepeat, list, toolbox.individual)
        toolbox.register("mate", tools.cxSimulatedBinaryBounded, eta=30, **bounds)
        toolbox.register("mutate", tools.mutPolynomialBounded, eta=20, indpb=1 / genes, **bounds)
        toolbox.register("evaluate", self.evaluate)
        accelerate(toolbox)
        return toolbox

    def plain(self, values: ArrayLike) -> Array:
        """Objective values, back in the problem's own units."""
        return (np.reshape(values, (-1, self.m)) - self.offsets) / self.factors

    def igd(self, points: Array) -> float:
        """The mean distance from where a direction meets the front to the nearest point."""
        return float(moocore.igd(points, self.directions / self.radius(self.directions)[:, None]))

    def radius(self, points: Array) -> Array:
        """Each point's size relative to the front in its direction, so 1 on it."""
        if self.name not in REGULAR:
            raise ValueError(f"the front of {self.name} does not meet every direction evenly")
        return 2 * points.sum(axis=1) if self.name == "DTLZ1" else np.linalg.norm(points, axis=1)

    def hypervolume(self, points: Array) -> float:
        """The share of a box that the points dominate. It reaches a tenth beyond the front's.

        Beyond five objectives it is moocore's deterministic approximation, good to about 0.3%.
        """
        low, high = self._corners()
        points = (points - low) / (high - low) / 1.1
        points, corner = points[(points < 1).all(axis=1)], np.ones(self.m)
        if not len(points):
            return 0.0
        if self.m <= 5:
            return float(moocore.hypervolume(points, ref=corner))
        share = moocore.hv_approx(points, ref=corner, nsamples=1 << 16, method="DZ2019-HW")
        return min(float(share), 1.0)

    def _corners(self) -> tuple[Array, Array]:
        """The front's ideal and nadir points. DTLZ5's nadir is unknown, so it gets DTLZ2's."""
        low, high = np.zeros(self.m), np.ones(self.m)
        if self.name in ("DTLZ1", "inverted"):
            high /= 2
        elif self.name.startswith("WFG"):
            high = 2 * high.cumsum()
        elif self.name == "DTLZ7":  # x (1 + sin 3πx) is greatest at 0.8594, where it is 1.693
            high *= 0.8594
            low[-1], high[-1] = 2 * self.m - 1.693 * (self.m - 1), 2 * self.m
        return low, high
