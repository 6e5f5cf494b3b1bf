"""What a run raises."""

from __future__ import annotations

import reprlib
import subprocess
import traceback
from typing import Any

from deap_enlu.genomes.plain_values import cut

_MOST_LINES = 200  # of a traceback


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
    individual = getattr(individual, "plain_genes", individual)  # a design goes by its labels
    shown = [f"{name!r}: {reprlib.repr(gene)}" for name, gene in list(individual.items())[:20]]
    return f"{{{', '.join(shown)}{', ...' if len(individual) > len(shown) else ''}}}"


def cause_of(error: BaseException | str) -> str:
    """Say in one short line why an evaluation failed."""
    text = error if isinstance(error, str) else describe(error)
    return cut(text.strip().partition("\n")[0], 160)


def traceback_of(error: BaseException | str) -> str:
    """Return the text that a record keeps of a failure."""
    text = error if isinstance(error, str) else whole_traceback(error)
    lines = text.rstrip().split("\n")
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES // 2 : -_MOST_LINES // 2] = ["..."]
    return "\n".join(map(cut, lines))


def whole_traceback(error: BaseException) -> str:
    """Return a traceback, followed by what a failed subprocess in it has written as errors."""
    text = "".join(traceback.format_exception(error))
    output = _error_output(error)
    return f"{text}Its error output:\n{output}\n" if output and output not in text else text


def _error_output(error: BaseException | None) -> str:
    for _ in range(10):  # a chain of causes may go in a circle
        if isinstance(error, subprocess.CalledProcessError | subprocess.TimeoutExpired):
            output = error.output if error.stderr is None else error.stderr  # they may be merged
            text = output.decode(errors="replace") if isinstance(output, bytes) else output
            return "\n".join(str(text or "").strip().splitlines()[-_MOST_LINES // 4 :])
        error = error and (error.__cause__ or error.__context__)
    return ""


def describe(error: BaseException) -> str:
    """Name an error as the last line of a traceback does, with the last word of its subprocess."""
    text = f"{type(error).__name__}: {error}" if str(error) else type(error).__name__
    last = _error_output(error).rpartition("\n")[2]
    return f"{text} {cut(last)}" if last not in text else text
