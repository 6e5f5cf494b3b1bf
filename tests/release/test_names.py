"""The names that files hold, and those that editors look up."""

import importlib
import inspect
import pickle
import pickletools

import pytest

import deap_enlu
from deap_enlu._released import STORED_MODULES
from tests.release import second_script

PUBLIC = [getattr(deap_enlu, name) for name in deap_enlu.__all__]


def test_new_pickles_name_only_modules_that_are_promised_to_stay():
    stored = pickle.dumps([second_script.objects(), list(filter(callable, PUBLIC))])
    words = {word for _, word, _ in pickletools.genops(stored) if isinstance(word, str)}
    named = {word.removeprefix("deap_enlu.") for word in words if word.startswith("deap_enlu.")}
    assert "archive" in named and named <= STORED_MODULES.keys()


@pytest.mark.parametrize(("stored", "present"), STORED_MODULES.items())
def test_a_stored_module_has_all_that_the_present_one_has(stored, present):
    old, new = (importlib.import_module(f"deap_enlu.{name}") for name in (stored, present))
    names = [name for name in vars(new) if not name.startswith("__")]
    assert names and all(getattr(old, name) is getattr(new, name) for name in names)


@pytest.mark.parametrize("cls", list(filter(inspect.isclass, PUBLIC)))
def test_the_source_of_a_class_can_be_shown(cls):
    assert f"class {cls.__name__}" in inspect.getsource(cls)
