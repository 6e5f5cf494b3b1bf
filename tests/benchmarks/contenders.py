"""Every contender in its best form.

A contender is made from the starting points. `convert` turns a batch of offspring into its own data
type, outside the timing, and `select` merges one batch and cuts the population back to its size.
"""

import moocore
import numpy as np
import pygmo
from deap import tools
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.operators.survival.rank_and_crowding import RankAndCrowding

import deap_enlu
from tests.benchmarks.workloads import individuals


def ranks_from_fronts(fronts, keys):
    rank_of = {key: rank for rank, front in enumerate(fronts) for key in front}
    return [rank_of[key] for key in keys]


def numpy_crowding(points):
    n, m = points.shape
    if n <= 2:
        return np.full(n, np.inf)
    order = points.argsort(axis=0)
    columns = np.arange(m)
    ordered = points[order, columns]
    span = ordered[-1] - ordered[0]
    span[span == 0] = 1
    shares = np.full((n, m), np.inf)
    shares[order[1:-1], columns] = (ordered[2:] - ordered[:-2]) / (m * span)
    return shares.sum(axis=1)


def read_costs(population):
    return -np.array([each.fitness.wvalues for each in population])


class MoocoreStep:
    """One array with a vacant row, so that a step neither reads individuals nor copies."""

    def __init__(self, start):
        self.points = np.vstack([start, start[:1]])
        self.vacant = len(start)

    @staticmethod
    def convert(batch):
        return batch[0]

    @staticmethod
    def ranks(points):
        return moocore.pareto_rank(points).tolist()

    def select(self, child):
        self.points[self.vacant] = child
        ranks = moocore.pareto_rank(self.points)
        last = (ranks == ranks.max()).nonzero()[0]
        self.vacant = last[numpy_crowding(self.points[last]).argmin() if len(last) > 2 else -1]


class MoocoreGeneration:
    convert = staticmethod(individuals)
    ranks = staticmethod(MoocoreStep.ranks)

    def __init__(self, start):
        self.population = individuals(start)

    def select(self, offspring):
        merged, room, chosen = self.population + offspring, len(self.population), []
        points = read_costs(merged)
        ranks = moocore.pareto_rank(points)
        rank = 0
        while len(chosen) < room:
            front = (ranks == rank).nonzero()[0]
            distances = numpy_crowding(points[front])
            for i, distance in zip(front.tolist(), distances.tolist(), strict=True):
                merged[i].fitness.crowding_dist = distance
            if len(chosen) + len(front) > room:
                front = front[(-distances).argsort()[: room - len(chosen)]]
            chosen += front.tolist()
            rank += 1
        self.population = [merged[i] for i in chosen]


class Pygmo:
    def __init__(self, start):
        self.points = start

    @staticmethod
    def convert(batch):
        return batch

    @staticmethod
    def ranks(points):
        return pygmo.fast_non_dominated_sorting(points)[3].tolist()

    def select(self, offspring):
        merged = np.concatenate([self.points, offspring])
        self.points = merged[pygmo.select_best_N_mo(merged, len(self.points))]


class Pymoo:
    def __init__(self, start):
        self.population = self.convert(start)
        self.problem, self.survival = Problem(n_obj=start.shape[1]), RankAndCrowding()
        self.rng = np.random.default_rng(0)

    @staticmethod
    def convert(batch):
        return Population.new(F=batch)

    @staticmethod
    def ranks(points):
        return RankAndCrowding().nds.do(points, return_rank=True)[1].tolist()

    def select(self, offspring):
        merged, room = Population.merge(self.population, offspring), len(self.population)
        self.population = self.survival.do(
            self.problem, merged, n_survive=room, random_state=self.rng
        )


class Deap:
    convert = staticmethod(individuals)
    sort = staticmethod(tools.sortNondominated)
    selector = staticmethod(tools.selNSGA2)

    def __init__(self, start):
        self.population = individuals(start)

    @classmethod
    def ranks(cls, points):
        population = individuals(points)
        fronts = [map(id, front) for front in cls.sort(population, len(population))]
        return ranks_from_fronts(fronts, map(id, population))

    def select(self, offspring):
        self.population = self.selector(self.population + offspring, len(self.population))


class DeapLog(Deap):
    sort = staticmethod(tools.sortLogNondominated)

    @staticmethod
    def selector(population, k):
        return tools.selNSGA2(population, k, "log")


class Generational(Deap):
    sort = staticmethod(deap_enlu.sortNondominated)
    selector = staticmethod(deap_enlu.selNSGA2)

    def __init__(self, start):
        self.population = self.selector(individuals(start), len(start))


class Steady(Generational):
    selector = staticmethod(deap_enlu.selSteadyNSGA2)


class Archive:
    def __init__(self, start):
        self.archive = deap_enlu.IncrementalFronts(individuals(start))
        self.select = self.archive.step

    @staticmethod
    def convert(batch):
        return individuals(batch)[0]

    @staticmethod
    def ranks(points):
        population = individuals(points)
        archive = deap_enlu.IncrementalFronts(population[:-200])
        for each in population[-200:]:
            archive.add(each)
        return [each.fitness.rank for each in population]


OTHERS = {"pygmo": Pygmo, "pymoo": Pymoo, "DEAP": Deap, "DEAP log": DeapLog}
STEP_PEERS = {"moocore": MoocoreStep, **OTHERS}
GENERATION_PEERS = {"moocore": MoocoreGeneration, **OTHERS}
