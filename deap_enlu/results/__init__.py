"""What a run has found: its front, a pick from it, its table and its report."""

from deap_enlu.results.result import RunResult, load_run

__all__ = ["RunResult", "load_run"]
