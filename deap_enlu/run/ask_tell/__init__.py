"""`SteadyState`: a run whose caller does the evaluating, and may mend its results."""

from deap_enlu.run.ask_tell.steady_state import SteadyState

__all__ = ["SteadyState"]
