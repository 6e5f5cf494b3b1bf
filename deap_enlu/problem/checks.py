"""Whether `evaluate`, and the objects among the choices, are still those of a checkpoint."""

from __future__ import annotations

import logging
from typing import Any

from deap_enlu.records.record import COMPLETE
from deap_enlu.run.checkpoint.checkpoint import Checkpoint
from deap_enlu.run.checkpoint.digest import digest
from deap_enlu.run.checkpoint.verification import verify
from deap_enlu.space.space import Space

CHOICES = "choices"  # in a checkpoint's signature
_MOST_CHECKED = 5  # choices, as each takes an evaluation
_log = logging.getLogger("deap_enlu")


def digests(space: Space) -> dict[tuple[str, float], str | None]:
    """Digest each choice that has more to it than its label, such as a function."""
    return {
        (name, option.key): digest(option.value)
        for name, variable in space.variables.items()
        for option in variable.options
        if not _is_plain(option.value)
    }


def verify_designs(checkpoint: Checkpoint, evaluate: Any, doubt: bool, saved: Any) -> bool:
    """Evaluate again a design for each changed choice, or else one if there is `doubt`.

    Return whether any was. Those that are no longer allowed may be beyond `evaluate`.
    """
    ours, theirs = checkpoint.signature.fields[CHOICES], saved.get(CHOICES) or {}
    if ours is None:  # this run has no `evaluate`, so a later one is to compare them
        checkpoint.signature.fields[CHOICES] = theirs
        return False
    changed = [key for key, found in ours.items() if key in theirs and theirs[key] != (found or 0)]
    if not (doubt or changed):
        return False
    results = [pair for pair in checkpoint.individuals() if pair[0].state == COMPLETE]
    allowed = [pair for pair in results if not pair[1].miss]
    designs = [design for record, design in allowed if record.trial >= 0 and not record.replaced]
    if results and not allowed:
        _log.warning("no stored design is still allowed, so evaluate cannot be checked")
    assert checkpoint.problem is not None
    variables, groups = checkpoint.problem.space.variables, list[Any]()
    for name, key in changed:
        if len(groups) == _MOST_CHECKED:
            _log.warning("%d choices may have changed, and only some are checked", len(changed))
            break
        keys = [variables[name].position(each.plain_genes[name]).key for each in designs]
        if group := [each for each, own in zip(designs, keys, strict=True) if own == key]:
            groups.append(group)
    groups = groups or [designs] * bool(doubt and designs)
    for group in groups:
        verify(group, evaluate, checkpoint.optimizer, checkpoint.path)
    return bool(groups)


def _is_plain(value: Any) -> bool:
    if type(value) in (list, tuple):
        return all(map(_is_plain, value))
    return value is None or type(value) in (str, int, float, bool)
