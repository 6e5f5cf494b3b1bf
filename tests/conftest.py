import os

import pytest
from hypothesis import HealthCheck, settings

from deap_enlu import archive, halloffame, selection
from deap_enlu.engine import core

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
    return f"deap_enlu kernels: {', '.join(core.kernels())}"


def pytest_configure():
    if core is None:
        raise pytest.UsageError("the compiled engine of deap_enlu did not build")


def use(name, monkeypatch):
    if name == "textbook":
        for module in (archive, halloffame, selection):
            monkeypatch.setattr(module, "core", None)
    elif name != "engine":
        core.use_kernel(name)
    yield name
    core.use_kernel(core.kernels()[0])


@pytest.fixture(params=["engine", "textbook"])
def path(request, monkeypatch):
    """Run a test on both implementations."""
    yield from use(request.param, monkeypatch)


@pytest.fixture(params=[*(core.kernels() if core else []), "textbook"])
def kernel(request, monkeypatch):
    """Run a test on every vector path that this processor has, and on the textbook path."""
    yield from use(request.param, monkeypatch)
