"""The paper's worked examples, Figures 2 to 7. The tutorial draws the same points."""

from deap_enlu.experiments.examples import INSERTIONS, REMOVALS, Example

__all__ = ["INSERTIONS", "REMOVALS", "Example"]
