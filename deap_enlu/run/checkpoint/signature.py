"""What a checkpoint knows of its problem: the kind of individuals, and digests of `evaluate`."""

from __future__ import annotations

from collections.abc import Sequence, Sized
from pathlib import Path
from typing import Any

from deap_enlu.errors import CheckpointError
from deap_enlu.genomes.assignment import weights_of
from deap_enlu.genomes.genes import fixed_length
from deap_enlu.run.checkpoint.digest import digest

SIZE, HALL, DIGESTS = "population size", "hall of fame", "digests"
_GENOME_LENGTH = "genome length"
_OF_INDIVIDUALS = ("weights", "individual", _GENOME_LENGTH)
_MOST_DIGESTS = 20


class Signature:
    """Describes a problem, in terms that stay the same from one process to the next.

    `evaluate` is digested when a run starts and when it ends, and a resume may match either. So a
    counter or a cache does not matter, whether it starts anew or carries on.
    """

    trusts_older_formats = False  # which have no digests

    def __init__(
        self, population: Sequence[Any], evaluate: Any, has_hall: bool, any_size: bool
    ) -> None:
        first = population[0]
        self.fields: dict[str, Any] = {
            SIZE: len(population),
            "weights": tuple(map(float, weights_of(first))),
            "individual": next(c.__name__ for c in type(first).__mro__ if not _is_generated(c)),
            _GENOME_LENGTH: fixed_length(population),
            HALL: has_hall,
            "evaluate": evaluate is not None,  # formats 1 and 2 have its name
            DIGESTS: [],
        }
        self._evaluate, self._kind = evaluate, type(first)
        self._any_size = any_size  # whether the run sees to the population's size itself
        self.add_digest()

    def add_digest(self) -> str | None:
        """Digest `evaluate` as it is now, and return the digest if it is a new one."""
        found = None if self._evaluate is None else digest(self._evaluate, self._kind)
        if found is None or found in self.fields[DIGESTS]:
            return None
        self.fields[DIGESTS].append(found)
        return found

    def check(self, saved: dict[str, Any], members: Sequence[Any], force: bool, path: Path) -> None:
        """Refuse a saved one that differs, unless that is forced and its `members` fit."""
        given, compared = self.fields, ["weights", "individual", HALL]
        if self.resizes(saved, members):
            compared.insert(0, SIZE)
        lengths = saved[_GENOME_LENGTH], given[_GENOME_LENGTH]
        varies = any(isinstance(each, Sized) and len(each) != lengths[0] for each in members)
        if None not in lengths and not varies:
            compared.append(_GENOME_LENGTH)
        names = [name for name in compared if saved[name] != given[name]]
        found = [f"{name} is {saved[name]!r} there and {given[name]!r} here" for name in names]
        refusal = f"the checkpoint {path} belongs to a different problem: {'; '.join(found)}."
        if any(name in _OF_INDIVIDUALS for name in names):
            raise CheckpointError(f'{refusal} Its individuals do not fit, even with resume="force"')
        if names and not force:
            raise CheckpointError(f'{refusal} To go on with it all the same, pass resume="force"')

    def may_evaluate_otherwise(self, saved: dict[str, Any]) -> bool:
        """Whether both runs have an `evaluate`, and the digests do not show it to be the same."""
        if self.trusts_older_formats and DIGESTS not in saved:
            return False
        known = set(self.fields[DIGESTS]).intersection(saved.get(DIGESTS, ()))
        return bool(saved["evaluate"] and self.fields["evaluate"] and not known)

    def resizes(self, saved: dict[str, Any], members: Sequence[Any]) -> bool:
        """The caller may pass the population that the saved run returned, not its first."""
        return not self._any_size and self.fields[SIZE] not in (saved[SIZE], len(members))

    def adopt(self, saved: dict[str, Any], size: int, forced: bool) -> None:
        """Keep what only the signature of the resumed run knows."""
        ours, theirs = self.fields[DIGESTS], saved.get(DIGESTS, [])
        if forced and self.may_evaluate_otherwise(saved):
            theirs = []  # they are the former problem's
        self.fields |= {SIZE: size, _GENOME_LENGTH: saved[_GENOME_LENGTH]}
        self.fields["evaluate"] = bool(self.fields["evaluate"] or saved["evaluate"])
        self.fields[DIGESTS] = [each for each in theirs if each not in ours][:_MOST_DIGESTS] + ours


def _is_generated(cls: type) -> bool:
    return "reduce_args" in vars(cls) or cls.__module__ == "deap.creator"
