"""A design problem, stated by its variables, objectives and limits."""

from deap_enlu.problem.problem import Problem
from deap_enlu.space.choice import Choice
from deap_enlu.space.ranges import Integer, Real

__all__ = ["Choice", "Integer", "Problem", "Real"]
