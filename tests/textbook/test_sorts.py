"""One suite for all six methods."""

import pickle
import random
import signal
from fractions import Fraction
from itertools import pairwise, zip_longest

import numpy as np
import pytest

from deap_enlu.textbook import SORTS, ComparisonCounter, Points, Relation, Rows
from tests.textbook.oracle import SHAPES, brute_force, dominates, normal

every_method = pytest.mark.parametrize("method", SORTS)
relation_methods = pytest.mark.parametrize("method", ["enlu", "fnds", "ds"])


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("m", [1, 2, 3, 7, 8, 9, 16, 17, 100])
def test_fronts_equal_brute_force_and_vector_counts_equal_the_plain_loops(shape, m):
    rng = np.random.default_rng(m)
    for n in (0, 1, 2, 9, 35):
        array = SHAPES[shape](rng, n, m).astype(float)
        rows = [tuple(row) for row in array.tolist()]
        expected = brute_force(rows)
        for method, sort in SORTS.items():
            points, plain = Points(array), Rows(rows)
            assert normal(sort(points)) == normal(sort(plain)) == expected, method
            assert (points.comparisons, points.pairs) == (plain.comparisons, plain.pairs), method


# a and b are incomparable after two looks; c is dominated by a, and d by all.
A, B, C, D = (1, 4, 1), (2, 2, 2), (3, 5, 1), (4, 6, 3)


@pytest.mark.parametrize(
    ("method", "pairs", "comparisons"),
    [
        # ab 2, ac 3, ad 3, bc 3, bd 3, cd 3
        ("fnds", 6, 17),
        # ab 2, ac 3, ad 3; then cd 3
        ("ds", 4, 11),
        # ba 2; ca 3; da 3, dc 3
        ("enlu", 4, 11),
        # corner a: search 3, then without the first objective ab 1, ac 2, ad 2; c: search 1, cd 2
        ("cs", 4, 11),
        # presort 4, repeats 3; then without the first objective ab 1; bc 2, ac 2; bd 2, cd 2
        ("ens-ss", 5, 16),
        # the same, but d starts at the second front and never meets the first
        ("ens-bs", 4, 14),
    ],
)
@pytest.mark.parametrize("kind", [Points, Rows])
def test_counts_by_hand(method, pairs, comparisons, kind):
    dominance = kind([A, B, C, D])
    assert normal(SORTS[method](dominance)) == [[0, 1], [2], [3]]
    assert (dominance.pairs, dominance.comparisons) == (pairs, comparisons)


@every_method
def test_one_front_costs_every_pair(method):
    dominance = Points([(i, -i, 0) for i in range(20)])
    SORTS[method](dominance)
    assert dominance.pairs == 20 * 19 // 2


@pytest.mark.parametrize("method", ["ens-ss", "ens-bs"])
def test_ens_tests_one_member_of_a_front_at_two_objectives_and_no_repeat(method):
    dominance = Points([(i, -i) for i in range(20)] * 3)
    assert normal(SORTS[method](dominance)) == [list(range(60))]
    assert dominance.pairs == 19


def ordering_looks(rows):
    """What a bottom-up merge sort looks at, and then one pass over neighbours to find repeats."""
    looks = 0

    def before(x, y):
        nonlocal looks
        looks += next((k for k in range(len(x)) if x[k] != y[k]), len(x) - 1) + 1
        return x < y

    runs = [[row] for row in rows]
    while len(runs) > 1:
        merged = []
        for left, right in zip_longest(runs[::2], runs[1::2], fillvalue=[]):
            out = []
            while left and right:
                out.append((right if before(right[0], left[0]) else left).pop(0))
            merged.append(out + left + right)
        runs = merged
    for x, y in pairwise(runs[0]):
        before(x, y)
    return looks


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("m", [2, 3, 6])
def test_ens_makes_the_tests_of_a_sort_that_goes_front_by_front(shape, m):
    """Its authors fill one front at a time, from the distinct rows. The tests are the same."""
    array = SHAPES[shape](np.random.default_rng(m), 60, m).astype(float)
    waiting, pairs, looks = np.unique(array + 0.0, axis=0), 0, 0
    while len(waiting):
        front, later = [], []
        for row in waiting:
            dominated = False
            for other in front[::-1][: 1 if m == 2 else None]:
                worse = np.flatnonzero(other[1:] > row[1:])
                dominated = not len(worse)
                pairs, looks = pairs + 1, looks + (m - 1 if dominated else worse[0] + 1)
                if dominated:
                    break
            (later if dominated else front).append(row)
        waiting = later

    dominance = Points(array)
    SORTS["ens-ss"](dominance)
    assert dominance.pairs == pairs
    assert dominance.comparisons - looks == ordering_looks(array.tolist())


@every_method
def test_numbers_that_floats_cannot_tell_apart(method):
    third = Fraction(1, 3)
    rows = [(2**53 + 1, third), (2**53, third), (2**53, 1 / 3), (10**400, 1)]
    assert SORTS[method](Rows(rows)) == [[2], [1], [0], [3]]


@every_method
def test_a_thousand_objectives_and_more_fronts_than_the_stack_is_deep(method):
    wide = np.zeros((3, 1000))
    wide[:, -1] = 2, 0, 1
    assert SORTS[method](Points(wide)) == [[1], [2], [0]]
    assert SORTS[method](Points(np.arange(1100.0)[:, None])) == [[i] for i in range(1100)]


@relation_methods
def test_a_relation_counts_pairs_only(method):
    rows = np.random.default_rng(0).integers(0, 5, (40, 3)).tolist()
    relation, plain = Relation(rows, dominates), Rows(rows)
    assert SORTS[method](relation) == SORTS[method](plain)
    assert (relation.comparisons, relation.pairs) == (0, plain.pairs)


@relation_methods
@pytest.mark.parametrize("chance", [0.05, 0.5, 1.0])
def test_a_relation_that_is_no_order_still_ranks_everybody_once(method, chance):
    rng = random.Random(1)
    fronts = SORTS[method](Relation(list(range(60)), lambda a, b: rng.random() < chance))
    assert all(fronts)
    assert sorted(member for front in fronts for member in front) == list(range(60))


@pytest.mark.parametrize("method", ["cs", "ens-ss", "ens-bs"])
def test_methods_that_read_objectives_refuse_a_relation(method):
    with pytest.raises(TypeError, match="only by dominance tests"):
        SORTS[method](Relation([1, 2], int.__lt__))


def test_fnds_refuses_what_would_fill_the_memory():
    dominance = Points(np.zeros((20_001, 1)))
    with pytest.raises(ValueError, match=r"at most 20,000.*nd='enlu'"):
        SORTS["fnds"](dominance)
    assert dominance.pairs == 0


@pytest.mark.parametrize(
    ("array", "cause"), [([[0, 1], [2, np.nan]], "objective 1 of point 1"), ([1, 2], "shape")]
)
def test_points_that_cannot_be_ordered(array, cause):
    with pytest.raises(ValueError, match=cause):
        Points(array)


@every_method
@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs an interval timer")
def test_a_long_sort_answers_a_signal(method):
    n = 20_000
    dominance = Points(np.column_stack([np.arange(n), -np.arange(n), np.zeros(n)]))
    previous = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.02)
            SORTS[method](dominance)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)
    assert dominance.pairs < n * (n - 1) // 2


def test_a_counter_survives_a_pickle():
    assert pickle.loads(pickle.dumps(ComparisonCounter(5, 2))) == ComparisonCounter(5, 2)
