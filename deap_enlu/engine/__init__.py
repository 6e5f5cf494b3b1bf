"""The compiled engine, if it was built.

The ``.hpp`` files are the engine proper, and know only rows of numbers and ids. ``_core.pyx`` and
the ``.pxi`` files that it includes connect them to Python objects.
"""

import warnings

try:
    from . import _core as core
except ImportError as error:
    core = None  # type: ignore[assignment]
    warnings.warn(
        f"deap_enlu runs without its compiled engine ({error}). The results are the same, but much "
        "slower. To get the engine, install a C++ compiler and then install deap-enlu again.",
        RuntimeWarning,
        stacklevel=2,
    )


def active_kernel() -> str:
    """The code that scans for dominance: "avx512", "avx2" or "portable".

    It is "textbook" if the package was installed without the compiled engine.
    """
    return "textbook" if core is None else core.active_kernel()
