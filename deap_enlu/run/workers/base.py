"""The interface that every kind of workers gives to a run."""

from __future__ import annotations

from typing import Any, NamedTuple, Protocol

from deap_enlu.errors import describe

LONGEST_WAIT = 0.25  # seconds; on Windows, Ctrl-C does not interrupt a wait


class Job(NamedTuple):
    """An individual to evaluate, under a key that means something only to the run.

    A worker process seeds `random` and NumPy's global generator with `seed`, unless it is
    None. A thread of the run's own process does not, as it would disturb the breeding.
    """

    key: Any
    individual: Any
    seed: int | None = None


class Outcome(NamedTuple):
    """The end of a job, whose individual now shows all that `evaluate` did to it.

    `seconds` is the evaluation's own time. The cause of an error is the worker's traceback.
    """

    job: Job
    values: Any
    error: BaseException | None
    seconds: float


class Workers(Protocol):
    """Keeps one evaluation in flight per worker. All of it runs in the caller's thread."""

    in_flight: int

    @property
    def has_room(self) -> bool:
        """Whether a worker waits for a job. Only `collect` makes room."""

    def start(self, needed: float) -> None:
        """Plan for no more workers than there are evaluations to do, which may be infinity."""

    def submit(self, job: Job) -> None:
        """Send a job to a worker that waits."""

    def collect(self) -> Outcome | None:
        """Wait a moment for an evaluation to end, and return its outcome if one does."""

    def close(self) -> None:
        """Give up what is in flight, and end the processes that are ours."""


def timed_out(job: Job, timeout: float) -> Outcome:
    return Outcome(job, None, TimeoutError(f"no result in {timeout:g} seconds"), timeout)


def could_not_start(cause: BaseException) -> RuntimeError:
    error = RuntimeError(
        f"a worker could not start ({describe(cause)}). Workers must be able to import "
        "deap_enlu and the modules that toolbox.evaluate uses, and a script must start "
        'them under `if __name__ == "__main__":`'
    )
    error.__cause__ = cause
    return error
