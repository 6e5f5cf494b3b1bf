"""MOEA/DD's rule (Li, Deb, Zhang and Kwong, 2015), and NSGA-III's selection on the same niches.

A member's niche is the direction at the smallest angle, seen from the ideal point. Its score is its
length along that direction plus 5 times its distance from it. One niche is more crowded than
another if it has more members, or as many with a greater sum of scores.

The engine's `DirectionsRule` does the same arithmetic, so that both give the same bits.
"""

import random
from bisect import insort
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deap_enlu._arrays import Array
from deap_enlu.fitness import Individual, Shape
from deap_enlu.ranking.interfaces import Ranking, Selector, Store
from deap_enlu.rules.base import Rule, State
from deap_enlu.rules.directions.niching import survivors
from deap_enlu.rules.directions.normalisation import LIMIT, Normalisation, axis_score, ordered_sum
from deap_enlu.rules.directions.settings import unit_directions, warn_of_too_few

_PBI_PENALTY = 5.0
_NEIGHBOURS = 20
_NEIGHBOUR_PROBABILITY = 0.9  # that parents come from neighbouring niches
_BLOCK = 1 << 20  # the most products of points and directions held at once


class _Table(NamedTuple):
    """A ranking's members in order of arrival. `costs` has the feasible only."""

    ids: NDArray[np.intp]
    ranks: NDArray[np.intp]
    violations: Array
    costs: Array


