"""Individuals in fronts, on the engine where it can take them, and otherwise on the fallback.

The fallback is imported when it is first needed, so that an accelerated script starts sooner.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from deap_enlu._install import warn_of_missing_engine
from deap_enlu.fitness import FitnessSnapshot, Individual, NeedsFallback, read
from deap_enlu.ranking.interfaces import Batch, Ranking, Selector, Store

if TYPE_CHECKING:
    from deap_enlu.ranking import fallback
    from deap_enlu.textbook import ComparisonCounter, Sort

try:
    from deap_enlu.ranking.engine.binding import _engine as compiled
except ImportError as error:
    compiled = None  # type: ignore[assignment]
    warn_of_missing_engine(error)


def active_kernel() -> str:
    """The code that scans for dominance: "avx512", "avx2" or "portable".

    It is "textbook" if the package was installed without the compiled engine.
    """
    return "textbook" if compiled is None else compiled.active_kernel()


def engine_of(ranking: Ranking) -> Any:
    """The engine's module if the ranking is one of its own, or else None."""
    return (
        compiled if compiled and isinstance(ranking, compiled.Store | compiled.Selector) else None
    )


def new_store(
    members: list[Individual], snapshots: list[FitnessSnapshot], counter: ComparisonCounter | None
) -> Store:
    """A store that holds these members. Sorting them is not counted."""
    if compiled and counter is None and all(snapshot.fits_engine for snapshot in snapshots):
        store = compiled.Store()
        store.extend(members, snapshots)
        return store
    return fallback_store(members, snapshots, counter)


def fallback_store(
    members: list[Individual], snapshots: list[FitnessSnapshot], counter: ComparisonCounter | None
) -> Store:
    """The same, for when the engine has raised `NeedsFallback`."""
    from deap_enlu.ranking import fallback

    store = fallback.Store()
    store.extend(members, snapshots)
    store.counter = counter
    return store


def load_selector(
    individuals: list[Individual],
    nd: Sort,
    counter: ComparisonCounter | None,
    kept: Selector | None,
) -> Selector:
    """A selector that holds the individuals. `kept`, from an earlier call, serves if it can."""
    if compiled and counter is None and isinstance(nd, str):
        fast: Any = kept if isinstance(kept, compiled.Selector) else compiled.Selector()
        try:
            fast.load(individuals, _baseline(nd))
            return fast
        except NeedsFallback:
            pass
    return _load_fallback(individuals, nd, counter, kept)


def load_batch(individuals: list[Individual], nd: Sort, counter: ComparisonCounter | None) -> Batch:
    if compiled and counter is None and isinstance(nd, str):
        with suppress(NeedsFallback):
            return compiled.Batch(individuals, _baseline(nd))
    return _load_fallback(individuals, nd, counter, None)


def sweeps_faster(individuals: list[Individual], k: int) -> bool:
    """Whether sorting a list afresh is faster than merging into the fronts of `k` survivors.

    That is so in up to three objectives, unless the newcomers are few.
    """
    if not compiled or not individuals or 0 < 4 * (len(individuals) - k) <= k:
        return False
    snapshot = read(individuals[0], 0)
    return sum(snapshot.shape) <= 3 and snapshot.fits_engine


def _baseline(nd: str) -> Callable[[Any], list[list[int]]] | None:
    """A function from an array of costs to its fronts, or None for the engine's own sort.

    The engine does all else for a baseline: reading, crowding and writing. It needs true fronts,
    so a user's sort runs on the fallback.
    """
    if nd == "enlu":
        return None
    from deap_enlu.textbook import SORTS, Points

    return lambda costs: SORTS[nd](Points(costs))


def _load_fallback(
    individuals: list[Individual],
    nd: Sort,
    counter: ComparisonCounter | None,
    kept: Selector | None,
) -> fallback.Selector:
    from deap_enlu.ranking import fallback

    general = kept if isinstance(kept, fallback.Selector) else fallback.Selector()
    general.nd, general.counter = nd, counter
    general.load(individuals)
    return general
