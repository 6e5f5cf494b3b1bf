"""The checked objectives and limits of a problem."""

from __future__ import annotations

import math
import numbers
import reprlib
from collections.abc import Collection, Iterable, Mapping, Sequence, Set
from typing import Any


class Goals:
    """Which outputs are to be small or large, and which must lie within limits."""

    def __init__(
        self, minimize: Any, maximize: Any, limits: Any, variables: Collection[str]
    ) -> None:
        self.minimize, self.maximize = _names("minimize", minimize), _names("maximize", maximize)
        self.objectives = self.minimize + self.maximize
        self.weights = (-1.0,) * len(self.minimize) + (1.0,) * len(self.maximize)
        if not self.objectives:
            raise ValueError("a problem needs an objective: name an output in minimize or maximize")
        for position, name in enumerate(self.objectives):
            if name in self.objectives[:position]:
                raise ValueError(f"the objective {name!r} is named twice")

        limits = {} if limits is None else limits
        if not isinstance(limits, Mapping):
            raise TypeError(f"limits must be a dict of (low, up) by output, not {limits!r}")
        self.limits = {name: _limit(name, limits[name]) for name in _names("limits", list(limits))}
        self.outputs = list(dict.fromkeys([*self.objectives, *self.limits]))
        for name in self.outputs:
            if name in variables:
                raise ValueError(
                    f"{name!r} is the name of a variable and of an output: "
                    "have evaluate return the output under another name"
                )
        self.bounds = [
            (self.outputs.index(name), sign, bound)
            for name, limit in self.limits.items()
            for sign, bound in zip((-1.0, 1.0), limit, strict=True)
            if bound is not None
        ]

    def outputs_of(self, values: Sequence[Any], extras: Mapping[str, Any]) -> list[float]:
        """Return a result's numbers in the order of `outputs`, with NaN for any that it lacks."""
        found = [*values, *map(extras.get, self.outputs[len(values) :])]
        return [float(each) if isinstance(each, float | int) else math.nan for each in found]

    def excesses(self, outputs: Sequence[float]) -> tuple[float, ...]:
        """Return by how much each of `bounds` is missed. One that is met gives at most zero."""
        return tuple([sign * (outputs[index] - bound) for index, sign, bound in self.bounds])

    @property
    def description(self) -> dict[str, Any]:
        limits = {name: list(limit) for name, limit in self.limits.items()}
        return {"minimize": list(self.minimize), "maximize": list(self.maximize), "limits": limits}


def _names(what: str, given: Any) -> list[str]:
    if isinstance(given, str):
        return [given]
    if isinstance(given, Set) and len(given) > 1:
        raise TypeError(f"{what} is a set, which has another order in each process: give a list")
    if given is not None and not isinstance(given, Iterable):
        raise TypeError(f"{what} must be a list of the names of outputs, not {reprlib.repr(given)}")
    names = [] if given is None else list(given)
    for name in names:
        if not isinstance(name, str):
            raise TypeError(f"{what} must name outputs by texts, not by {reprlib.repr(name)}")
    return list(map(str, names))


def _limit(name: str, given: Any) -> tuple[float | None, float | None]:
    pair = tuple(given) if isinstance(given, Iterable) and not isinstance(given, Set) else ()
    if len(pair) != 2 or not all(each is None or isinstance(each, numbers.Real) for each in pair):
        raise TypeError(
            f"the limit on {name!r} must be (low, up), with None for an open end, not {given!r}"
        )
    low = -math.inf if pair[0] is None else float(pair[0])
    up = math.inf if pair[1] is None else float(pair[1])
    if not low <= up or low == math.inf or up == -math.inf:
        raise ValueError(f"no value of {name!r} can lie within its limit of {pair}")
    return None if low == -math.inf else low, None if up == math.inf else up
