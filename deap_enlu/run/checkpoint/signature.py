"""How a checkpoint tells its own problem from another."""

from __future__ import annotations

import re
import time
from collections.abc import Iterable, Sequence, Sized
from typing import Any

from deap_enlu.run.assignment import weights_of
from deap_enlu.run.checkpoint.settings import name_of, settings_of

SIZE, HALL = "population size", "hall of fame"
_SETTINGS, _GENOME_LENGTH = "settings", "genome length"
_OF_INDIVIDUALS = ("weights", "individual", _GENOME_LENGTH)
_EVIDENCE = 8  # so many genomes of one length show that the length is fixed
_MOST_SHOWN = 5  # settings that differ
_SHARE = 0.02  # of the time, for looking at `evaluate` again
_FORMAT1_LAMBDA = r"^<lambda using .*?>\("


class Signature:
    """Describes a problem, in terms that stay the same from one process to the next."""

    def __init__(self, population: Sequence[Any], evaluate: Any, has_hall: bool) -> None:
        first = population[0]
        self.fields: dict[str, Any] = {
            SIZE: len(population),
            "weights": tuple(map(float, weights_of(first))),
            "individual": next(c.__name__ for c in type(first).__mro__ if not _is_generated(c)),
            _GENOME_LENGTH: _fixed_length(population),
            "evaluate": None if evaluate is None else name_of(evaluate),
            HALL: has_hall,
            _SETTINGS: settings_of(evaluate),
        }
        self._evaluate = evaluate
        self._next_look = 0.0

    def differences(self, saved: dict[str, Any], members: Sequence[Any]) -> tuple[list[str], bool]:
        """Say in what a saved one differs, and whether its ``members`` fit all the same."""
        given = self.fields
        if saved["evaluate"]:
            saved = {**saved, "evaluate": re.sub(_FORMAT1_LAMBDA, "<lambda>(", saved["evaluate"])}
        excused = {_SETTINGS}
        if not self.resizes(saved, members):
            excused.add(SIZE)
        if None in (saved["evaluate"], given["evaluate"]):
            excused.add("evaluate")
        lengths = saved[_GENOME_LENGTH], given[_GENOME_LENGTH]
        if None in lengths or any(isinstance(m, Sized) and len(m) != lengths[0] for m in members):
            excused.add(_GENOME_LENGTH)
        names = [name for name in saved if name not in excused and saved[name] != given[name]]
        found = [f"{name} is {saved[name]!r} there and {given[name]!r} here" for name in names]
        if "evaluate" not in names and "evaluate" not in excused:
            there, here = saved.get(_SETTINGS, {}), given[_SETTINGS]
            found += [
                f"{name} is {text} there and {here[name]} here"
                for name, text in there.items()
                if text is not None and here.get(name, text) != text
            ][:_MOST_SHOWN]
        return found, not any(name in _OF_INDIVIDUALS for name in names)

    def resizes(self, saved: dict[str, Any], members: Sequence[Any]) -> bool:
        """The caller may pass the population that the saved run returned, not its first."""
        return self.fields[SIZE] not in (saved[SIZE], len(members))

    def adopt(self, saved: dict[str, Any], size: int) -> None:
        """Keep what only the signature of the resumed run knows."""
        known = saved.get(_SETTINGS, {})
        self.fields |= {SIZE: size, _GENOME_LENGTH: saved[_GENOME_LENGTH]}
        if self._evaluate is None:
            self.fields |= {"evaluate": saved["evaluate"], _SETTINGS: known}
        unsettle(self.fields, [name for name, text in known.items() if text is None])

    def look_again(self, *, if_cheap: bool = False) -> list[str]:
        """Find and return what has changed in `evaluate`: a counter or a cache is no setting."""
        start = time.monotonic()
        if self._evaluate is None or (if_cheap and start < self._next_look):
            return []
        now, before = settings_of(self._evaluate), self.fields[_SETTINGS]
        changed = [name for name, text in before.items() if text not in (None, now.get(name))]
        unsettle(self.fields, changed)
        self._next_look = start + (time.monotonic() - start) / _SHARE
        return changed


def unsettle(fields: dict[str, Any], names: Iterable[str]) -> None:
    """Have these settings of a signature compared no more."""
    fields[_SETTINGS].update(dict.fromkeys(names))


def _is_generated(cls: type) -> bool:
    return "reduce_args" in vars(cls) or cls.__module__ == "deap.creator"


def _fixed_length(population: Sequence[Any]) -> int | None:
    lengths = {len(ind) if isinstance(ind, Sized) else None for ind in population}
    return lengths.pop() if len(lengths) == 1 and len(population) >= _EVIDENCE else None
