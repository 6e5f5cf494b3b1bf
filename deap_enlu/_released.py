"""The inner modules that stored files name, and where their contents live now.

A pickle refers to a class or function by its module. Checkpoints are pickles in part. So a module
that any release has written into a file must stay importable for good. If you move one of those in
`STORED_MODULES`, keep its line and change only the right-hand side.
"""

import importlib
import sys
from functools import partial
from types import ModuleType
from typing import Any

STORED_MODULES = {
    "archive": "archive",
    "datasets": "datasets",
    "engine": "ranking",
    "errors": "errors",
    "genomes.pickling": "genomes.pickling",
    "halloffame": "halloffame",
    "nsga3": "nsga3",
    "plot": "plot",
    "plot.layout": "plot.layout",
    "problem.design": "problem.design",
    "problem.problem": "problem.problem",
    "problem.variables": "problem",
    "results.result": "results.result",
    "rules.directions.settings": "rules.directions.settings",
    "rules.directions": "rules.directions",
    "run.ask_tell.steady_state": "run.ask_tell.steady_state",
    "run.errors": "errors",
    "run.loop": "run.ea_steady_state",
    "run.pickling": "genomes.pickling",
    "run.stopping": "run.stopping",
    "selection": "selection",
    "space.choice": "space.choice",
    "space.ranges": "space.ranges",
    "textbook.counter": "textbook.counter",
    "tournament": "tournament",
}


def register_old_modules() -> None:
    """Make each module that has moved importable under its old name."""
    for stored, present in STORED_MODULES.items():
        if stored != present:
            alias = ModuleType(f"{__package__}.{stored}")
            vars(alias)["__getattr__"] = partial(_look_up, present)
            sys.modules[alias.__name__] = alias


def _look_up(module: str, name: str) -> Any:
    if name.startswith("__"):  # tools that scan `sys.modules` must not cause an import
        raise AttributeError(name)
    return getattr(importlib.import_module(f"{__package__}.{module}"), name)
