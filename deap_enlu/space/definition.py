"""`Definition`: the space and the goals of a problem, and how they change between two sittings."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

from deap_enlu.space import choice, ranges  # noqa: F401, so that their kinds are known
from deap_enlu.space.goals import Goals
from deap_enlu.space.space import Space
from deap_enlu.space.variable import KINDS

Description = dict[str, Any]


class Definition:
    def __init__(self, space: Space, goals: Goals, repair: Any = None, noisy: bool = False) -> None:
        self.space, self.goals, self.repair, self.noisy = space, goals, repair, noisy
        self.description: Description = {"variables": space.description, **goals.description}
        self.description |= {"repair": True} if space.optional else {}
        self.description |= {"noisy": True} if noisy else {}

    @classmethod
    def described(cls, description: Description) -> Definition:
        """Make a definition from the one in a file. Its choices are only their labels."""
        variables = {}
        for fields in map(dict, description["variables"]):
            name, kind = fields.pop("name"), KINDS[fields.pop("kind")]
            variables[name] = kind.described(fields)
        goals = (description[part] for part in ("minimize", "maximize", "limits"))
        space, noisy = Space(variables, "repair" in description), "noisy" in description
        return cls(space, Goals(*goals, variables), None, noisy)  # type: ignore[call-arg]

    @staticmethod
    def violation(miss: float, excesses: Iterable[float]) -> float:
        """Add up how far a design is outside the space and the limits, each in its own unit."""
        for excess in excesses:
            if not excess <= 0:
                miss += excess if excess > 0 else math.inf  # an output that was not recorded
        return miss

    def differences(self, saved: Description) -> list[str]:
        """Say how a saved problem differs in more than its bounds, steps, choices and limits."""
        given = self.description
        there, here = ({v["name"]: v["kind"] for v in each["variables"]} for each in (saved, given))
        found = [f"the variable {name!r} is only there" for name in there if name not in here]
        found += [f"the variable {name!r} is only here" for name in here if name not in there]
        found += [
            f"the variable {name!r} is {kind.title()} there and {here[name].title()} here"
            for name, kind in there.items()
            if here.get(name, kind) != kind
        ]
        return found + [
            f"{goal} is {saved[goal]} there and {given[goal]} here"
            for goal in ("minimize", "maximize")
            if saved[goal] != given[goal]
        ]

    def is_within(self, other: Definition) -> bool:
        """Tell whether no variable has a wider range than the other's, or a new choice."""
        theirs = other.space.variables
        return all(each.is_within(theirs[name]) for name, each in self.space.variables.items())
