"""Reading format 2, which has the frames of format 3 but no trial numbers.

An evaluation's place among the records becomes its trial number, and the pending get the next ones.
"""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Callable
from typing import Any

from deap_enlu.records.file import frames
from deap_enlu.run.optimizer import Event, trial_from_tuple


def upgrade(
    loaded: tuple[Any, ...],
    tail: list[frames.Frame],
    evaluations: int,
    loads: Callable[[bytes], Any],
) -> tuple[dict[str, Any], Any, list[Event]]:
    """Return the state, the random streams and the events, as the present format has them."""
    saved, streams, numbers, undone, unrecorded = loaded
    places = itertools.count(evaluations - sum(each.kind == frames.EVALUATION for each in tail))
    number_of: dict[int, int] = defaultdict(itertools.count(evaluations).__next__)  # by serial
    found: list[Any] = []
    for frame in tail:
        place = next(places) if frame.kind == frames.EVALUATION else None
        if frame.pickled:
            found.append((place is not None, *loads(frame.pickled)))
            if place is not None:
                number_of[found[-1][1][0]] = place

    def numbered(old: tuple[Any, ...]) -> tuple[Any, ...]:
        """`old` is a serial, a position, an individual, a fingerprint, and perhaps attributes."""
        return (number_of[old[0]], *old, None, None)[:7]

    pending = list(map(numbered, saved["pending"]))
    trials = [numbered(old) for _, old, _, _ in found]
    next_trial = max(evaluations, *(number + 1 for number in number_of.values()), 0)
    events = [
        Event(is_result, trial_from_tuple(trial), next_trial, asked, news)
        for trial, (is_result, _, asked, news) in zip(trials, found, strict=True)
    ]
    saved |= {"trials": numbers, "pending": pending, "next trial": next_trial}
    return saved | {"undone": undone, "unrecorded": unrecorded}, streams, events
