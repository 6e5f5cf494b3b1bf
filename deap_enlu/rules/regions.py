"""MOEA/DD's rule in NumPy (Li, Deb, Zhang and Kwong, 2015), for the fallback's rankings.

A member's region is the direction at the smallest angle, seen from the ideal point. Its score is
its length along that direction plus 5 times its distance from it. A region's crowd is its number
of members, then the sum of their scores.

The engine's `Regions` has the same methods, and gives the same bits.
"""

import copy
import random
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..fitness import Individual, Shape, to_float
from .niching import survivors
from .normalisation import LIMIT, Array, Normalisation, axis_score, ordered_sum

Source = Callable[[Shape, int], Array]
"""Gives the directions, of length 1, for fitnesses of a shape and a number of members that stay."""

State = dict[str, Any] | None
"""``ideal``, ``scales``, the ``extremes`` row after row, and ``removals`` since an estimate."""

_PENALTY = 5.0
_NEIGHBOURS = 20
_NEIGHBOURLY = 0.9  # the chance that parents are neighbours
_BLOCK = 1 << 20  # the most products of points and directions held at once


class _Table(NamedTuple):
    """A ranking's members in order of arrival. `costs` has the feasible only."""

    shape: Shape
    members: list[int]
    ranks: NDArray[np.intp]
    violations: Array
    costs: Array


