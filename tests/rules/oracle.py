"""MOEA/DD's rule and the normalisation as the manual states them, for ordinary costs.

It starts from nothing at every step, and shares no code with the package.
"""

import numpy as np

from tests.support import true_fronts


def costs_of(members):
    return -np.array([each.fitness.wvalues for each in members])


def ranks_of(members):
    ranks = {id(each): rank for rank, front in enumerate(true_fronts(members)) for each in front}
    return np.array([ranks[id(each)] for each in members])


class Rule:
    def __init__(self, directions, normalize=True):
        self.units = directions / np.linalg.norm(directions, axis=1, keepdims=True)
        m = directions.shape[1]
        self.normalize = normalize
        self.ideal, self.scales, self.extremes = np.full(m, np.inf), None, np.empty((0, m))
        self.removals = self.inner_removals = 0

    def see(self, members):
        self.ideal = np.minimum(self.ideal, costs_of(members).min(axis=0))

    def estimate(self, members):
        self.see(members)
        costs = costs_of(members)
        front = costs[ranks_of(members) == 0]
        reach, spread = costs.max(axis=0) - self.ideal, front.max(axis=0) - self.ideal
        spread = np.where(spread > 0, spread, reach)

        def target(scales):
            candidates = np.vstack([front, self.extremes])
            points = (candidates - self.ideal) / scales
            scores = points + 20 * (points.sum(axis=1, keepdims=True) - points) / (points + 1e-100)
            self.extremes = candidates[scores.argmin(axis=0)]
            corners = (self.extremes - self.ideal) / scales
            if np.linalg.matrix_rank(corners) == len(scales):
                plane = np.linalg.solve(corners, np.ones(len(scales)))
                if (plane > 0).all():
                    return np.minimum(scales / plane, reach)
            return spread

        if self.scales is None:
            self.scales = target(target(spread))
        else:
            ratios = target(self.scales) / self.scales
            self.scales = self.scales * ratios ** np.where(ratios > 1, 1 / 4, 1 / 16)
        self.removals = 0

    def place(self, members):
        """Each member's region, distance from its direction, and score."""
        points = (costs_of(members) - self.ideal) / (self.scales if self.normalize else 1)
        regions = (points @ self.units.T).argmax(axis=1)
        units = self.units[regions]
        along = (points * units).sum(axis=1)
        aside = np.linalg.norm(points - along[:, None] * units, axis=1)
        by_angle = self.normalize & (units.max(axis=1) == 1)
        scores = along + np.where(by_angle, 20 / (along + 1e-100), 5) * aside
        return regions, np.where(by_angle, scores, aside), scores

    def worst(self, members):
        ranks, (regions, _, scores) = ranks_of(members), self.place(members)

        def crowd(i):
            return (regions == regions[i]).sum(), scores[regions == regions[i]].sum()

        last = np.flatnonzero(ranks == ranks.max())
        worst = max(last, key=lambda i: (*crowd(i), scores[i], i))
        if crowd(worst)[0] == 1:
            worst = max(range(len(members)), key=lambda i: (*crowd(i), ranks[i], scores[i], i))
        self.inner_removals += ranks[worst] < ranks.max()
        return worst

    def pop(self, members):
        """Remove the worst from the list, as an archive does."""
        self.see(members)
        if self.normalize and (self.scales is None or self.removals >= len(members) - 1):
            self.estimate(members)
        self.removals += 1
        return members.pop(self.worst(members))
