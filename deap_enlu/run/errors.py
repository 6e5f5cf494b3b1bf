"""What a run raises."""

from __future__ import annotations

from typing import Any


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


def describe(error: BaseException) -> str:
    """Name an error as the last line of a traceback does."""
    return f"{type(error).__name__}: {error}" if str(error) else type(error).__name__
