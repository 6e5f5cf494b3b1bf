"""Whether `evaluate` is still a checkpoint's problem, as shown by evaluating a stored design."""

from __future__ import annotations

import logging
import math
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from deap_enlu.errors import CheckpointError, FailedCheck, brief, describe
from deap_enlu.fitness import read, to_float
from deap_enlu.run.optimizer import Optimizer
from deap_enlu.run.rng_streams import RandomStreams

_log = logging.getLogger("deap_enlu")
_TOLERANCE = 1e-9  # relative; another machine may round otherwise
_MOST_TRIES = 5  # that succeed, to tell a change from noise
_SPREADS = 10  # times the range of those tries; a stored value farther off shows a change
_ADVICE = 'To go on with it all the same, pass resume="force"'


def verify(
    members: Sequence[Any], evaluate: Callable[[Any], Any], optimizer: Optimizer, path: Path
) -> None:
    """Raise a `CheckpointError` unless a member gets its values again, or the values are noisy.

    The members and the global generators stay as they are.
    """
    stored, genomes, assigner = _telling_member(members), optimizer.genomes, optimizer.assigner
    expected, cause = assigner.outputs(stored), None
    tries: list[dict[str, Any]] = []
    streams = RandomStreams()
    before = streams.save()
    try:
        for attempt in range(_MOST_TRIES + 1):
            design = genomes.fresh_copy(stored)
            assigner.forget(design)
            try:
                assigner.assign(design, evaluate(design))
                tries.append(assigner.outputs(design))
            except Exception as error:
                cause = error
            if tries and _agree(expected, tries[-1]):
                return
            settled = len(tries) > 1 and (_agree(*tries[:2]) or _is_within_noise(expected, tries))
            if settled or len(tries) == _MOST_TRIES or attempt - len(tries) > 0:  # two failures
                break
    finally:
        streams.restore(before)

    there = f"the design {brief(stored)} has {_spell(expected)} there"
    if len(tries) < 2:
        assert cause is not None
        message = f"the checkpoint {path} may belong to a different problem: {there}, and now fails"
        raise FailedCheck(f"{message} with {describe(cause)}. {_ADVICE}", stored, cause)
    here = " and then ".join(map(_spell, tries[: 1 if _agree(*tries[:2]) else 2]))
    if _is_within_noise(expected, tries):
        obstacle = f"is noisy ({there}, and {here} here)"
    elif genomes.fingerprint_or_none(design) != genomes.fingerprint_or_none(stored):
        obstacle = "changes the genes each time"
    else:
        raise CheckpointError(
            f"the checkpoint {path} belongs to a different problem: evaluate has changed, and "
            f"{there} and {here} here. {_ADVICE}"
        )
    _log.warning(
        "it cannot be checked that %s belongs to this problem, since evaluate %s; the run goes on",
        path,
        obstacle,
    )


def _is_within_noise(expected: dict[str, Any], tries: list[dict[str, Any]]) -> bool:
    """Tell whether each stored number is near the new ones, as measured by their spread."""
    for name, stored in expected.items():
        found = np.array([each[name] for each in tries if len(each.get(name, ())) == len(stored)])
        if len(found):
            with np.errstate(invalid="ignore"):
                reach = _SPREADS * np.ptp(found, axis=0) + _TOLERANCE * np.abs(stored)
                if (np.abs(found - stored).min(axis=0) > reach).any():
                    return False
    return not _agree(*tries[:2])


def _telling_member(members: Sequence[Any]) -> Any:
    """One from the middle of the population. At an end, a changed term is often multiplied by 0."""
    snapshots = [(read(member), member) for member in members]
    usable = [
        (snapshot.costs, member)
        for snapshot, member in snapshots
        if snapshot.violation is None and all(math.isfinite(to_float(c)) for c in snapshot.costs)
    ]
    usable.sort(key=lambda pair: pair[0])
    return usable[len(usable) // 2][1] if usable else members[-1]


def _agree(first: dict[str, Any], second: dict[str, Any]) -> bool:
    """Compare each output that both have. An output is a tuple of numbers."""
    return all(
        len(ours) == len(theirs := second[name])
        and np.allclose(ours, theirs, rtol=_TOLERANCE, atol=0, equal_nan=True)
        for name, ours in first.items()
        if name in second
    )


def _spell(outputs: dict[str, Any]) -> str:
    return " and ".join(
        f"{name} {numbers[0] if len(numbers) == 1 else numbers}"
        for name, numbers in outputs.items()
    )
