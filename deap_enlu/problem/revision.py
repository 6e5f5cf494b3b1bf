"""Comparing a problem's description with the one in its checkpoint."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from deap_enlu.run.errors import CheckpointError

Description = dict[str, Any]


def refuse_another_problem(saved: Description | None, given: Description, path: Path) -> None:
    """Raise unless the two differ at most in bounds, scales, steps, choices and limits."""
    found = ["it was not made by a Problem"] if saved is None else _differences(saved, given)
    if found:
        raise CheckpointError(
            f"the checkpoint {path} belongs to a different problem: {'; '.join(found)}. "
            "Only bounds, steps, choices and limits may change, so give this problem another file"
        )


def has_grown(saved: list[Description], given: list[Description]) -> bool:
    """Tell whether any of the same variables has a wider range, or a new choice."""
    before = {variable["name"]: variable for variable in saved}
    return any(_is_wider(before[variable["name"]], variable) for variable in given)


def _is_wider(old: Description, new: Description) -> bool:
    if new["kind"] == "choice":
        return any(value not in old["values"] for value in new["values"])
    return bool(new["low"] < old["low"] or new["up"] > old["up"])


def _differences(saved: Description, given: Description) -> list[str]:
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
