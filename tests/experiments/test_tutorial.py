import pytest

from tests.paper_figures import INSERTIONS, REMOVALS


@pytest.mark.parametrize(("action", "examples"), [("add", INSERTIONS), ("remove", REMOVALS)])
def test_the_tutorial_plays_the_papers_examples(action, examples):
    pytest.importorskip("matplotlib")
    from deap_enlu.experiments.tutorial import play

    for example in examples.values():
        before, after, _ = play(example, action)
        without, including = (before, after) if action == "add" else (after, before)
        assert list(map(sorted, without)) == example.without
        assert list(map(sorted, including)) == example.including
