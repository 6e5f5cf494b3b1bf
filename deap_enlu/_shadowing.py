"""Importing this package beside a script whose own files are named as standard modules are.

Python looks in the script's folder first. So a script's `fractions.py` would be imported in place
of the standard module that this package needs, or the standard one in place of the script's.
"""

import contextlib
import os
import sys
from collections.abc import Iterator
from types import ModuleType


@contextlib.contextmanager
def standard_modules_first() -> Iterator[None]:
    """Let the imports inside find the standard modules, and later imports the script's own."""
    names = _shadowed_names()
    if not names:
        yield
        return
    # These must get the modules that they would get without this package.
    from deap import algorithms, base, creator, gp, tools  # noqa: F401

    folder, hidden = sys.path[0], _unload(names)
    sys.path.append(sys.path.pop(0))
    try:
        yield
    finally:
        sys.path.remove(folder)
        sys.path.insert(0, folder)
        _unload(names)
        sys.modules.update(hidden)


def unload_shadowed_modules() -> None:
    """Forget the standard modules that were loaded before the script's folder was on the path."""
    _unload(_shadowed_names())


def _shadowed_names() -> set[str]:
    """Return the standard modules in whose place a script would import one of its own files."""
    folder = os.path.abspath(sys.path[0] if sys.path else "")
    if folder == os.path.dirname(contextlib.__file__):
        return set()
    try:
        names = {entry.removesuffix(".py") for entry in os.listdir(folder)}
    except OSError:
        return set()
    # What Python loads as it starts, which ends with `site`, is never the script's.
    loaded = list(sys.modules)
    names -= {*loaded[: loaded.index("site") if "site" in loaded else 0], *sys.builtin_module_names}
    return {
        name
        for name in names & sys.stdlib_module_names
        for ending in (".py", "/__init__.py")
        if os.path.isfile(os.path.join(folder, name + ending))
    }


def _unload(names: set[str]) -> dict[str, ModuleType]:
    found = [name for name in list(sys.modules) if name.partition(".")[0] in names]
    return {name: sys.modules.pop(name) for name in found}
