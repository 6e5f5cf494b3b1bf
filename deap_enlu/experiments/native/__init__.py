"""The DTLZ functions, compiled. The tests compare them with those of `deap.benchmarks`."""

try:
    from deap_enlu.experiments.native.core import dtlz
except ImportError as error:
    raise ImportError(
        "the experiments need the compiled build: reinstall deap-enlu where a C++ compiler is found"
    ) from error

__all__ = ["dtlz"]
