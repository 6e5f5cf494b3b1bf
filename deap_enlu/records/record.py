"""`Record`: what is kept of one finished trial."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from deap_enlu.genomes.plain_values import unpacked

COMPLETE, FAILED, WITHDRAWN = "complete", "failed", "withdrawn"

Row = dict[str, Any]


class Record(NamedTuple):
    """A finished trial in plain values. It is made once, from copies, when the result arrives."""

    trial: int  # negative for an individual that came with its result
    state: str
    genes: Any  # may be packed, as `plain_values.packed` does it
    values: list[Any] | None = None
    violation: float | None = None
    extras: Any = None  # a dict; in an amendment, None for this or the genes means no change
    seconds: float | None = None
    error: str | None = None  # the traceback or the text of a failure
    cause: str | None = None  # the same in one line
    tried: Sequence[str | None] = ()  # fingerprints: as it was asked for, and last as it was made
    replaced: Sequence[Row] = ()  # the entries that were corrected or withdrawn, oldest first

    def row(self, number: int | None) -> Row:
        """Return the dict that a `RunResult` shows."""
        trial, _, genes, values, violation, extras, seconds, error, _, _, replaced = self
        return {
            "number": number,
            "trial": trial,
            "genes": unpacked(genes) if type(genes) is tuple else genes,
            "values": values,
            "violation": violation,
            "error": error,
            "seconds": seconds,
            "extras": extras,
            "replaced": list(replaced),
        }

    def outcome(self) -> Row:
        return {"values": self.values, "violation": self.violation, "error": self.error}
