"""Under `python -m deap_enlu --accelerate`, a script sees and does what it does under `python`."""

import multiprocessing
import shutil
import zipapp
from pathlib import Path

import deap
import pytest

import deap_enlu

ACCELERATE = "-m", "deap_enlu", "--accelerate"
HOME = Path(deap_enlu.__file__).parents[1]

SURROUNDINGS = """
import atexit, sys
import __main__
atexit.register(lambda: print("at exit", sys.modules["__main__"] is __main__, sys.argv))
print(__name__, __file__, __package__, __spec__ and __spec__.name, type(__loader__), __doc__)
print(vars(__main__) is globals(), sorted(globals()), type(__builtins__), sys.path)
print("numpy" in sys.modules, input())
def fail():
    exec(sys.argv[1])
fail()
"""

RUN = """
import multiprocessing, pickle, random, sys
from deap import algorithms, base, creator, tools

creator.create("Costs", base.Fitness, weights=(-1.0, -1.0))
creator.create("Individual", list, fitness=creator.Costs)

def evaluate(genes):
    return genes[0], sum(genes[1:]) - genes[0]

toolbox = base.Toolbox()
toolbox.register("evaluate", evaluate)
toolbox.register("mate", tools.cxTwoPoint)
toolbox.register("mutate", tools.mutUniformInt, low=0, up=9, indpb=0.3)
toolbox.register("select", tools.selNSGA2)

def island(toolbox, seed, map=map):
    random.seed(seed)
    toolbox.register("map", map)
    population = [creator.Individual(random.choices(range(10), k=5)) for _ in range(12)]
    front, stats = tools.ParetoFront(), tools.Statistics(sum)
    stats.register("min", min)
    found = algorithms.eaMuPlusLambda(population, toolbox, 12, 12, 0.5, 0.4, 3, stats, front, False)
    toolbox.unregister("map")
    return *found, front, stats, random.random()

if __name__ == "__main__":
    for method in multiprocessing.get_all_start_methods():
        with multiprocessing.get_context(method).Pool(1) as pool:
            for found in island(toolbox, 1, pool.map), pool.apply(island, (toolbox, 2)):
                print(method, *found[:3], found[-1], [vars(each.fitness) for each in found[0]])
    with open("saved.pickle", "wb") as file:
        pickle.dump((island(toolbox, 3), toolbox.clone, toolbox.mate, toolbox.select), file)
    print("accelerated:", type(toolbox.clone.func).__name__ != "function", file=sys.stderr)
"""


@pytest.mark.parametrize(
    ("script", "ending", "code"),
    [
        (["folder/script.py"], "pass", 0),
        (["folder/script.py"], "sys.exit(7)", 7),
        (["folder/script.py"], "raise ValueError from KeyError()", 1),
        (["folder/script.py"], "raise KeyboardInterrupt", None),
        (["folder/broken.py"], "pass", 1),
        (["-m", "folder.script"], "sys.exit('no')", 1),
        (["-m", "folder.script"], "1 / 0", 1),
        (["-m", "folder.absent"], "pass", 1),
        (["folder"], "1 / 0", 1),
        (["folder.pyz"], "sys.exit(7)", 7),
        (["empty"], "pass", 1),
    ],
)
def test_its_main_arguments_exit_code_and_traceback(python, tmp_path, script, ending, code):
    (tmp_path / "folder").mkdir()
    (tmp_path / "folder/script.py").write_text(SURROUNDINGS)
    (tmp_path / "folder/broken.py").write_text("def (")
    (tmp_path / "folder/__main__.py").write_text(SURROUNDINGS)
    zipapp.create_archive(tmp_path / "folder", tmp_path / "folder.pyz")
    (tmp_path / "empty").mkdir()
    expected = python(*script, ending, "--help", "--csv")
    assert code in (None, expected[0])
    assert python(*ACCELERATE, *script, ending, "--help", "--csv") == expected


@pytest.mark.parametrize("arguments", [[], ["-m"], ["--fast", "script.py"], ["absent.py"]])
def test_a_wrong_command_is_refused(python, arguments):
    code, printed, complaint = python(*ACCELERATE, *arguments)
    assert (code, printed) == (2, "") and complaint.startswith("python -m deap_enlu: error: ")


def test_its_pools_work_and_its_pickles_open_without_the_package(python, tmp_path):
    (tmp_path / "script.py").write_text(RUN)
    code, expected, report = python("script.py")
    assert (code, report) == (0, "accelerated: False\n")
    assert all(method in expected for method in multiprocessing.get_all_start_methods())
    assert python(*ACCELERATE, "script.py") == (0, expected, "accelerated: True\n")
    reading = """
import pickle, sys
sys.modules["deap_enlu"] = None
(population, *_), clone, mate, select = pickle.load(open("saved.pickle", "rb"))
print(len(select(population, 5)), len(mate(*map(clone, population[:2]))))
"""
    assert python("-c", reading) == (0, "5 2\n", "")


@pytest.mark.parametrize(
    "imports",
    ["from deap_enlu import IncrementalFronts", "importlib.util.find_spec('deap'); import deap"],
)
def test_deap_is_accelerated_however_it_comes_to_be_imported(python, tmp_path, imports):
    script = f"import importlib.util\n{imports}\nimport deap_enlu\nprint(deap_enlu.accelerate())"
    (tmp_path / "script.py").write_text(script)
    assert python(*ACCELERATE, "script.py") == (0, "[]\n", "")


def test_an_edited_copy_of_deap_keeps_its_edits(python, tmp_path):
    shutil.copytree(Path(deap.__file__).parent, tmp_path / "deap")
    file = tmp_path / "deap/tools/mutation.py"
    file.write_text(file.read_text().replace("(not individual[i])", "(7)"))
    script = (
        "from deap import base, tools\nprint(tools.mutFlipBit([0], 1), base.Toolbox().clone.func)"
    )
    (tmp_path / "script.py").write_text(script)
    code, printed, warning = python(*ACCELERATE, "script.py")
    assert code == 0 and printed.startswith("([7],) <deap_enlu")
    assert "depends on deap.tools.mutation, because" in warning


def test_the_example_compares_the_two_runs(python, tmp_path):
    source = (HOME / "examples/plain_deap.py").read_text()
    assert "deap_enlu" not in source and "30, 100, 200" in source
    (tmp_path / "short.py").write_text(source.replace("30, 100, 200", "3, 20, 10"))
    code, printed, _ = python(HOME / "examples/accelerate.py", "short.py")
    assert code == 0 and printed.count("hypervolume") == 2 and "The same output" in printed
