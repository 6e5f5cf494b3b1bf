"""The rule behind a function given as `worst`."""

from collections.abc import Callable

from deap_enlu.fitness import Individual
from deap_enlu.ranking.interfaces import ABSENT, Ranking
from deap_enlu.rules.base import Rule

WorstFunction = Callable[[list[list[Individual]]], Individual]


class CustomRule(Rule):
    """A user's function takes the fronts, and returns the individual that leaves."""

    def __init__(self, function: WorstFunction) -> None:
        self._function = function

    def worst(self, ranking: Ranking) -> int:
        ranking.write_attributes()  # the function may read ranks and distances
        member = ranking.find(self._function(ranking.fronts()))
        if member == ABSENT:
            raise ValueError(
                "the function given as worst must return a member of one of the fronts"
            )
        return member
