"""The rule behind ``worst="crowding"``: the selection of NSGA-II."""

from typing import Any

from deap_enlu.ranking.interfaces import Ranking, Selector
from deap_enlu.rules.base import Rule


class CrowdingRule(Rule):
    """The member of the last front with the smallest crowding distance leaves."""

    keeps_state = False

    def worst(self, ranking: Ranking) -> int:
        return ranking.most_crowded()

    def truncate(self, selector: Selector, count: int) -> None:
        selector.truncate(count)

    def compiled(self, engine: Any) -> Any:
        return engine.CrowdingRule()