class Regions:
    """What the rule remembers of one population. Each call is given that population's ranking."""

    def __init__(self, source: Source, normalize: bool) -> None:
        self._source, self._normalize = source, normalize
        self._normalisation: Normalisation | None = None
        self._removals = 0
        self._placed_by: tuple[bytes, ...] = ()
        self._places: dict[bytes, list[float]] = {}  # by costs

    @property
    def state(self) -> State:
        """All that does not follow from the members."""
        if (now := self._normalisation) is None:
            return None
        arrays = {"ideal": now.ideal, "scales": now.scales, "extremes": now.extremes}
        return {k: v.ravel().tolist() for k, v in arrays.items()} | {"removals": self._removals}

    @state.setter
    def state(self, state: State) -> None:
        self._normalisation, self._removals = None, 0
        if state is not None:
            ideal, scales, extremes = (np.array(state[k]) for k in ("ideal", "scales", "extremes"))
            self._normalisation = Normalisation(ideal, scales, extremes.reshape(-1, len(ideal)))
            self._removals = state["removals"]

    def load(self, ranking: Any) -> None:
        """Take note of any change to the members."""
        self._read(ranking)

    def enter(self, ranking: Any, member: int) -> None:
        """Take note of the latest arrival."""
        self._read(ranking)

    def leave(self, member: int) -> None:
        """Take note of a removal. Here nothing is kept by member."""

    def distrust(self) -> None:
        """Take note that a change was interrupted."""

    def step(self, store: Any, individual: Individual) -> Individual:
        """Add an individual to a store, then `pop`."""
        if not len(store):
            self.state = None
        store.extend([individual])
        try:
            return self.pop(store)
        except BaseException:
            store.remove(store.find(individual))
            raise

    def pop(self, store: Any) -> Individual:
        """Remove a store's worst member. Once per generation, estimate the scales first."""
        before = copy.copy(self._normalisation), self._removals
        try:
            table, normalisation = self._read(store)
            directions = self._source(table.shape, len(store) - 1)
            if self._normalize and not table.violations.any():
                if self._removals + 1 >= len(store) or normalisation.lacks_scale_for(table.costs):
                    self._estimate(table, normalisation)
                self._removals += 1
            return store.remove(self._worst(table, normalisation, directions))
        except BaseException:
            self._normalisation, self._removals = before
            raise

    def parents(self, store: Any) -> list[Individual]:
        """Two members, mostly of neighbouring regions. It changes no state."""
        if not len(store):
            return []
        near, where, first, second = (random.random() for _ in range(4))
        table, normalisation = self._read(store)
        directions = self._source(table.shape, len(store))
        pool: Any = ()
        if near < _NEIGHBOURLY and normalisation.scales.any():
            regions = self._locate(table, normalisation, directions)[0]
            closeness = ordered_sum((directions * directions[int(where * len(directions))]).T)
            nearest = np.argsort(-closeness, kind="stable")[:_NEIGHBOURS]
            pool = np.flatnonzero(table.violations == 0)[np.nonzero(nearest[:, None] == regions)[1]]
        if len(pool) < 2:
            pool = range(len(store))
        a = int(first * len(pool))
        b = (a + 1 + int(second * (len(pool) - 1))) % len(pool)
        return [store.at(pool[a]), store.at(pool[b])]

    def truncate(self, selector: Any, count: int) -> None:
        """Forget the past, estimate the scales, and remove the worst until `count` remain."""
        self.state = None
        table, normalisation = self._read(selector)
        directions = self._source(table.shape, count)
        self._estimate(table, normalisation)
        while len(selector) > count:
            selector.remove(self._worst(self._read(selector)[0], normalisation, directions))

    def select(self, selector: Any, count: int) -> list[Individual]:
        """Estimate the scales, and return NSGA-III's survivors, best front first."""
        table, normalisation = self._read(selector)
        directions = self._source(table.shape, len(selector))
        self._estimate(table, normalisation)
        places = np.full((2, len(selector)), -1.0)
        places[:, table.violations == 0] = self._locate(table, normalisation, directions)[:2]
        regions, members = (places[0] + 1).astype(np.intp), selector.members()
        chosen = survivors(table.ranks, table.violations, regions, places[1], count)
        return [members[position] for position in chosen]

    def _read(self, ranking: Any) -> tuple[_Table, Normalisation]:
        members, ranks, snapshots = ranking.table()
        shape, m = snapshots[0].shape, sum(snapshots[0].shape)
        rows = [
            list(map(to_float, snapshot.costs)) for snapshot in snapshots if not snapshot.violation
        ]
        costs = np.array(rows).reshape(-1, m).clip(-LIMIT, LIMIT)
        violations = np.array([snapshot.violation or 0.0 for snapshot in snapshots])
        if self._normalisation is None or len(self._normalisation.ideal) != m:
            scales = np.full(m, 0.0 if self._normalize else 1.0)
            self._normalisation = Normalisation(np.full(m, LIMIT), scales, np.empty((0, m)))
        self._normalisation.see(costs)
        return _Table(shape, members, np.array(ranks), violations, costs), self._normalisation

    def _estimate(self, table: _Table, normalisation: Normalisation) -> None:
        if self._normalize and len(table.costs):
            ranks = table.ranks[table.violations == 0]
            normalisation.estimate(table.costs, table.costs[ranks == 0])
            self._removals = 0

    def _worst(self, table: _Table, normalisation: Normalisation, directions: Array) -> int:
        if table.violations.any():
            return table.members[np.argsort(table.violations, kind="stable")[-1]]
        places, _, scores = self._locate(table, normalisation, directions)
        regions = places.astype(np.intp)
        sizes, sums = np.bincount(regions)[regions], np.bincount(regions, scores)[regions]
        # The sorts are stable, so a tie goes against the latest arrival.
        worst = np.lexsort((scores, sums, sizes, table.ranks))[-1]
        if sizes[worst] == 1:
            worst = np.lexsort((scores, table.ranks, sums, sizes))[-1]
        return table.members[worst]

    def _locate(self, table: _Table, normalisation: Normalisation, directions: Array) -> Array:
        """Three rows: the regions of the feasible, their distances from them, and their scores."""
        by = tuple(a.tobytes() for a in (normalisation.ideal, normalisation.scales, directions))
        known = self._places if by == self._placed_by else {}
        keys = [row.tobytes() for row in table.costs]
        new = [i for i, key in enumerate(keys) if key not in known]
        block = max(_BLOCK // len(directions), 1)
        for start in range(0, len(new), block):
            some = new[start : start + block]
            found = self._place(normalisation.normalise(table.costs[some]), directions)
            known.update(zip([keys[i] for i in some], found.tolist(), strict=True))
        self._placed_by, self._places = by, {key: known[key] for key in keys}
        return np.array([known[key] for key in keys]).reshape(-1, 3).T

    def _place(self, points: Array, directions: Array) -> Array:
        lengths = ordered_sum(map(np.multiply.outer, points.T, directions.T))
        regions, along = lengths.argmax(axis=1), lengths.max(axis=1)
        gaps = points - along[:, None] * directions[regions]
        aside = np.sqrt(ordered_sum((gaps * gaps).T))
        scores = along + _PENALTY * aside
        if self._normalize:
            on_axis = np.count_nonzero(directions[regions], axis=1) == 1
            # Members on the axes become the extremes, so both algorithms judge them as such.
            aside, scores = np.where(on_axis, axis_score(along, aside), [aside, scores])
        return np.column_stack([regions, aside, scores])
