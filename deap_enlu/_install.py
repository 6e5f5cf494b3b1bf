"""Checks that the install is whole, and says what is wrong if it is not.

setup.py leaves `_build.txt` beside this file. Its first line is "compiled", "compiler failed" or
"no compiler". The other lines name the compiled modules.
"""

import os
import warnings
from importlib.machinery import EXTENSION_SUFFIXES

_PACKAGE = os.path.dirname(__file__)
_warned = False


def check_modules() -> None:
    """Raise an `ImportError` if only a part of the compiled modules is there."""
    modules = _report()[1:]
    missing = [name for name in modules if not _is_compiled(name)]
    if 0 < len(missing) < len(modules):
        raise ImportError(
            f"the install of deap-enlu is incomplete: the compiled form of {', '.join(missing)} is "
            "missing. Install deap-enlu again."
        )


def check_deap() -> None:
    """Raise an `ImportError` if DEAP is too old for this package to work."""
    import deap

    if [int(part) for part in deap.__version__.split(".")[:2]] < [1, 4]:
        raise ImportError(f"deap_enlu needs DEAP 1.4.1 or later, but this is {deap.__revision__}")


def warn_of_missing_engine(error: ImportError) -> None:
    """Say why a compiled module cannot be imported, and what to do. Only the first call warns."""
    global _warned
    if _warned:
        return
    _warned = True
    advice = {
        "no compiler": "No C++ compiler was found. Install one, and then install deap-enlu again.",
        "compiler failed": "A C++ compiler was found, but it failed. To see its message, install "
        "again with `pip install --verbose --no-cache-dir`, and with the environment variable "
        "DEAP_ENLU_REQUIRE_ENGINE set to 1.",
    }.get(_report()[0], "Install deap-enlu again, with this Python and a C++ compiler.")
    warnings.warn(
        f"deap_enlu runs without its compiled engine, or a part of it ({error}). The results are "
        f"the same, but much slower. {advice}",
        RuntimeWarning,
        stacklevel=2,
    )


def _report() -> list[str]:
    try:
        with open(os.path.join(_PACKAGE, "_build.txt"), encoding="utf-8") as file:
            return file.read().splitlines() or [""]
    except OSError:  # the sources were never built, or a frozen program left the file out
        return [""]


def _is_compiled(module: str) -> bool:
    stem = os.path.join(_PACKAGE, *module.split(".")[1:])
    return any(os.path.exists(stem + suffix) for suffix in EXTENSION_SUFFIXES)
