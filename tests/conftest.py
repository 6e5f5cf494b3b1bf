import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import deap_enlu
from deap_enlu import ranking
from deap_enlu.ranking import compiled

# Scripts that some tests run. They hold no doctests, and cannot be imported on Windows.
collect_ignore = ["run/workers/library.py", "run/workers/terminal.py"]

# DEAP_ENLU_EFFORT=20 makes the property tests try twenty times as many examples.
EFFORT = int(os.environ.get("DEAP_ENLU_EFFORT", "1"))

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40 * EFFORT,
    stateful_step_count=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_report_header():
    return f"deap_enlu kernels: {', '.join(compiled.kernels())}"


def pytest_configure():
    if compiled is None:
        raise pytest.UsageError("the compiled engine of deap_enlu did not build")


def use(name, monkeypatch):
    if name == "textbook":
        monkeypatch.setattr(ranking, "compiled", None)
    elif name != "engine":
        compiled.use_kernel(name)
    yield name
    compiled.use_kernel(compiled.kernels()[0])


@pytest.fixture(params=["engine", "textbook"])
def path(request, monkeypatch):
    """Run a test on both implementations."""
    yield from use(request.param, monkeypatch)


@pytest.fixture(params=[*(compiled.kernels() if compiled else []), "textbook"])
def kernel(request, monkeypatch):
    """Run a test on every vector path that this processor has, and on the textbook path."""
    yield from use(request.param, monkeypatch)


@pytest.fixture
def python(tmp_path):
    """Run Python in `tmp_path`, and return its exit code, output and error output."""
    paths = [str(Path(deap_enlu.__file__).parents[1]), *filter(None, [os.getenv("PYTHONPATH")])]

    def python(*arguments):
        done = subprocess.run(
            [sys.executable, *arguments],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(paths)},
            input="typed\n",
            capture_output=True,
            text=True,
            timeout=120,
        )
        return done.returncode, done.stdout, done.stderr

    return python
