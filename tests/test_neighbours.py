"""The package leaves the script, DEAP and other libraries as it found them."""

import itertools
import shutil
import sys
import threading
from pathlib import Path

import deap
import numpy as np
import pytest
import threadpoolctl

from deap_enlu import Choice, Problem, Real, reference_directions

ACCELERATE = "-m", "deap_enlu", "--accelerate"


def edit_deap(folder, file, old, new):
    shutil.copytree(Path(deap.__file__).parent, folder / "deap", dirs_exist_ok=True)
    source = (folder / "deap" / file).read_text("utf-8")
    assert old in source
    (folder / "deap" / file).write_text(source.replace(old, new), "utf-8")


def test_an_edit_of_deap_holds_in_a_toolbox_and_in_a_run(python, tmp_path):
    edit_deap(tmp_path, "tools/mutation.py", "+= random.gauss(m, s)", "= 7.0")
    script = """
from deap import base, creator, tools
import deap_enlu
creator.create("Costs", base.Fitness, weights=(-1.0, -1.0))
creator.create("Individual", list, fitness=creator.Costs)
toolbox, seen = base.Toolbox(), []
toolbox.register("mate", tools.cxBlend, alpha=0.5)
toolbox.register("mutate", tools.mutGaussian, mu=0, sigma=1, indpb=1)
toolbox.register("evaluate", lambda genes: seen.append(genes[0]) or (genes[0], -genes[0]))
population = [creator.Individual([x]) for x in (0.0, 1.0)]
deap_enlu.eaSteadyState(population, toolbox, 0, 1, 1, verbose=False)
print(seen[-1], deap_enlu.accelerate(toolbox), toolbox.mutate([0.0]))
"""
    code, printed, warning = python("-c", script)
    assert (code, printed) == (0, "7.0 ['clone', 'mate'] ([7.0],)\n")
    assert "depends on deap.tools.mutation, because" in warning


def test_under_a_deap_that_is_too_old_the_script_runs_plainly(python, tmp_path):
    edit_deap(tmp_path, "__init__.py", '"1.4', '"1.3')
    (tmp_path / "script.py").write_text("from deap import base\nprint(base.Toolbox().clone.func)")
    code, printed, warning = python(*ACCELERATE, "script.py")
    assert code == 0 and printed.startswith("<function deepcopy")
    assert "runs without acceleration: deap_enlu needs DEAP 1.4.1 or later" in warning
    code, _, error = python("-c", "from deap_enlu import selNSGA2")
    assert code == 1 and "ImportError: deap_enlu needs DEAP 1.4.1 or later" in error


def test_a_star_import_brings_only_what_it_would_bring(python, tmp_path):
    script = """
found = {}
for module in "algorithms base creator gp tools tools.support tools.emo".split():
    exec(f"from deap.{module} import *", found)
    print({name: type(value).__name__ for name, value in found.items()})
print(found["copy"].__name__)
"""
    (tmp_path / "script.py").write_text(script)
    assert python(*ACCELERATE, "script.py") == python("script.py")


@pytest.mark.parametrize("early", [True, False])
@pytest.mark.parametrize("one_line", [True, False])
def test_a_script_keeps_its_own_modules_with_standard_names(python, tmp_path, early, one_line):
    (tmp_path / "own").mkdir()
    for name in "fractions", "decimal", "pkgutil":
        (tmp_path / f"own/{name}.py").write_text("OWN = True")
    imports = ["import fractions, decimal, pkgutil", "from deap import base, tools"]
    imports[1] += "; import deap_enlu; deap_enlu.accelerate()" * one_line
    report = "print(fractions.OWN, decimal.OWN, pkgutil.OWN, base.Toolbox().clone.func)"
    (tmp_path / "own/script.py").write_text("\n".join([*imports[:: 1 if early else -1], report]))
    code, printed, complaint = python(*ACCELERATE * (not one_line), "own/script.py")
    assert (code, complaint) == (0, "") and printed.startswith("True True True <deap_enlu")


def test_twins_that_would_round_otherwise_than_python_leave_their_work_to_deap(python):
    script = """
import math, random
exact_power, exact_log = math.pow, math.log
math.pow = lambda *numbers: math.nextafter(exact_power(*numbers), 0)
random._log = lambda number: exact_log(number) * (1 + 1e-15)
import deap_enlu
from deap import tools
from deap_enlu.operators import make_first_child
genes, settings = [0.1 * i for i in range(10)], dict(eta=2.0, low=0.0, up=1.0)
results = []
for module in tools, deap_enlu:
    random.seed(0)
    results.append(module.mutGaussian(genes[:], 0, 1, 1))
assert results[0] == results[1] and not make_first_child(genes[:], genes[::-1], settings)
print(*{"cxBlend", "cxSimulatedBinaryBounded", "mutGaussian", "mutPolynomialBounded"}
    & set(deap_enlu.accelerate()))
"""
    assert python("-c", script) == (0, "cxBlend\n", "")


def test_other_threads_can_limit_blas_after_a_problem_has_run():
    def threads():
        found = threadpoolctl.ThreadpoolController().select(user_api="blas").info()
        return {each["num_threads"] for each in found}

    def limit():
        with threadpoolctl.threadpool_limits(1):
            seen.append(threads())

    if sys.platform == "darwin" and not threads():
        pytest.skip("threadpoolctl cannot limit Apple's Accelerate")
    seen, before = [], threads()
    problem = Problem({"x": Real(0, 1)}, minimize="a", maximize="b")
    problem.optimize(lambda design: {"a": design["x"], "b": design["x"]}, 40, seed=0)
    thread = threading.Thread(target=limit)
    thread.start()
    thread.join()
    assert seen == [{1}] and threads() == before


@pytest.mark.parametrize(("m", "n"), [(20, 10**10), (2, 10**30), (10**12, 5), (20_000, 20_000)])
def test_too_many_directions_are_refused(m, n):
    with pytest.raises(ValueError, match="at most 100,000,000"):
        reference_directions(m, n)


def test_one_direction_is_no_burden_however_many_are_allowed():
    assert reference_directions(1, 10**30).tolist() == [[1.0]]


@pytest.mark.parametrize(
    "values", [range(10**10), range(10**30), itertools.count(), np.broadcast_to(0.0, 10**9)]
)
def test_too_many_choices_are_refused(values):
    with pytest.raises(ValueError, match="'x': a Choice may have at most 1,000,000 values"):
        Problem({"x": Choice(values)}, minimize="cost")


@pytest.mark.parametrize("name", ["size", "workers"])
def test_too_large_a_first_sample_is_refused(name):
    problem = Problem({"x": Real(0, 1)}, minimize="cost")
    with pytest.raises(ValueError, match=f"{name} may be at most 1,000,000"):
        problem.optimize(print, 10, **{name: 10**9})
    with pytest.raises(ValueError, match="size may be at most 1,000,000"):
        problem.start(size=10**9)
