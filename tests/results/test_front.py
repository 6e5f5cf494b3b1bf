"""The front, the pick and the hypervolume, against brute force and moocore."""

import math
import pickle
from pathlib import Path

import moocore
import numpy as np
import pytest
from deap import base

from deap_enlu import SteadyState, eaSteadyState, load_run
from tests.results.runs import described, result_of, trials
from tests.run.problems import make_class, make_population, make_toolbox, two_spheres


def brute_force(values, weights):
    gains = {i: [v * w for v, w in zip(row, weights) if w] for i, row in enumerate(values)}  # noqa: B905
    return [
        i
        for i, a in gains.items()
        if not any(b != a and all(map(lambda x, y: x >= y, b, a)) for b in gains.values())
    ]


def arc(count, m=2, seed=0):
    points = np.abs(np.random.default_rng(seed).normal(size=(count, m)))
    return points / np.linalg.norm(points, axis=1)[:, None]


@pytest.mark.parametrize("weights", [[-1], [1, -1], [-1, 0, 2], [1, 1, -1, -1], [-1] * 256])
@pytest.mark.parametrize(
    "levels", [[0.0, 1.0, 2.0, 3.0], [-math.inf, 0.0, 1.0, math.inf], [2**60, 2**60 + 1, 10**400]]
)
def test_the_front_is_that_of_brute_force(weights, levels):
    picks = np.random.default_rng(1).integers(len(levels), size=(40, min(len(weights), 4)))
    values = [[levels[row[i % 4]] for i in range(len(weights))] for row in picks]
    result = result_of(values, weights)
    assert trials(result.front) == brute_force(values, weights)
    assert result.pick() in result.front and np.isfinite(result.hypervolume()[1]).all()


def test_the_front_has_all_evaluations_and_those_that_came_with_a_fitness(tmp_path):
    def evaluate(individual):
        individual.fitness.constraint_violation = [individual[0] - 0.7]
        return two_spheres(individual) if individual[1] < 0.9 else 1 / 0

    first = make_population(kind=make_class(fitness=base.ConstrainedFitness))
    first[0].fitness.values = -1.0, 99.0
    options = {"on_error": "skip", "checkpoint": tmp_path / "run"}
    eaSteadyState(first, make_toolbox(evaluate), 0.9, 0.5, 200, **options)
    result = load_run(tmp_path / "run")
    values = [[-1.0, 99.0], *(r["values"] for r in result.evaluations if r["violation"] == 0)]
    best = sorted(values[i] for i in brute_force(values, [-1, -1]))
    assert [row["values"] for row in result.front] == best and len(best) > 20
    frame = result.to_frame()
    assert sorted(frame[frame.on_front][["objective_0", "objective_1"]].values.tolist()) == best
    assert frame["rank"].count() == 10 and len(frame) == len(result.evaluations) + 1


def test_a_fitness_with_its_own_dominance_has_the_front_of_its_population(tmp_path):
    class Reversed(base.Fitness):
        def dominates(self, other):
            return base.Fitness.dominates(other, self)

    first = make_population(kind=make_class(fitness=Reversed))
    with SteadyState(first, make_toolbox(), 0.9, 0.5, checkpoint=tmp_path / "run") as run:
        for _ in range(30):
            run.tell(individual := run.ask(), two_spheres(individual))
        best = sorted(list(each) for each in run.population if each.fitness.rank == 0)
    assert sorted(row["genes"] for row in load_run(tmp_path / "run").front) == best


@pytest.mark.parametrize("shape", [0.5, 1, 2], ids=["convex", "flat", "concave"])
def test_the_pick_is_the_middle_whatever_the_units(shape):
    x = np.linspace(0, 1, 101)
    front = np.column_stack([x, 1 - x]) ** (1 / shape)
    assert result_of(front.tolist()).pick()["trial"] == 50
    other_units = (front * [1e-9, -1e7] + [3e-9, 5]).tolist()
    assert result_of(other_units, problem=described()).pick()["trial"] == 50


def test_weights_move_the_pick():
    result = result_of([(i, i) for i in range(101)], problem=described())
    for weights, trial in [({"cost": 3}, 25), ([1, 3], 75), ({"life": 0}, 0), ((0, 1e-9), 100)]:
        assert result.pick(weights)["trial"] == trial


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ({"cots": 1}, r"'cots' has a weight, but the objectives are \['cost', 'life'\]"),
        ({"cost": -1}, "of 'cost' must be"),
        ([1, math.nan], "of 'life' must be"),
        ([1], "1 weights for"),
        ([0, 0], "at least one"),
    ],
)
def test_wrong_weights_are_refused(weights, message):
    with pytest.raises(ValueError, match=message):
        result_of([(1, 1)], problem=described()).pick(weights)


@pytest.mark.parametrize("unit", [1e-3, 1.0, 1e6])
@pytest.mark.parametrize(
    "penalties", [[(1e9, -1)], [(-1, math.inf)], [(1e9 + i, -i) for i in range(90)], [(1e9, 1e9)]]
)
def test_penalties_change_neither_the_pick_nor_the_hypervolume(unit, penalties):
    values = (arc(30) * unit).tolist()
    plain, penalised = result_of(values), result_of(values + penalties)
    assert penalised.pick() == plain.pick()
    assert penalised.hypervolume()[1][-1] == pytest.approx(plain.hypervolume()[1][-1])


