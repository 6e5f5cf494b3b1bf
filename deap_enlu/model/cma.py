"""The distribution of CMA-ES, with the settings and the names of Hansen's tutorial (2016).

It learns from any points, and not only from those that it has drawn. One that lies farther out than
it would draw is moved in (Hansen, 2011).
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from deap_enlu._arrays import Array
from deap_enlu.model.memory import packed, unpacked

_ARRAYS = "mean", "covariance", "_path", "_sigma_path", "_root", "_whitener"
_WORST_CONDITION = 1e12


class Cma:
    """`size` points make a generation. It is half again the usual number, for rugged ground."""

    def __init__(self, n: int) -> None:
        self.size = int(6 + 4.5 * math.log(n))
        raw = math.log((self.size + 1) / 2) - np.log(np.arange(1, self.size + 1))
        self._good = np.maximum(raw, 0) / raw[raw > 0].sum()
        self._mu = mu = 1 / (self._good**2).sum()
        self._c1 = c1 = 2 / ((n + 1.3) ** 2 + mu)
        self._cmu = cmu = min(1 - c1, 2 * (mu - 1.75 + 1 / mu) / ((n + 2) ** 2 + mu))
        self._cs, self._cc = (mu + 2) / (n + mu + 5), (4 + mu / n) / (n + 4 + 2 * mu / n)
        total = min(1 + c1 / cmu, (1 - c1 - cmu) / (n * cmu))
        self._bad = np.minimum(raw, 0) / -raw[raw < 0].sum() * total
        self.covariance = np.eye(n)
        self.restart(np.zeros(n), 1.0)

    def restart(self, mean: Array, distance: float) -> None:
        """Keep the shape that was learnt, but draw points about this far from a new mean."""
        self.mean, self.covariance = mean, self.covariance / np.trace(self.covariance)
        self.sigma, self.generations = distance, 0
        self._path = self._sigma_path = np.zeros(len(mean))
        self._decompose()

    def point(self, draws: Any, deviation: float) -> Array:
        """Return the point for independent draws around zero with this standard deviation."""
        return self.mean + self._root @ (draws * (self.sigma / deviation))

    def update(self, points: Array) -> None:
        """Learn from a generation, best first."""
        n, cs, cc = len(self.mean), self._cs, self._cc
        steps = (points - self.mean) / self.sigma
        squares = ((steps @ self._whitener) ** 2).sum(axis=1) + 1e-100
        cuts = np.minimum(1, (n**0.5 + 2) ** 2 / squares)
        steps *= np.sqrt(cuts)[:, None]
        step = self._good @ steps
        self.mean = self.mean + self.sigma * step

        whitened = math.sqrt(cs * (2 - cs) * self._mu) * (self._whitener @ step)
        self._sigma_path = (1 - cs) * self._sigma_path + whitened
        length = self._sigma_path @ self._sigma_path / n  # 1 if the selection is by chance
        is_steady = length < 2 + 4 / (n + 1)
        self._path = (1 - cc) * self._path + is_steady * math.sqrt(cc * (2 - cc) * self._mu) * step
        weights = self._good + self._bad * n / np.maximum(squares * cuts, 1)
        self.covariance = (
            (1 - self._c1 - self._cmu * (1 + self._bad.sum())) * self.covariance
            + self._c1 * np.outer(self._path, self._path)
            + self._cmu * (steps.T * weights) @ steps
        )
        self.sigma *= math.exp(min(cs / (1 + cs) * (length - 1) / 2, 0.5))
        self.generations += 1
        if self.generations % max(n // 6, 1) == 0:
            self._decompose()

    def get_state(self) -> Any:
        return float(self.sigma), self.generations, [packed(getattr(self, n)) for n in _ARRAYS]

    def set_state(self, saved: Any) -> None:
        self.sigma, self.generations, arrays = saved
        vars(self).update(zip(_ARRAYS, map(unpacked, arrays), strict=True))

    def _decompose(self) -> None:
        values, vectors = np.linalg.eigh(self.covariance)
        roots = np.sqrt(np.maximum(values, values.max() / _WORST_CONDITION))
        self._root, self._whitener = (vectors * roots) @ vectors.T, (vectors / roots) @ vectors.T
        self.covariance = self._root @ self._root
