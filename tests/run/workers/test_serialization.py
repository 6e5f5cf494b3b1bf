"""What reaches a worker that shares no memory with the run."""

import multiprocessing
import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from deap_enlu import eaSteadyState
from tests.run.problems import (
    ROOT,
    make_population,
    make_toolbox,
    start_script,
    totals,
    two_spheres,
)
from tests.run.scripts import trees
from tests.run.workers.helpers import script, start


# Spawn, which is slow, has the next two tests.
@pytest.mark.parametrize("method", sorted({*multiprocessing.get_all_start_methods()} - {"spawn"}))
def test_trees_and_lambdas_from_a_script(method):
    script = start_script("trees.py", method, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    out, err = script.communicate(timeout=120)
    assert (script.returncode, err) == (0, "")
    assert [line.split()[0] for line in out.splitlines()] == ["52"] * 3


def test_trees_and_lambdas_from_a_notebook_with_a_bar(monkeypatch):
    nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    methods = [m for m in ("spawn", "fork") if m in multiprocessing.get_all_start_methods()]
    cells = [Path(trees.__file__).read_text(), *(f"main({method!r})" for method in methods)]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    nbclient.NotebookClient(notebook, timeout=120).execute()
    for cell in notebook.cells[1:]:
        assert "100%" in str(cell.outputs) or "widget" in str(cell.outputs)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a C library")
def test_globals_that_cannot_be_pickled_are_the_workers_own_and_the_rest_are_ours():
    with start(
        script("library.py", "spawn"), stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as run:
        out, err = run.communicate(timeout=120)
    result, refusal = out.splitlines()
    assert not err
    assert result == "10.0 500.0 True"
    assert "the global 'late' cannot be pickled" in refusal


def test_what_cannot_travel_is_refused_unless_it_need_not(unshared):
    lock = threading.Lock()
    toolbox = make_toolbox(lambda ind: lock and two_spheres(ind))
    with pytest.raises(TypeError, match=r"evaluate.*cannot be sent.*lock"):
        eaSteadyState(make_population(), toolbox, 0.9, 0.5, 5, workers=1)
    with ThreadPoolExecutor(2) as executor:
        _, logbook = eaSteadyState(make_population(), toolbox, 0.9, 0.5, 5, executor=executor)
    assert totals(logbook) == (15, 0)


def test_a_pools_map_on_the_toolbox_stays_behind(unshared):
    toolbox = make_toolbox(lambda ind: toolbox.score(ind))
    toolbox.register("score", two_spheres)
    with ThreadPoolExecutor(1) as executor:
        toolbox.register("map", executor.map)
        _, logbook = eaSteadyState(make_population(), toolbox, 0.9, 0.5, 5, workers=1)
    assert totals(logbook) == (15, 0)


def test_a_worker_that_cannot_start_ends_the_run(unshared):
    class Missing:
        def __reduce__(self):
            return __import__, ("a_module_that_workers_lack",)

    cargo = Missing()
    toolbox = make_toolbox(lambda ind: cargo)
    with pytest.raises(RuntimeError, match=r"could not start.*a_module_that_workers_lack"):
        eaSteadyState(make_population(), toolbox, 0.9, 0.5, 5, workers=1, on_error="skip")


def test_a_worker_that_dies_as_it_starts_ends_the_run(unshared):
    class Fatal:
        def __reduce__(self):
            return os._exit, (5,)

    cargo = Fatal()
    toolbox = make_toolbox(lambda ind: cargo)
    with pytest.raises(RuntimeError, match=r"could not start.*code 5"):
        eaSteadyState(make_population(), toolbox, 0.9, 0.5, 5, workers=1, on_error="skip")
