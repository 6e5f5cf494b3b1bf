"""Tell whether fronts that were found for one list still hold for another."""

import inspect
import pickle
import sys
from collections import ChainMap, defaultdict
from collections.abc import Hashable, Iterator, Mapping
from types import CodeType
from typing import Any

from ..fitness import Score

_OUTPUTS = ("rank", "crowding_dist")
_LIBRARIES = {*sys.stdlib_module_names, "deap", "numpy"} - {"__main__"}

Settings = dict[str, set[Hashable]]


class Remembered:
    """Fronts by their members' numbers. It holds no individual and no fitness.

    A fitness with its own `dominates` may read more than its values. So it counts as the same only
    if all its attributes are, and the fronts hold only while the settings of that method do.
    """

    def __init__(
        self, scores: list[Score], fronts: list[list[int]], settings_before: Settings
    ) -> None:
        self._fronts = [[_key(scores[member]) for member in front] for front in fronts]
        # What changed during the sort is the method's own bookkeeping, such as a count of calls.
        self._settings = settings(scores)
        self._bookkeeping = _changed(settings_before, self._settings)

    def fronts(self, scores: list[Score], now: Settings) -> list[list[int]]:
        """The remembered fronts, as positions in `scores`, down to the first that lost a member."""
        if _changed(self._settings, now) - self._bookkeeping:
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


def settings(scores: list[Score]) -> Settings:
    """The state of all that a user's `dominates` can reach by name, apart from its arguments."""
    found = defaultdict(set)
    for kind in {type(score.judge) for score in scores if score.judge is not None}:
        for name, value in _reachable(kind):
            # What cannot be pickled cannot be compared, and so counts as changed.
            found[name].add(_pickled(value) or object())
    return dict(found)


def _changed(before: Settings, after: Settings) -> set[str]:
    return {name for name in before | after if before.get(name) != after.get(name)}


def _reachable(kind: type) -> Iterator[tuple[str, Any]]:
    """Follow the names in `dominates` through closures, globals, classes and modules."""
    names = {"dominates"}
    spaces: dict[int, Any] = {id(kind): kind}
    seen: dict[tuple[int, str], Any] = {}
    while True:
        known = len(seen), len(names)
        for space in list(spaces.values()):
            variables = _variables(space)
            for name in [name for name in names if name in variables]:
                value = seen[id(space), name] = variables[name]
                value = getattr(value, "fget", getattr(value, "__func__", value))
                if _is_library(value):
                    continue
                if inspect.isfunction(value):
                    names |= _names_in(value.__code__)
                if inspect.isfunction(value) or inspect.isclass(value) or inspect.ismodule(value):
                    spaces[id(value)] = value
        if known == (len(seen), len(names)):
            break
    for (owner, name), value in seen.items():
        if _is_library(value) and callable(value):
            continue
        if inspect.isfunction(value):
            yield f"{spaces[owner].__name__}.{name}", (id(value.__code__), value.__defaults__)
        elif not (inspect.isclass(value) or inspect.ismodule(value) or hasattr(value, "__get__")):
            yield f"{spaces[owner].__name__}.{name}", value


def _variables(space: Any) -> Mapping[str, Any]:
    if inspect.isfunction(space):
        return ChainMap(dict(inspect.getclosurevars(space).nonlocals), space.__globals__)
    owners = space.__mro__ if inspect.isclass(space) else [space]
    return ChainMap(*(dict(vars(owner)) for owner in owners))


def _names_in(code: CodeType) -> set[str]:
    inner = [_names_in(each) for each in code.co_consts if isinstance(each, CodeType)]
    return {*code.co_names, *code.co_freevars}.union(*inner)


def _is_library(value: Any) -> bool:
    module = value.__name__ if inspect.ismodule(value) else getattr(value, "__module__", None)
    return str(module).partition(".")[0] in _LIBRARIES and not inspect.isclass(value)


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