class DirectionsRule(Rule):
    """A member of the most crowded niche leaves. The arguments are those of `Directions`.

    The state has the ``ideal`` point, the ``scales``, the ``extremes`` row after row, and the
    number of ``removals`` since the scales were last estimated.
    """

    def __init__(self, points: Array | None = None, normalize: bool = True) -> None:
        self._points, self._normalize = points, normalize
        self._directions_for = partial(unit_directions, points)
        self.state_tag = {"normalize": normalize}
        self._normalisation: Normalisation | None = None
        self._removals = 0
        self._associated_by: tuple[bytes, ...] = ()
        self._associations: dict[bytes, list[float]] = {}  # by costs

    def compiled(self, engine: Any) -> Any:
        return engine.DirectionsRule(self._directions_for, self._normalize)

    def check(self, shape: Shape, size: int | None) -> None:
        directions = self._directions_for(shape, size or 0)
        if size is not None:
            warn_of_too_few(directions, size, stacklevel=6)

    def get_state(self) -> State:
        if (now := self._normalisation) is None:
            return None
        arrays = {"ideal": now.ideal, "scales": now.scales, "extremes": now.extremes}
        return {k: v.ravel().tolist() for k, v in arrays.items()} | {"removals": self._removals}

    def set_state(self, state: State) -> None:
        self._normalisation, self._removals = None, 0
        if state is not None:
            ideal, scales, extremes = (np.array(state[k]) for k in ("ideal", "scales", "extremes"))
            self._normalisation = Normalisation(ideal, scales, extremes.reshape(-1, len(ideal)))
            self._removals = state["removals"]

    def check_state(self, state: dict[str, Any]) -> None:
        try:
            ideal, scales, extremes = (state[name] for name in ("ideal", "scales", "extremes"))
            intact = (
                len(ideal) == len(scales) > 0 == len(extremes) % len(ideal)
                and all(abs(cost) <= LIMIT for cost in [*ideal, *extremes])
                and all(scale == 0 or 0.5 / LIMIT <= scale <= 4 * LIMIT for scale in scales)
                and state["removals"] in range(1 << 31)
            )
        except (KeyError, TypeError):
            intact = False
        if not intact:
            raise ValueError("the saved ideal point and scales of the directions are damaged")

    def invalidate(self, ranking: Ranking) -> None:
        self._read(ranking)

    def worst(self, ranking: Ranking) -> int:
        """Once per generation, it estimates the scales first."""
        table, normalisation = self._read(ranking)
        directions = self._directions_for(ranking.shape, len(ranking) - 1)
        if self._normalize and not table.violations.any():
            if self._removals + 1 >= len(ranking) or normalisation.lacks_scale_for(table.costs):
                self._estimate(table, normalisation, in_archive=True)
            self._removals += 1
        return self._choose(table, normalisation, directions)

    def truncate(self, selector: Selector, count: int) -> None:
        """It estimates the scales once, from the whole list."""
        self.set_state(None)
        table, normalisation = self._read(selector)
        directions = self._directions_for(selector.shape, count)
        self._estimate(table, normalisation)
        while len(selector) > count:
            selector.remove(self._choose(self._read(selector)[0], normalisation, directions))

    def parents(self, store: Store, count: int) -> list[Individual]:
        """Different members if there are enough, and mostly from neighbouring niches."""
        if not len(store):
            return []
        near, where, *draws = (random.random() for _ in range(2 + count))
        table, normalisation = self._read(store)
        directions = self._directions_for(store.shape, len(store))
        pool: Any = ()
        if near < _NEIGHBOUR_PROBABILITY and normalisation.scales.any():
            niches = self._associate(table, normalisation, directions)[0]
            closeness = ordered_sum((directions * directions[int(where * len(directions))]).T)
            nearest = np.argsort(-closeness, kind="stable")[:_NEIGHBOURS]
            pool = np.flatnonzero(table.violations == 0)[np.nonzero(nearest[:, None] == niches)[1]]
        if len(pool) < count:
            pool = range(len(store))
        return [store.at(pool[position]) for position in _sample_positions(len(pool), draws)]

    def select(self, selector: Selector, count: int) -> list[Individual]:
        """Estimate the scales, and return NSGA-III's survivors, best front first."""
        table, normalisation = self._read(selector)
        directions = self._directions_for(selector.shape, len(selector))
        self._estimate(table, normalisation)
        found = np.full((2, len(selector)), -1.0)
        found[:, table.violations == 0] = self._associate(table, normalisation, directions)[:2]
        niches, members = (found[0] + 1).astype(np.intp), selector.members()
        chosen = survivors(table.ranks, table.violations, niches, found[1], count)
        return [members[position] for position in chosen]

    def _read(self, ranking: Ranking) -> tuple[_Table, Normalisation]:
        """Read the members, and lower the ideal point to them."""
        violations = ranking.violations()
        costs = ranking.costs()[violations == 0].clip(-LIMIT, LIMIT)
        m = costs.shape[1]
        if self._normalisation is None or len(self._normalisation.ideal) != m:
            scales = np.full(m, 0.0 if self._normalize else 1.0)
            self._normalisation = Normalisation(np.full(m, LIMIT), scales, np.empty((0, m)))
        self._normalisation.update_ideal(costs)
        return _Table(ranking.ids(), ranking.ranks(), violations, costs), self._normalisation

    def _estimate(
        self, table: _Table, normalisation: Normalisation, in_archive: bool = False
    ) -> None:
        if self._normalize and len(table.costs):
            ranks = table.ranks[table.violations == 0]
            normalisation.estimate(table.costs, table.costs[ranks == 0], in_archive)
            self._removals = 0

    def _choose(self, table: _Table, normalisation: Normalisation, directions: Array) -> int:
        if table.violations.any():
            return int(table.ids[np.argsort(table.violations, kind="stable")[-1]])
        found, _, scores = self._associate(table, normalisation, directions)
        niches = found.astype(np.intp)
        sizes, sums = np.bincount(niches)[niches], np.bincount(niches, scores)[niches]
        # The sorts are stable, so a tie goes against the latest arrival.
        worst = np.lexsort((scores, sums, sizes, table.ranks))[-1]
        if sizes[worst] == 1:
            worst = np.lexsort((scores, table.ranks, sums, sizes))[-1]
        return int(table.ids[worst])

    def _associate(self, table: _Table, normalisation: Normalisation, directions: Array) -> Array:
        """Three rows: the niches of the feasible, their distances from them, and their scores."""
        by = tuple(a.tobytes() for a in (normalisation.ideal, normalisation.scales, directions))
        known = self._associations if by == self._associated_by else {}
        keys = [row.tobytes() for row in table.costs]
        new = [i for i, key in enumerate(keys) if key not in known]
        block = max(_BLOCK // len(directions), 1)
        for start in range(0, len(new), block):
            some = new[start : start + block]
            found = self._associate_points(normalisation.normalise(table.costs[some]), directions)
            known.update(zip([keys[i] for i in some], found.tolist(), strict=True))
        self._associated_by, self._associations = by, {key: known[key] for key in keys}
        return np.array([known[key] for key in keys]).reshape(-1, 3).T

    def _associate_points(self, points: Array, directions: Array) -> Array:
        lengths = ordered_sum(map(np.multiply.outer, points.T, directions.T))
        niches, along = lengths.argmax(axis=1), lengths.max(axis=1)
        gaps = points - along[:, None] * directions[niches]
        distances = np.sqrt(ordered_sum((gaps * gaps).T))
        scores = along + _PBI_PENALTY * distances
        if self._normalize:
            on_axis = np.count_nonzero(directions[niches], axis=1) == 1
            # Members on the axes become the extremes, so they get the score that picks those.
            distances, scores = np.where(on_axis, axis_score(along, distances), [distances, scores])
        return np.column_stack([niches, distances, scores])


def _sample_positions(size: int, draws: list[float]) -> list[int]:
    """A position below `size` for each draw from [0, 1). None repeats until all are taken."""
    positions: list[int] = []
    taken = [0]  # counted from the first position, in rising order
    for i, draw in enumerate(draws):
        if i == 0 or i >= size:
            positions.append(int(draw * size))
            continue
        offset = int(draw * (size - i))
        for earlier in taken:
            offset += earlier <= offset
        insort(taken, offset)
        positions.append((positions[0] + offset) % size)
    return positions
