"""What a run raises."""

from __future__ import annotations

import reprlib
from typing import Any

from deap_enlu.run.plain_values import cut


class EvaluationError(RuntimeError):
    """An evaluation failed, or too many did. It carries the ``individual`` and the ``cause``."""

    def __init__(
        self, message: str, individual: Any = None, cause: BaseException | None = None
    ) -> None:
        super().__init__(message)
        self.individual = individual
        self.cause = self.__cause__ = cause


class CheckpointError(RuntimeError):
    """A checkpoint cannot be read or written, or belongs to another problem."""


class FailedCheck(CheckpointError, EvaluationError):
    """A stored design failed when it was evaluated again, through an outage or a change."""

    def __reduce__(self) -> tuple[Any, ...]:
        return CheckpointError, self.args  # so that no pickle names this class


def brief(individual: Any) -> str:
    """Show an individual in a message. The genes of a dict have names, so more are shown."""
    if not isinstance(individual, dict):
        return reprlib.repr(individual)
    shown = [f"{name!r}: {reprlib.repr(gene)}" for name, gene in list(individual.items())[:20]]
    return f"{{{', '.join(shown)}{', ...' if len(individual) > len(shown) else ''}}}"


def cause_of(error: BaseException | str) -> str:
    """Say in one short line why an evaluation failed."""
    text = error if isinstance(error, str) else describe(error)
    return cut(text.strip().partition("\n")[0], 160)


def describe(error: BaseException) -> str:
    """Name an error as the last line of a traceback does."""
    return f"{type(error).__name__}: {error}" if str(error) else type(error).__name__