def test_values_that_converge_on_zero_are_no_sign_of_penalties():
    values = [(1e-30, 9), (1e-20, 8), (1e-9, 7), *((x, 6 - x) for x in range(1, 7))]
    assert result_of(values).pick([0, 1])["values"] == [6, 0]
    assert result_of([(x**100, 1 - x) for x in np.linspace(0, 1, 21)]).pick([0, 1])["trial"] == 20


@pytest.mark.parametrize(("m", "tolerance"), [(1, 1e-9), (2, 1e-9), (3, 1e-9), (7, 0.03)])
def test_the_hypervolume_is_that_of_the_evaluations_so_far(m, tolerance):
    values = arc(130, m) * np.linspace(1.3, 1, 130)[:, None]
    result = result_of([None, *(values * 50 + 7).tolist()], [-1] * m)
    counts, volumes = result.hypervolume()
    assert (len(counts), counts[-1]) == (100, 131) and (np.diff(counts) > 0).all()
    front = moocore.filter_dominated(values) if m > 1 else values
    scaled = (values - front.min(0)) / np.ptp(front, axis=0)
    for count, volume in zip(counts[39::30], volumes[39::30], strict=True):
        expected = moocore.hypervolume(scaled[: count - 1], ref=[1.1] * m)
        assert volume == pytest.approx(expected, rel=tolerance)


LIMITS = {"stress": [None, 250.0], "life": [5.0, None]}


def test_the_front_follows_the_present_limits_bounds_and_choices():
    variables = [
        {"name": "x", "kind": "real", "low": 0.0, "up": 1.0},
        {"name": "metal", "kind": "choice", "values": ["Al", "Cu"]},
    ]
    designs = [(0.5, "Al"), (1.5, "Al"), (0.5, "Fe"), (0.5, "Cu"), (0.5, "Cu"), (1.0, "Cu")]
    result = result_of(
        [(i, 4 + i) for i in range(6)],
        problem=described(limits=LIMITS, variables=variables),
        genes=[{"x": x, "metal": metal} for x, metal in designs],
        extras=[{"stress": 9}] * 3 + [{"stress": 252.0}, {}, {"stress": 250.0}],
    )
    assert [row["violation"] for row in result.evaluations] == [1, 0.5, 1, 2, math.inf, 0]
    assert trials(result.front) == [5]


def test_a_design_between_the_present_steps_is_infeasible():
    variables = [{"name": "x", "kind": "real", "low": 0.1, "up": 1.0, "step": 0.2}]
    genes = [{"x": x} for x in (0.3, 0.4, 0.7)]
    result = result_of([(1, 1)] * 3, problem=described(variables=variables), genes=genes)
    assert trials(result.front) == [0, 2]


@pytest.mark.parametrize(
    ("outputs", "message"),
    [
        (
            [(9, 300), (1, 251.5)],
            "'stress' is never met: at best it is 251.5, which is 1.5 above 250",
        ),
        ([(9, 900), (4.99, 1), (1, 1)], "Trial 1 comes nearest: for 'life' it is 4.99, .* below 5"),
        ([(9, None)], "'stress' is never met: at best it was not recorded"),
    ],
)
def test_an_empty_front_is_explained(outputs, message):
    values, extras = [(1, life) for life, _ in outputs], [{"stress": s} for _, s in outputs]
    result = result_of(values, problem=described(limits=LIMITS), extras=extras)
    assert result.front == [] and not result.hypervolume()[1].any()
    assert "No design is feasible" in str(result)
    for ask in result.pick, result.plot:
        with pytest.raises(ValueError, match=message):
            ask()


@pytest.mark.parametrize(("values", "text"), [([], "No results yet"), ([None], "None of the 1")])
def test_a_run_without_results(values, text):
    result = result_of(values, problem=described(limits=LIMITS))
    assert result.front == [] and text in str(result) and len(result.to_frame()) == len(values)
    assert result.hypervolume()[1].tolist() == [0] * len(values)


def test_a_pickled_result_keeps_its_members():
    result = result_of([(1, 1), (2, 5), None, (9, 6), (9, 1)], problem=described())
    old, new = (Path(__file__).with_name(f"result-format-{n}.pickle").read_bytes() for n in (1, 2))
    for copy in map(pickle.loads, (pickle.dumps(result), new)):
        assert copy == result and trials(copy.front) == [0, 1, 3] and copy.pick()["trial"] == 1
    # In the older sample, all four results are replicates of one design.
    assert pickle.loads(old) == result and pickle.loads(old).pick()["values"] == [5.25, 3.25]


@pytest.mark.parametrize("unit", [1e-6, 1, 100])
def test_no_threshold_has_a_unit_and_a_weight_of_zero_has_no_say(unit):
    pairs = zip([1, 2, 3, 4, 5, 900], [1, 2, 3, 4, 5, 100], strict=True)
    result = result_of([(cost * unit, life) for cost, life in pairs], problem=described())
    assert result.pick({"cost": 0})["values"][1] == 100 and result.pick()["values"][1] == 3
    # The last row is on the front only through the third objective, and must set no scale.
    values = [(0, 10, 5), (4, 4, 5), (7, 2, 5), (10, 0, 5), (90, 10, 0)]
    assert result_of([(a * unit, b, c) for a, b, c in values]).pick([1, 1, 0])["trial"] == 1
