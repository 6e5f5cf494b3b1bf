"""An `evaluate` that seeds the global generators, or draws from them."""

import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from deap_enlu import SteadyState, eaSteadyState
from deap_enlu.run import rng_streams
from tests.run.problems import make_population, make_toolbox, noisy, outcome, two_spheres


@pytest.fixture(autouse=True, params=["compiled", "plain"])
def watch(request, monkeypatch):
    monkeypatch.setattr(rng_streams, "_FARTHEST", 500)
    if request.param == "plain":
        monkeypatch.setattr(rng_streams, "make_watch", rng_streams.PlainWatch)
    else:
        assert not isinstance(rng_streams.make_watch(), rng_streams.PlainWatch)


def jiggle(individual):
    individual[random.randrange(3)] += np.random.normal(0, 0.1) + random.gauss(0, 0.1)
    return (individual,)


def toolbox_with(evaluate):
    toolbox = make_toolbox(evaluate)
    toolbox.register("mutate", jiggle)
    return toolbox


def run(evaluate, nevals=60, seed=1, **options):
    toolbox = toolbox_with(evaluate)
    result = eaSteadyState(make_population(seed=seed), toolbox, 0.9, 0.5, nevals, **options)
    return outcome(*result, [])


def seeded(individual):
    random.seed(42)
    np.random.seed(42)
    assert random.gauss(0, 1) == random.Random(42).gauss(0, 1)
    assert np.random.normal() == np.random.RandomState(42).normal()
    return two_spheres(individual)


def seeded_by_genes(individual):
    random.seed(individual[0])
    np.random.seed(random.getrandbits(32))
    np.random.random(1000)
    return two_spheres(individual)


def rewinding(individual):
    random.setstate(random.Random(7).getstate())
    return two_spheres(individual)


@pytest.mark.parametrize("evaluate", [seeded, seeded_by_genes, rewinding])
def test_seeding_leaves_breeding_as_it_would_have_been(evaluate):
    assert run(evaluate) == run(two_spheres)


def test_also_on_a_thread():
    with ThreadPoolExecutor(1) as thread:
        assert run(seeded, executor=thread) == run(two_spheres)


def test_also_between_ask_and_tell():
    with SteadyState(make_population(), toolbox_with(seeded), 0.9, 0.5) as steady:
        for _ in range(70):
            individual = steady.ask()
            steady.tell(individual, seeded(individual))
    assert outcome(steady.population, steady.logbook, [])[:2] == run(two_spheres)[:2]


@pytest.mark.parametrize("saved", [False, True])
@pytest.mark.parametrize("calls_after", [0, 3])
def test_closing_leaves_the_callers_seed_in_force(saved, calls_after, tmp_path):
    def evaluate_some(count):
        for _ in range(count):
            individual = steady.ask()
            steady.tell(individual, two_spheres(individual))

    file = tmp_path / "run" if saved else None
    with SteadyState(make_population(), toolbox_with(seeded), 1, 1, checkpoint=file) as steady:
        evaluate_some(15)
        random.seed(77)
        np.random.seed(77)
        evaluate_some(calls_after)
    assert random.random() == random.Random(77).random()
    assert np.random.random() == np.random.RandomState(77).random()


def test_the_seed_of_the_script_may_be_that_of_evaluate():
    def evaluate(individual):
        seen.add(tuple(individual))
        random.seed(42)
        random.getrandbits(32 * 100)  # further than the first population has drawn
        return two_spheres(individual)

    seen = set()
    eaSteadyState(make_population(seed=42), make_toolbox(evaluate), 0, 1, 200)
    assert len(seen) == 210


@pytest.mark.parametrize("count", [1, 311, 312, 313, 20_000])
def test_drawing_shares_one_stream_with_breeding(count, monkeypatch):
    def evaluate(individual):
        random.getrandbits(64 * count)
        np.random.random(count)
        return noisy(individual)

    watched = run(evaluate, 20)
    monkeypatch.setattr(rng_streams, "make_watch", rng_streams.PlainWatch)
    monkeypatch.setattr(rng_streams.PlainWatch, "moved", lambda self: False)
    assert watched == run(evaluate, 20)


def test_one_that_seeds_once_goes_on_in_its_own_stream_across_a_resume(tmp_path):
    def evaluate(individual):
        if individual == first:
            random.seed(5)
        return two_spheres(individual)[0], random.random()

    first = make_population()[0]
    run(evaluate, 25, checkpoint=tmp_path / "run")
    resumed = run(evaluate, seed=2, checkpoint=tmp_path / "run")
    assert resumed == run(evaluate)
    own = random.Random(5)
    assert {values[1] for _, values, *_ in resumed[0]} <= {own.random() for _ in range(70)}


def test_a_noisy_run_on_one_worker_repeats_and_no_noise_is_used_twice():
    def evaluate(individual):
        return random.random(), np.random.random()

    def noise(seed):
        members = run(evaluate, 5, seed, workers=1)[0]
        return [value for _, values, *_ in members for value in values]

    assert noise(1) == noise(1) and len({*noise(1), *noise(2)}) == 40


def test_numpys_global_generator_may_be_of_another_kind(tmp_path):
    def seeded_run(nevals, **options):
        np.random.set_bit_generator(np.random.PCG64(1))
        return eaSteadyState(make_population(), toolbox_with(noisy), 1, 1, nevals, **options)[0]

    original = np.random.get_bit_generator()
    try:
        seeded_run(9, checkpoint=tmp_path / "run")
        assert seeded_run(30, checkpoint=tmp_path / "run") == seeded_run(30)
    finally:
        np.random.set_bit_generator(original)
