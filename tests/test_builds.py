"""Checks that need a build of their own: failing allocations, and modules that are missing."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import deap_enlu

TESTS = Path(__file__).parent
PACKAGE = Path(deap_enlu.__file__).parent
EXAMPLE = TESTS.parent / "examples/steady_nsga2.py"


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done


needs_compiler = pytest.mark.skipif(sys.platform == "win32", reason="it calls c++")


@needs_compiler
def test_the_engine_survives_a_failure_of_any_allocation(tmp_path):
    source, program = TESTS / "ranking/failing_allocations.cpp", tmp_path / "program"
    flags = ["-std=c++17", "-O1", "-D_GLIBCXX_ASSERTIONS", f"-I{PACKAGE / 'ranking/engine/core'}"]
    run(os.environ.get("CXX", "c++"), *flags, source, "-o", program)
    assert int(run(program).stdout) > 200


def test_the_example_gives_the_same_result_without_compiled_code(tmp_path):
    def example(home):
        environment = os.environ | {"PYTHONPATH": str(home)}
        done = run(sys.executable, EXAMPLE, "--generations", "4", cwd=tmp_path, env=environment)
        return dict(line.split(":", 1) for line in done.stdout.splitlines()), done.stderr

    shutil.copytree(PACKAGE, tmp_path / "deap_enlu", ignore=shutil.ignore_patterns("*.so", "*.pyd"))
    compiled, silence = example(PACKAGE.parent)
    plain, warnings = example(tmp_path)
    assert compiled["kernel"].strip() == deap_enlu.active_kernel() != "textbook"
    assert plain["kernel"].strip() == "textbook"
    assert plain["hypervolume"] == compiled["hypervolume"]
    assert (silence.count("compiled engine"), warnings.count("compiled engine")) == (0, 1)
    assert (tmp_path / "output/steady_nsga2.png").stat().st_size > 10_000

    check = """
import copy, deap_enlu
from deap import tools
for name in set(deap_enlu.__all__) & set(dir(tools)):
    if getattr(deap_enlu, name) is getattr(tools, name) and name.startswith(("cx", "mut")):
        print(getattr(tools, name).__module__)
assert deap_enlu.clone is copy.deepcopy and deap_enlu.selTournamentDCD is tools.selTournamentDCD
assert deap_enlu.sortLogNondominated is tools.sortLogNondominated
"""
    modules = sorted(run(sys.executable, "-c", check, cwd=tmp_path).stdout.split())
    assert modules == ["deap.tools.crossover"] * 3 + ["deap.tools.mutation"] * 3


def test_each_header_has_a_guard_of_its_own():
    """Compilers disagree on when two paths are one file, so `#pragma once` does not do."""
    headers = [path.read_text("utf-8") for path in PACKAGE.rglob("*.hpp")]
    guards = {re.search(r"^#ifndef (\w+)\n#define \1$", text, re.M)[1] for text in headers}
    assert len(guards) == len(headers) > 30


@pytest.mark.parametrize("module", ["operators/_twins", "run/optimizer"])
def test_an_install_that_lacks_a_module_says_so(tmp_path, python, module):
    shutil.copytree(PACKAGE, tmp_path / "deap_enlu")
    if not (PACKAGE / "_build.txt").exists():
        pytest.skip("setup.py did not make this build")
    for suffix in "so", "pyd":
        for path in tmp_path.glob(f"deap_enlu/{module}.*{suffix}"):
            path.unlink()
    code, _, error = python("-c", "import deap_enlu")
    assert code == 1 and f"compiled form of deap_enlu.{module.replace('/', '.')} is" in error


def test_twins_that_cannot_be_loaded_give_one_warning(python):
    script = "import sys; sys.modules['deap_enlu.operators._twins'] = None\n"
    code, _, warning = python("-c", script + "import deap_enlu; deap_enlu.accelerate()")
    assert code == 0 and warning.count("without its compiled engine") == 1


@needs_compiler
def test_a_build_is_all_or_nothing(tmp_path):
    """It builds a package of two tiny modules with the real setup.py."""

    def build(second, **variables):
        (package / "second.pyx").write_text(second)
        environment = os.environ | {"DEAP_ENLU_REQUIRE_ENGINE": ""} | variables
        command = [sys.executable, "setup.py", "build_ext", "--inplace", "--force"]
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True)
        check = "from deap_enlu._install import *; warn_of_missing_engine(ImportError())"
        warning = run(sys.executable, "-c", check, cwd=tmp_path).stderr
        return done.returncode, len(list(package.glob("*.so"))), warning

    (package := tmp_path / "deap_enlu").mkdir()
    shutil.copy(PACKAGE / "_install.py", package)
    shutil.copy(TESTS.parent / "setup.py", tmp_path)
    for path in tmp_path / "README.md", package / "__init__.py", package / "first.pyx":
        path.touch()
    broken = 'cdef extern from *:\n    "#error"\n'

    assert build("")[:2] == (0, 2)
    assert build(broken, DEAP_ENLU_REQUIRE_ENGINE="1")[0] == 1
    code, modules, warning = build(broken)
    assert (code, modules) == (0, 0) and not list(tmp_path.glob("build/**/*.so"))
    assert "found, but it failed" in warning and "pip install --verbose" in warning
    code, modules, warning = build("", CC="missing", CXX="missing")
    assert (code, modules) == (0, 0) and "No C++ compiler was found" in warning


def test_the_package_description_has_no_link_that_only_a_checkout_can_follow():
    script = "import setup; print(ascii(setup.description()))"
    text = run(sys.executable, "-c", script, cwd=TESTS.parent).stdout
    assert "make run" in text and not re.search(r"]\((?!https?:)", text)
