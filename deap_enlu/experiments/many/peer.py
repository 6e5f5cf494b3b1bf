"""pymoo's NSGA-III, run on arrays.

Most of pymoo's time goes into an object per individual. This loop calls its operators without
those objects, and draws the same random numbers, so that from the same seed it ends with the very
population that `pymoo.optimize.minimize` gives. A test checks that.
"""

import math
import warnings
from typing import Any

import moocore
import numpy as np
from numpy.typing import NDArray
from pymoo.algorithms.moo.nsga3 import HyperplaneNormalization
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.problems import get_problem
from pymoo.problems.many.dtlz import ConvexDTLZ2, InvertedDTLZ1

from deap_enlu._arrays import Array
from deap_enlu.experiments.many.problems import Problem


def pymoo_problem(problem: Problem) -> Any:
    """pymoo's own version of a problem, in plain units."""
    kind = {"convex": ConvexDTLZ2, "inverted": InvertedDTLZ1}.get(problem.name)
    sizes = {"n_var": problem.evaluate.genes, "n_obj": problem.m}
    return kind(**sizes) if kind else get_problem(problem.name.lower(), **sizes)


def nsga3(problem: Any, directions: Array, generations: int, seed: int) -> Array:
    """The last objectives of ``minimize(problem, NSGA3(directions), ("n_gen", generations))``."""
    with warnings.catch_warnings():  # pymoo turns them all off
        run = _Run(problem, directions, seed)
        genes = problem.xl + (problem.xu - problem.xl) * run.random.random((run.n, problem.n_var))
        costs = problem.evaluate(genes)
        for _ in range(generations - 1):
            kept = run.survivors(costs)
            children = run.offspring(genes[kept])
            genes = np.vstack([genes[kept], children])
            costs = np.vstack([costs[kept], problem.evaluate(children)])
        return costs[run.survivors(costs)]


class _Run:
    def __init__(self, problem: Any, directions: Array, seed: int) -> None:
        self.problem, self.n = problem, len(directions)
        self.units = directions / np.linalg.norm(directions, axis=1, keepdims=True)
        self.random = np.random.default_rng(seed)
        self.crossover, self.mutation = SBX(eta=30, prob=1.0), PM(eta=20)
        self.normalization = HyperplaneNormalization(problem.n_obj)

    def offspring(self, genes: Array) -> Array:
        seen = {row.tobytes() for row in genes}
        children: list[Array] = []
        while len(children) < self.n:
            for child in self.breed(genes, math.ceil((self.n - len(children)) / 2)):
                if (key := child.tobytes()) not in seen:
                    seen.add(key)
                    children.append(child)
        return np.array(children[: self.n])

    def breed(self, genes: Array, matings: int) -> Array:
        random, entrants = self.random, 4 * matings
        shuffles = [random.permutation(self.n) for _ in range(math.ceil(entrants / self.n))]
        pairs = np.concatenate(shuffles)[:entrants].reshape(-1, 2)
        winners = pairs[np.arange(len(pairs)), random.integers(2, size=len(pairs))]
        random.random(matings)  # whether to cross, which is certain
        parents = genes[winners.reshape(-1, 2).T]
        crossed = np.vstack(self.crossover._do(self.problem, parents, random_state=random))
        mutated = self.mutation._do(self.problem, crossed, random_state=random)
        mutates = random.random(len(crossed)) <= self.mutation.prob.value
        return np.where(mutates[:, None], mutated, crossed)

    def survivors(self, costs: Array) -> NDArray[np.intp]:
        ranks = moocore.pareto_rank(costs)
        self.normalization.update(costs, nds=np.flatnonzero(ranks == 0))
        order = np.argsort(ranks, kind="stable")
        last = ranks[order[self.n - 1]]
        order = order[ranks[order] <= last]
        if len(order) == self.n:
            return order

        ideal = self.normalization.ideal_point
        scales = self.normalization.nadir_point - ideal
        points = (costs[order] - ideal) / np.where(scales == 0, 1e-12, scales)
        lengths = points @ self.units.T
        niches = lengths.argmax(axis=1)
        projections = lengths[np.arange(len(order)), niches, None] * self.units[niches]
        distances = np.linalg.norm(projections - points, axis=1)
        n_accepted = int((ranks < last).sum())
        return order[[*range(n_accepted), *self.niching(n_accepted, niches, distances.tolist())]]

    def niching(
        self, n_accepted: int, niches: NDArray[np.intp], distances: list[float]
    ) -> list[int]:
        counts = np.bincount(niches[:n_accepted], minlength=self.n)
        left = np.bincount(niches[n_accepted:], minlength=self.n)
        waiting: list[list[int]] = [[] for _ in range(self.n)]
        for position, niche in enumerate(niches[n_accepted:].tolist(), n_accepted):
            waiting[niche].append(position)
        chosen: list[int] = []
        while wanted := self.n - n_accepted - len(chosen):
            least = counts[left > 0].min()
            emptiest = np.flatnonzero((left > 0) & (counts == least))
            filled = emptiest[self.random.permutation(len(emptiest))[:wanted]]
            for niche in filled.tolist():
                some = waiting[niche].copy()
                if len(some) > 1:
                    self.random.shuffle(some)
                chosen.append(some[0] if least else min(some, key=distances.__getitem__))
                waiting[niche].remove(chosen[-1])
            counts[filled] += 1
            left[filled] -= 1
        return chosen
