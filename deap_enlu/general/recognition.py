"""Tell whether fronts that were found for one list still hold for another."""

import inspect
import pickle
from collections import defaultdict
from collections.abc import Hashable, Iterator
from typing import Any

from ..fitness import Score

_OUTPUTS = ("rank", "crowding_dist")


class Remembered:
    """Fronts by their members' numbers. It holds no individual and no fitness.

    A fitness with its own `dominates` may read more than its values. So it counts as the same only
    if all its attributes are, and the fronts hold only while the settings of that method do.
    """

    def __init__(
        self, scores: list[Score], fronts: list[list[int]], settings_before: dict[str, set[bytes]]
    ) -> None:
        self._fronts = [[_key(scores[member]) for member in front] for front in fronts]
        # What changed during the sort is the method's own bookkeeping, such as a count of calls.
        now = settings(scores)
        self._settings = {name: now[name] for name in now if now[name] == settings_before.get(name)}

    def fronts(self, scores: list[Score], now: dict[str, set[bytes]]) -> list[list[int]]:
        """The remembered fronts, as positions in `scores`, down to the first that lost a member."""
        if any(now.get(name) != value for name, value in self._settings.items()):
            return []
        waiting = defaultdict(list)
        for position in reversed(range(len(scores))):
            waiting[_key(scores[position])].append(position)
        fronts = []
        for keys in self._fronts:
            fronts.append([waiting[key].pop() for key in keys if waiting[key]])
            if len(fronts[-1]) < len(keys):
                break
        return fronts


def settings(scores: list[Score]) -> dict[str, set[bytes]]:
    """The class attributes, globals and closure variables that a user's `dominates` can see."""
    found = defaultdict(set)
    for kind in {type(score.judge) for score in scores if score.judge is not None}:
        for name, value in _visible_to(kind):
            if (state := _pickled(value)) is not None:
                found[name].add(state)
    return dict(found)


def _visible_to(kind: Any) -> Iterator[tuple[str, Any]]:
    for ancestor in kind.__mro__:
        for name, value in vars(ancestor).items():
            if not name.startswith("__") and not callable(value):
                yield f"{ancestor.__name__}.{name}", value
    if inspect.isfunction(kind.dominates):
        variables = inspect.getclosurevars(kind.dominates)
        yield from {**variables.globals, **variables.nonlocals}.items()


def _key(score: Score) -> Hashable:
    if score.judge is None:
        return score.costs
    attributes = getattr(score.judge, "__dict__", None)
    if attributes is None or hasattr(score.judge, "__slots__"):
        return object()
    state = _pickled({name: value for name, value in attributes.items() if name not in _OUTPUTS})
    kind = type(score.judge)
    return object() if state is None else (kind.__name__, kind.dominates, state)


def _pickled(value: Any) -> bytes | None:
    try:
        return pickle.dumps(value)
    except Exception:  # pickle has no one error for what it cannot do
        return None
