"""The runner's selection, and the tutorial, against the public API."""

import pytest

pytest.importorskip("deap_enlu.experiments.native", exc_type=ImportError)

from deap_enlu import ComparisonCounter, IncrementalFronts, selNSGA2, selSteadyNSGA2
from deap_enlu.experiments.native import Nsga2

from ..paper_figures import INSERTIONS, REMOVALS
from .test_evolution import members


def sequential(individuals, k):
    return selNSGA2(individuals, k, truncation="sequential")


@pytest.mark.parametrize("problem", [1, 2, 3, 4])
@pytest.mark.parametrize("m", [3, 8, 15])
@pytest.mark.parametrize(
    ("select", "brood", "rounds"), [(selSteadyNSGA2, 1, 300), (sequential, 32, 30)]
)
def test_the_same_survivors_as_the_public_selectors(problem, m, select, brood, rounds):
    run = Nsga2(problem, m, 32, seed=problem)
    for _ in range(rounds):
        run.add_offspring(brood)
        survivors = select(members(run), 32)
        run.truncate()
        assert run.arrivals() == sorted(member.birth for member in survivors)


def test_the_same_counts_as_an_archive_with_a_counter():
    run, counter = Nsga2(2, 5, 30, seed=0), ComparisonCounter()
    archive = IncrementalFronts(members(run), counter=counter)
    for _ in range(300):
        run.add_offspring(1)
        archive.step(members(run)[-1])
        run.truncate()
    assert run.count == (counter.comparisons, counter.pairs)


@pytest.mark.parametrize(("action", "examples"), [("add", INSERTIONS), ("remove", REMOVALS)])
def test_the_tutorial_plays_the_papers_examples(action, examples):
    pytest.importorskip("matplotlib")
    from deap_enlu.experiments.tutorial import play

    for example in examples.values():
        before, after, _ = play(example, action)
        without, including = (before, after) if action == "add" else (after, before)
        assert list(map(sorted, without)) == example.without
        assert list(map(sorted, including)) == example.including
