"""From a value of `worst` to its rule."""

from deap_enlu.fitness import Shape
from deap_enlu.ranking.arguments import check_choice
from deap_enlu.ranking.interfaces import Selector
from deap_enlu.rules.auto import AutoRule
from deap_enlu.rules.base import Rule
from deap_enlu.rules.crowding import CrowdingRule
from deap_enlu.rules.custom import CustomRule, WorstFunction
from deap_enlu.rules.directions import Directions, DirectionsRule
from deap_enlu.rules.hypervolume import HypervolumeRule

Worst = str | Directions | WorstFunction
"""The name of a rule, `Directions`, or a function that takes the fronts and returns a member."""

RULES: dict[str, type[Rule]] = {
    "auto": AutoRule,
    "crowding": CrowdingRule,
    "directions": DirectionsRule,
    "hypervolume": HypervolumeRule,
}


def new_rule(worst: object) -> Rule:
    """A rule that has seen no member yet, or an error that says what `worst` may be."""
    if worst is Directions:
        raise TypeError('worst must be an instance: write Directions(), or "directions"')
    if isinstance(worst, Directions):
        return DirectionsRule(worst.points, worst.normalize)
    if callable(worst):
        return CustomRule(worst)
    return RULES[
        check_choice("worst", worst, RULES, ", or pass Directions(points) or a function")
    ]()


def check_worst(worst: object, shape: Shape | None = None, size: int | None = None) -> None:
    """Refuse what is not a rule, or one that cannot serve a run of this shape and size."""
    rule = new_rule(worst)
    if shape is not None:
        rule.check(shape, size)


def truncate(selector: Selector, count: int, worst: Worst) -> None:
    """Remove a list's worst member until at most `count` remain."""
    # The last call's rule is used again, because it may have results that still hold.
    known, rule = selector.last_rule or (None, None)
    if rule is None or not (worst is known or (type(worst) is type(known) and worst == known)):
        rule = new_rule(worst).for_backend_of(selector)
        # A function is not kept: it may refer to individuals, which would then never be freed.
        selector.last_rule = None if callable(worst) else (worst, rule)
    if size := len(selector):
        rule.truncate(selector, count if count < size else size)
