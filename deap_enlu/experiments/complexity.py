"""Section IV: the cost of one update, by the paper's formula and by counting."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations, pairwise

from deap_enlu.datasets import cloud
from deap_enlu.textbook import SORTS, Levels, Rows

Point = tuple[int, int]


def equation_2(sizes: Sequence[int]) -> int:
    """The paper's bound on the tests of one insertion. `sizes` are those of fronts 1 to k.

    No term is negative, so the bound is largest where k is the number of fronts. See `lemma_k`.

    >>> equation_2([15, 14, 1])
    224
    """
    return sizes[0] + sum((above - 1) * size for above, size in pairwise(sizes))


def lemma_k(fronts: Sequence[Sequence[Point]], newcomer: Point) -> int:
    """Lemma 1's k: the first front that meets case II or III of Algorithm 2, or else the last.

    In those cases the points that arrive dominate none of the front, or all of it.

    >>> chain = [[(1, 1)], [(3, 3)], [(5, 5)]]
    >>> [lemma_k(chain, newcomer) for newcomer in [(0, 9), (2, 2), (6, 6)]]
    [1, 2, 3]
    """

    def dominated(point: Point, others: Sequence[Point]) -> bool:
        return any(x <= point[0] and y <= point[1] and (x, y) != point for x, y in others)

    arriving = [newcomer]
    for k, front in enumerate(fronts, 1):
        if arriving == [newcomer] and dominated(newcomer, front):
            continue  # case I
        arriving = [member for member in front if dominated(member, arriving)]
        if len(arriving) in (0, len(front)):
            return k
    return len(fronts)


def lemma_1_trials(n: int, trials: int) -> Counter[tuple[bool, bool]]:
    """Count random insertions into clouds of n points against Lemma 1 as printed.

    The key tells whether a front before the k-th has one member, and whether the bound is exceeded.
    """
    outcomes: Counter[tuple[bool, bool]] = Counter()
    for seed in range(trials):
        newcomer, *rows = [(int(x), int(y)) for x, y in 2**40 * cloud(n + 1, 2, seed)]
        fronts = [[rows[i] for i in sorted(front)] for front in SORTS["ens-bs"](Rows(rows))]
        sizes = list(map(len, fronts[: lemma_k(fronts, newcomer)]))
        outcomes[1 in sizes[:-1], insertion_cost(fronts, newcomer) > equation_2(sizes)] += 1
    return outcomes


def structures(n: int, levels: int) -> Iterator[tuple[int, ...]]:
    """Every way to split n members into that many fronts."""
    for cuts in combinations(range(1, n), levels - 1):
        yield tuple(end - start for start, end in pairwise((0, *cuts, n)))


def exhaustive_search(n: int, levels: int) -> tuple[int, list[tuple[int, ...]]]:
    """The largest value of Equation 2, and every structure that has it."""
    costs = {sizes: equation_2(sizes) for sizes in structures(n, levels)}
    most = max(costs.values())
    return most, [sizes for sizes, cost in costs.items() if cost == most]


def largest(n: int, levels: int) -> int:
    """The largest value of Equation 2, by dynamic programming, which reaches far larger n."""
    return _largest_below(2, n, levels)  # the first front costs its size, as if two were above it


@cache
def _largest_below(above: int, n: int, levels: int) -> int:
    if levels == 1:
        return (above - 1) * n
    return max(
        (above - 1) * size + _largest_below(size, n - size, levels - 1)
        for size in range(1, n - levels + 2)
    )


def lemma_structures(n: int, levels: int) -> list[tuple[int, ...]]:
    """The worst structures according to Lemma 2 (l = 2) or Lemma 3, with either rounding.

    Lemma 3 is corrected so that the sizes add up to n. A rounding that empties a front is left out.

    >>> lemma_structures(30, 4)
    [(14, 14, 1, 1), (15, 13, 1, 1)]
    """
    twice = n + 2 if levels == 2 else n - levels + 3
    firsts = sorted({twice // 2, (twice + 1) // 2})
    proposed = [(first, n - first - (levels - 2), *[1] * (levels - 2)) for first in firsts]
    return [sizes for sizes in proposed if min(sizes) >= 1]


def lemma_exceptions(up_to: int) -> dict[str, tuple[int, list[tuple[int, int]]]]:
    """For each statement: how many cases (N, l) with N up to a limit were tried, and which fail."""

    def maximises(n: int, levels: int) -> bool:
        return {equation_2(s) for s in lemma_structures(n, levels)} == {largest(n, levels)}

    cases = [(n, levels) for n in range(2, up_to + 1) for levels in range(1, n + 1)]
    verdicts = {
        "Lemma 2": {case: maximises(*case) for case in cases if case[1] == 2},
        "Lemma 3": {case: maximises(*case) for case in cases if case[1] >= 3},
        "Theorem 1": {(n, k): largest(n, k) <= largest(n, 2) for n, k in cases if k != 2},
        "falls with l": {(n, k): largest(n, k) < largest(n, k - 1) for n, k in cases if k >= 3},
    }
    return {
        name: (len(holds), [case for case in holds if not holds[case]])
        for name, holds in verdicts.items()
    }


def hardest_population(sizes: Sequence[int]) -> list[list[Point]]:
    """Fronts of these sizes into which (0, 0) causes the costliest cascade.

    In each front one member stays and the others are displaced. Those of the next front crowd just
    behind the last of them, so each is tested against all of T before its dominator turns up. The
    cascade ends at the first front of one member. Coordinates are exact integers.
    """
    base = sum(sizes) + 1
    step = base ** len(sizes)
    far = 2 * base * step
    x = y = 0
    fronts = []
    for rank, size in enumerate(sizes):
        if 1 in sizes[:rank]:
            fronts.append([(2 * far * rank + i, 2 * far * rank - i) for i in range(size)])
            continue
        displaced = [(x + step * i, y + step * (size - i)) for i in range(1, size)]
        fronts.append([(rank - len(sizes), far + rank), *displaced])
        x, y = fronts[-1][-1]
        step //= base
    return fronts


def insertion_cost(fronts: Sequence[Sequence[Point]], newcomer: Point = (0, 0)) -> int:
    """The dominance tests that Algorithm 2 makes."""
    levels, rows = _levels(fronts)
    rows.append(newcomer)
    levels.insert(len(rows) - 1)
    return levels.dominance.pairs


def removal_cost(fronts: Sequence[Sequence[Point]], leaver: Point) -> int:
    """The dominance tests that Algorithm 3 makes."""
    levels, rows = _levels(fronts)
    levels.remove(rows.index(leaver))
    return levels.dominance.pairs


def hardest_removal(n: int) -> list[list[Point]]:
    """Two even fronts in which (0, 0) is the only dominator of the whole second front."""
    first = [(0, 0), *((-i, n + i) for i in range(1, n // 2))]
    return [first, [(i, n - i) for i in range(1, n - len(first) + 1)]]


def counted_cases(sizes: Sequence[int]) -> dict[str, dict[int, int]]:
    """The tests of the best and the worst update, for populations of each size."""
    cases: dict[str, dict[int, int]] = {}
    for n in sizes:
        one_in_first_front = hardest_population((1, n - 1))
        counted = {
            "best insertion": insertion_cost(one_in_first_front),
            "best removal": removal_cost(one_in_first_front, one_in_first_front[-1][0]),
            "worst insertion": insertion_cost(hardest_population(lemma_structures(n, 2)[0])),
            "worst removal": removal_cost(hardest_removal(n), (0, 0)),
        }
        for case, tests in counted.items():
            cases.setdefault(case, {})[n] = tests
    return cases


def _levels(fronts: Sequence[Sequence[Point]]) -> tuple[Levels, list[Point]]:
    rows = [point for front in fronts for point in front]
    ids = [sorted(front) for front in SORTS["ens-bs"](Rows(rows))]
    if [[rows[i] for i in front] for front in ids] != list(map(list, fronts)):
        raise ValueError("these are not the fronts of their points")
    return Levels(Rows(rows), ids), rows
