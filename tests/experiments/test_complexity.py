import pytest

from deap_enlu.experiments import complexity


def test_the_search_finds_the_papers_counts():
    found = [complexity.exhaustive_search(30, levels)[0] for levels in range(2, 7)]
    assert found == [226, 224, 209, 195, 181]


def test_dynamic_programming_equals_the_search():
    for n in range(1, 13):
        for levels in range(1, n + 1):
            assert complexity.largest(n, levels) == complexity.exhaustive_search(n, levels)[0]


def test_a_built_population_costs_equation_2_up_to_its_first_lone_member():
    for levels in range(1, 6):
        for sizes in complexity.structures(10, levels):
            fronts = complexity.hardest_population(sizes)
            reached = sizes[: sizes.index(1) + 1] if 1 in sizes else sizes
            assert tuple(map(len, fronts)) == sizes
            assert complexity.insertion_cost(fronts) == complexity.equation_2(reached)


def test_k_is_the_front_at_which_the_cascade_ends():
    for sizes, k in ((3, 3, 3), 3), ((3, 1, 3, 3), 2), ((1, 4), 1), ((3, 3, 1, 2), 3):
        fronts = complexity.hardest_population(sizes)
        assert complexity.lemma_k(fronts, (0, 0)) == k
        assert complexity.insertion_cost(fronts) == complexity.equation_2(sizes[:k])


def test_lemma_1_fails_only_after_a_front_of_one_member():
    outcomes = complexity.lemma_1_trials(n=10, trials=200)
    assert set(outcomes) == {(False, False), (True, False), (True, True)}


def test_the_hardest_removal_is_quadratic():
    assert complexity.removal_cost(complexity.hardest_removal(30), (0, 0)) == 15 + 15 * 14


def test_wrong_fronts_are_refused():
    with pytest.raises(ValueError, match="not the fronts"):
        complexity.insertion_cost([[(1, 1), (2, 2)]])
