"""The twins of DEAP's two non-dominated sorts, and of `selNSGA2`."""

from collections.abc import Callable
from typing import Any

from deap.tools import emo

from deap_enlu import ranking
from deap_enlu.fitness import Individual
from deap_enlu.operators.compiled import twins
from deap_enlu.operators.originals import FUNCTIONS, ORIGINAL, copy_function, is_deaps

_HELPERS = "sortNondominated", "sortLogNondominated", "assignCrowdingDist"
_UNPATCHED = [(name, FUNCTIONS[name] if is_deaps(FUNCTIONS[name]) else None) for name in _HELPERS]


def selNSGA2(individuals: Any, k: Any, nd: str = "standard") -> Any:
    """The twin of `deap.tools.selNSGA2`."""
    return select(individuals, k, nd, helper("assignCrowdingDist"))


def select(individuals: Any, k: Any, nd: str, assign_distances: Callable[[Any], None]) -> Any:
    """DEAP's own `selNSGA2`, with the twins in place of the sorts that it calls."""
    sorts = {name: helper(name) for name in _HELPERS[:2]}
    function = copy_function(ORIGINAL["selNSGA2"], assignCrowdingDist=assign_distances, **sorts)
    return function(individuals, k, nd)


def helper(name: str) -> Any:
    """The twin of a function that `selNSGA2` calls; or a script's own, if it has patched one in."""
    current = getattr(emo, name)
    if (name, current) not in _UNPATCHED:
        return current
    return globals().get(name) or getattr(twins, name, current)


def is_unpatched() -> bool:
    """Whether `selNSGA2` would call only DEAP's own functions."""
    return all(getattr(emo, name) is function for name, function in _UNPATCHED)


def sortNondominated(individuals: Any, k: Any, first_front_only: bool = False) -> Any:
    """The twin of `deap.tools.sortNondominated`."""
    if k == 0:
        return []
    fronts = _sort_on_engine(individuals, k, first_front_only, log=False)
    return fronts or _sort_by_pairs(individuals, k, first_front_only)


def sortLogNondominated(individuals: Any, k: Any, first_front_only: bool = False) -> Any:
    """Return the best fronts of `individuals`, as many as it takes to hold `k` of them.

    With `first_front_only`, the result is the first front itself, as a flat list. A front is in
    order of falling `wvalues`.

    The result is that of DEAP's function of this name, so it ignores constraints and a fitness's
    own `dominates`. It is fast on two or more objectives without NaN.
    """
    if fronts := _sort_on_engine(individuals, k, first_front_only, log=True):
        return fronts[0] if first_front_only else fronts
    return ORIGINAL["sortLogNondominated"](individuals, k, first_front_only)


def _sort_on_engine(individuals: Any, k: Any, first_only: bool, log: bool) -> list[Any] | None:
    """The fronts, or None if Pareto dominance on doubles might not give DEAP's."""
    costs = ranking.compiled and twins and twins.read_costs(individuals, k, log)
    if not costs:
        return None
    count = 1 if first_only else min(k, len(individuals))
    return ranking.compiled.sort_by_costs(list(individuals), costs, count, log)


def _sort_by_pairs(individuals: Any, k: Any, first_only: bool) -> list[list[Individual]]:
    """The fast non-dominated sort of NSGA-II, for any fitness.

    It asks `dominates` the questions that DEAP asks, in the same order. So it agrees with DEAP even
    if the relation is not transitive, as with NaN.
    """
    by_fitness: dict[Any, list[Individual]] = {}
    for individual in individuals:
        by_fitness.setdefault(individual.fitness, []).append(individual)
    groups, distinct = list(by_fitness.values()), list(enumerate(by_fitness))
    dominators = [0] * len(groups)
    dominated: list[list[int]] = [[] for _ in groups]
    for i, first in distinct:
        for j, second in distinct[i + 1 :]:
            if first.dominates(second):
                dominated[i].append(j)
                dominators[j] += 1
            elif second.dominates(first):
                dominated[j].append(i)
                dominators[i] += 1

    level = [i for i, count in enumerate(dominators) if count == 0]
    fronts = [[individual for i in level for individual in groups[i]]]
    missing = 0 if first_only else min(len(individuals), k) - len(fronts[0])
    while missing > 0:
        released = []
        for j in (j for i in level for j in dominated[i]):
            dominators[j] -= 1
            if dominators[j] == 0:
                released.append(j)
        if not (level := released):
            raise ValueError(
                "the individuals cannot be sorted, because their dominance goes in a circle. The "
                "cause is NaN in an objective, or a `dominates` of your own that is not transitive."
            )
        fronts.append([individual for i in level for individual in groups[i]])
        missing -= len(fronts[-1])
    return fronts
