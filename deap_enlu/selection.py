"""NSGA-II's selection and sort, as functions for a DEAP toolbox."""

from collections.abc import Iterable
from typing import SupportsIndex

from deap_enlu.fitness import Individual
from deap_enlu.ranking import load_batch, load_selector, sweeps_faster
from deap_enlu.ranking.arguments import check_choice, check_count, check_counter, check_sort
from deap_enlu.ranking.interfaces import Selector
from deap_enlu.ranking.memory import Memory
from deap_enlu.rules.worst import Worst, truncate
from deap_enlu.textbook import ComparisonCounter, Sort

_memory = Memory()


def selSteadyNSGA2(
    individuals: Iterable[Individual],
    k: SupportsIndex,
    nd: Sort = "enlu",
    *,
    worst: Worst = "crowding",
    counter: ComparisonCounter | None = None,
) -> list[Individual]:
    """Drop the worst individual until `k` stay, and return those in input order.

    Their ``fitness.rank`` and ``fitness.crowding_dist`` are current. On the survivors of an earlier
    call plus one offspring, the cost is that of reading the list, O(mN), and of one ENLU update.

    `worst` says who leaves, as for `IncrementalFronts`. A rule sees only this list: it remembers
    nothing of earlier calls. `nd` and `counter` are as for `selNSGA2`, and so are the errors. If
    there are no more than `k` individuals, all stay.
    """
    k = check_count(k)
    if type(individuals) is not list or callable(worst) or callable(nd):  # which might change it
        individuals = list(individuals)
    nd = check_sort(nd)
    selector = _load(individuals, nd, counter)
    offered = len(selector)
    truncate(selector, k, worst)
    selector.write_attributes()
    return _remember(selector, selector.members(), offered, nd)


def selNSGA2(
    individuals: Iterable[Individual],
    k: SupportsIndex,
    nd: Sort = "enlu",
    *,
    truncation: str = "once",
    counter: ComparisonCounter | None = None,
) -> list[Individual]:
    """Select `k` individuals by rank and crowding distance (Deb et al., 2002), best front first.

    With ``truncation="once"`` the list and the distances are those of `deap.tools.selNSGA2`: of its
    log sort if `nd` is "log", and otherwise of its standard one.
    "sequential" drops one individual at a time and updates the distances in between, as
    `selSteadyNSGA2` does. Both set ``fitness.rank``.

    The survivors of an earlier call keep their fronts, and only the others are merged in. Many
    offspring in up to three objectives are sorted afresh, which is faster.

    `nd` names the sort, which changes the cost and never the fronts: "enlu", for which DEAP's
    "standard" and "log" also stand, or one of the baselines "fnds", "ds", "cs", "ens-ss" and
    "ens-bs". A `ComparisonCounter` given as `counter` counts the sort's comparisons, on the slower
    textbook algorithms.

    `nd` may also be a sort of your own: a function that takes `points`, and returns the fronts,
    best first, as lists of indices. The points are the feasible individuals, `range(points.size)`,
    with `points.objectives` objectives, all minimised. It tests them with `points.dominates(a, b)`,
    `points.compare(a, b)`, which gives 1, -1 or 0, and `points.precedes(a, b, objective)`. A
    `counter` counts these as it counts the baselines'. Fronts that miss or repeat an index are a
    `ValueError`.

    Infeasible individuals of a `ConstrainedFitness` form the last front, and the smaller violation
    is preferred. A `ValueError` names an individual that is not evaluated, has NaN, or has other
    objectives than the first.
    """
    k = check_count(k)
    check_choice("truncation", truncation, ("once", "sequential"))
    nd, by_costs = check_sort(nd), nd == "log"
    entries = individuals if type(individuals) is list else list(individuals)
    offered = len(entries)
    if truncation == "once" and counter is None and (nd != "enlu" or sweeps_faster(entries, k)):
        return load_batch(entries.copy() if callable(nd) else entries, nd, None).choose_once(
            min(k, offered), by_costs
        )
    selector = _load(entries.copy(), nd, counter)
    if truncation == "once":
        return _remember(selector, selector.choose_once(min(k, offered), by_costs), offered, nd)
    selector.truncate(min(k, offered))
    selector.write_attributes()
    return _remember(selector, [ind for front in selector.fronts() for ind in front], offered, nd)


def sortNondominated(
    individuals: Iterable[Individual],
    k: SupportsIndex,
    first_front_only: bool = False,
    *,
    nd: Sort = "enlu",
    counter: ComparisonCounter | None = None,
) -> list[list[Individual]]:
    """The first fronts that hold `k` individuals, exactly as `deap.tools.sortNondominated`.

    With `first_front_only` the list holds only the first. It sorts from scratch and writes no
    attribute. `nd` and `counter` are as for `selNSGA2`, and so are the errors.
    """
    k = check_count(k)
    nd = check_sort(nd)
    check_counter(counter)
    entries = list(individuals)
    batch = load_batch(entries, nd, counter)
    if k == 0:
        return []
    return batch.ordered_fronts(1 if first_front_only else min(k, len(entries)), False) or [[]]


def _load(individuals: list[Individual], nd: Sort, counter: ComparisonCounter | None) -> Selector:
    """A selector that holds the individuals: the last call's, if there is one."""
    if counter is not None:
        check_counter(counter)
    kept = _memory.take(individuals) if nd == "enlu" else None
    return load_selector(individuals, nd, counter, kept)


def _remember(
    selector: Selector, survivors: list[Individual], offered: int, nd: Sort
) -> list[Individual]:
    """Keep the selector for the next call, unless its tables are far too large for those left."""
    if survivors and 8 * len(survivors) >= offered and nd == "enlu":
        selector.unload()
        _memory.keep(selector, survivors)
    return survivors
