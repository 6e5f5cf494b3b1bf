"""The package imports its parts on first use."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import deap_enlu


def test_editors_see_the_names_that_programs_get():
    tree = ast.parse(Path(deap_enlu.__file__).read_text("utf-8"))
    [block] = [node for node in tree.body if isinstance(node, ast.If)]
    homes = {line.names[0].asname: line.module.removeprefix("deap_enlu") for line in block.body}
    seen = {name: home for name, home in homes.items() if home}
    assert seen == deap_enlu._EXPORTS


def test_an_unknown_name_is_an_attribute_error():
    for name in "selNSGA4", "__wrapped__", "a.b", "":
        assert not hasattr(deap_enlu, name)
    assert {"selNSGA2", "datasets"} <= set(dir(deap_enlu))


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
def test_nothing_is_imported_early_and_any_part_can_come_first():
    check = """
import os, sys, deap_enlu
assert "numpy" not in sys.modules and "deap" not in sys.modules
import asyncio, cloudpickle, deap.tools, psutil
for name in {home: name for name, home in deap_enlu._EXPORTS.items()}.values():
    if not os.fork():
        getattr(deap_enlu, name)
        os._exit(0)
    assert os.wait()[1] == 0, name
assert deap_enlu.archive.IncrementalFronts is deap_enlu.IncrementalFronts
"""
    subprocess.run([sys.executable, "-c", check], check=True)


def test_the_version_is_that_of_the_citation():
    citation = (Path(__file__).parents[1] / "CITATION.cff").read_text()
    assert f"version: {deap_enlu.__version__}\n" in citation
