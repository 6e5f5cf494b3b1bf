"""NSGA-II's choice of parents."""

from collections.abc import Iterable, Sequence
from typing import SupportsIndex

from deap_enlu.archive import IncrementalFronts, tournaments
from deap_enlu.fitness import Individual, beats, read
from deap_enlu.ranking.arguments import check_count
from deap_enlu.ranking.pairs import draw_pairs
from deap_enlu.selection import selSteadyNSGA2


def selTournamentCrowded(individuals: Iterable[Individual], k: SupportsIndex) -> list[Individual]:
    """Return the winners of `k` binary tournaments, in O(k).

    Each is between two different entries of `individuals`, drawn with the `random` module. The
    lower rank wins, then the larger crowding distance, then the first drawn. Nobody wins against
    one that dominates it. An empty list gives an empty list.

    An `IncrementalFronts` is judged by its own ranks, and a list by `fitness.rank` and
    `fitness.crowding_dist`. If a contestant lacks those, as a clone does, or they prove to be
    stale, the whole list is ranked first.

    A negative `k`, or a contestant that is unevaluated or has NaN, is a `ValueError`.
    """
    k = check_count(k)
    if isinstance(individuals, IncrementalFronts):
        return tournaments(individuals, k)

    entries = individuals if isinstance(individuals, Sequence) else list(individuals)
    pairs = draw_pairs(len(entries), k)
    winners = _winners(entries, pairs)
    if winners is None:
        selSteadyNSGA2(entries, len(entries))
        winners = _winners(entries, pairs, ranked=True)
    assert winners is not None
    return winners


def _winners(
    entries: Sequence[Individual], pairs: list[tuple[int, int]], ranked: bool = False
) -> list[Individual] | None:
    """None if an attribute is missing, or has outlived the values that it was found for."""
    winners = []
    for first, second in pairs:
        a, b = read(entries[first], first), read(entries[second], second)
        try:
            x, y = a.fitness, b.fitness
            if (y.rank, -y.crowding_dist) < (x.rank, -x.crowding_dist):
                first, a, b = second, b, a
        except AttributeError:
            return None
        if not ranked and beats(b, a):
            return None
        winners.append(entries[first])
    return winners
