import pickle
import random

import numpy as np
import pytest

from deap_enlu.textbook import Levels, Points, Relation, Rows
from tests.paper_figures import INSERTIONS, REMOVALS
from tests.textbook.oracle import SHAPES, brute_force, dominates, normal


def start(example, fronts):
    names = list(example.points)
    rows = list(example.points.values())
    ids = [[names.index(name) for name in front] for front in fronts]
    assert normal(ids) == brute_force(rows, [member for front in ids for member in front])
    return Levels(Rows(rows), ids), names


def named(levels, names):
    return [sorted(names[member] for member in front) for front in levels.fronts()]


@pytest.mark.parametrize(
    ("figure", "pairs"),
    [
        ("figure 2", 1),
        ("figure 3", 1 + 3 + 3),
        ("figure 4", 1 + 3),
        ("figure 5", 1 + 3),  # the third front moves down untested
        ("figure 6", 2 + 3 + (2 + 1 + 2)),
    ],
)
def test_the_papers_insertions(figure, pairs):
    example = INSERTIONS[figure]
    levels, names = start(example, example.without)
    rank = levels.insert(names.index("c"))
    assert named(levels, names) == example.including
    assert "c" in example.including[rank]
    assert levels.dominance.pairs == pairs


@pytest.mark.parametrize("figure", REMOVALS)
def test_the_papers_removals(figure):
    example = REMOVALS[figure]
    levels, names = start(example, example.including)
    levels.remove(names.index(example.member))
    assert named(levels, names) == example.without


def test_removal_counts_by_hand():
    example = REMOVALS["figure 7"]
    levels, names = start(example, example.including)
    levels.remove(names.index("5"))
    # 5 against 7, 8, 9; then 4 holds 7 back, 8 and 9 pass 4 and 6; 5 against 10; 10 passes 7.
    assert levels.dominance.pairs == 3 + (1 + 2 + 2) + 1 + 1
    levels.remove(names.index("10"))
    assert levels.dominance.pairs == 10  # the last front is free


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("m", [1, 2, 3, 10])
def test_random_updates_equal_brute_force(shape, m):
    rng = np.random.default_rng(m)
    rows = SHAPES[shape](rng, 30, m).astype(float).tolist()
    levels, inside = Levels(Points(rows)), set()
    for member in rng.integers(0, 30, 120).tolist():
        if member in inside:
            levels.remove(member)
        else:
            rank = levels.insert(member)
            assert member in levels.fronts()[rank]
        inside ^= {member}
        assert normal(levels.fronts()) == brute_force(rows, inside)


def test_rows_may_be_appended_and_overwritten():
    rows = [(2, 2)]
    levels = Levels(Rows(rows), [[0]])
    rows.append((3, 3))
    assert levels.insert(1) == 1
    levels.remove(1)
    rows[1] = (1, 1)
    assert levels.insert(1) == 0


def test_bad_members_are_refused():
    levels = Levels(Points([(1, 1), (2, 2)]), [[0]])
    for call, member in [(levels.insert, 0), (levels.insert, 2), (levels.insert, -1)]:
        with pytest.raises(ValueError, match=f"member {member}"):
            call(member)
    with pytest.raises(ValueError, match="not in the fronts"):
        levels.remove(1)
    with pytest.raises(ValueError, match="no member 7"):
        Levels(levels.dominance, [[7]])
    assert levels.fronts() == [[0]]


@pytest.mark.parametrize("update", ["insert", "remove"])
def test_an_exception_in_any_test_changes_nothing(update):
    example = INSERTIONS["figure 6"]
    levels, names = start(example, example.without if update == "insert" else example.including)
    before, allowed = levels.fronts(), []

    def fragile(a, b):
        allowed.pop()
        return dominates(a, b)

    levels = Levels(Relation(list(example.points.values()), fragile), before)
    for budget in range(100):
        allowed[:] = range(budget)
        try:
            getattr(levels, update)(names.index("c"))
            break
        except IndexError:
            assert levels.fronts() == before
    assert budget > 5
    assert named(levels, names) == (example.including if update == "insert" else example.without)


def test_a_relation_that_is_no_order_loses_nobody():
    rng = random.Random(2)
    levels, inside = Levels(Relation(list(range(25)), lambda a, b: rng.random() < 0.3)), set()
    for member in rng.choices(range(25), k=500):
        (levels.remove if member in inside else levels.insert)(member)
        inside ^= {member}
        assert all(levels.fronts())
        assert sorted(member for front in levels.fronts() for member in front) == sorted(inside)


@pytest.mark.parametrize("kind", [Points, Rows])
def test_pickle(kind):
    levels = Levels(kind([(2, 2), (3, 3), (1, 1)]), [[0]])
    levels.insert(1)
    copy = pickle.loads(pickle.dumps(levels))
    copy.insert(2)
    assert (copy.fronts(), copy.dominance.pairs) == ([[2], [0], [1]], 2)
