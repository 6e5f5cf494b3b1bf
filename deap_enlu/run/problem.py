"""What a worker needs in order to evaluate, and the tasks that it runs.

Only bytes cross to a worker and back, so no executor ever meets one of DEAP's classes. The
function and its data cross once per process; after that a task is one individual.
"""

from __future__ import annotations

import contextlib
import os
import random
import sys
import threading
import traceback
import uuid
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from deap import creator

from deap_enlu.run import pickling
from deap_enlu.run.errors import describe

_RECEIVED_LIMIT = 4  # a cluster's workers outlive many runs

_own: dict[str, Problem] = {}  # of the runs in this process: threads and forks find them here
_received: dict[str, Problem] = {}
_receiving = threading.Lock()


class WorkerTraceback(Exception):
    """The traceback of an error in a worker, shown as that error's cause."""


class Problem:
    """An evaluation function, with the classes that both ends know by number."""

    def __init__(self, evaluate: Callable[[Any], Any], definitions: list[Any]) -> None:
        self.evaluate = evaluate
        self.definitions = definitions
        self.numbers = {id(definition): i for i, definition in enumerate(definitions)}
        self.token = uuid.uuid4().hex
        self.packed: bytes | None = None
        self.seeded_process: int | None = None

    def dumps(self, obj: Any) -> bytes:
        return pickling.dumps(obj, lambda definition: self.numbers.get(id(definition)))

    def loads(self, data: bytes) -> Any:
        return pickling.loads(data, self.definitions.__getitem__)

    def withdraw(self) -> None:
        """Undo :func:`publish`."""
        _own.pop(self.token, None)

    def read_reply(self, reply: Reply, individual: Any) -> tuple[Any, BaseException | None]:
        """Return the values, or the error, that :func:`evaluate_task` sent back."""
        data, summary, trace = reply
        if summary is None:
            try:
                values, attributes = self.loads(data)
            except Exception as unreadable:
                return None, unreadable
            for name, value in attributes.items():
                setattr(individual.fitness, name, value)
            return values, None
        try:
            error = self.loads(data)
            error.__cause__ = WorkerTraceback(trace)
        except Exception:  # many exception classes do not survive a pickle
            error = RuntimeError(summary)
            error.__cause__ = WorkerTraceback(trace)
        return None, error


# The pickled outcome; for an error also its one-line summary and its traceback.
Reply = tuple[bytes, str | None, str]


def publish(evaluate: Callable[[Any], Any], population: Sequence[Any], *, shared: bool) -> Problem:
    """Make a run's problem. ``shared`` says that the workers inherit or share our memory."""
    try:
        definitions = pickling.definitions_in(population)
    except Exception as error:
        raise TypeError(f"individuals cannot be sent to workers: {describe(error)}") from error
    named = pickling.creator_classes()
    others: list[Any] = [*named.values(), *pickling.ephemeral_classes()]
    if shared:
        script = vars(sys.modules["__main__"]).values()
        others += [obj for obj in script if isinstance(obj, pickling.DEFINITIONS)]
    else:
        others = [cls for cls in others if _can_travel(cls)]

    problem = Problem(evaluate, definitions + others)
    problem.seeded_process = os.getpid()
    if not shared:
        named = {name: cls for name, cls in named.items() if id(cls) in problem.numbers}
        try:
            problem.packed = pickling.dumps((evaluate, problem.definitions, named))
        except Exception as error:
            raise TypeError(
                "toolbox.evaluate, or something that it uses, cannot be sent to workers: "
                + describe(error)
            ) from error
    _own[problem.token] = problem
    return problem


def _can_travel(cls: type) -> bool:
    try:
        pickling.dumps(cls)
    except Exception:
        return False
    return True


# The tasks. Their `serial` keeps Dask from merging equal calls into one.


def prepare_task(token: str, packed: bytes | None, serial: int) -> None:
    """Load the problem, so that no evaluation's timeout pays for the start of a worker."""
    _find(token, packed)


def evaluate_task(token: str, packed: bytes | None, serial: int, data: bytes) -> Reply | None:
    """Evaluate one individual. Return None to ask for the problem, if it is unknown here."""
    problem = _find(token, packed)
    if problem is None:
        return None
    try:
        individual = problem.loads(data)
        values = problem.evaluate(individual)
        if isinstance(values, Iterator):
            values = tuple(values)
        # What evaluate wrote on the fitness, such as a constraint violation, counts as well.
        attributes = {k: v for k, v in vars(individual.fitness).items() if k != "wvalues"}
        return problem.dumps((values, attributes)), None, ""
    except BaseException as error:
        trace = "\n" + traceback.format_exc().rstrip()
        try:
            return problem.dumps(error), describe(error), trace
        except Exception:
            return b"", describe(error), trace
    finally:
        for stream in sys.stdout, sys.stderr:  # a local worker ends by being killed
            with contextlib.suppress(AttributeError, OSError, ValueError):
                stream.flush()


def _find(token: str, packed: bytes | None) -> Problem | None:
    problem = _own.get(token) or _received.get(token)
    if problem is None and packed is not None:
        with _receiving:
            problem = _received.get(token) or _receive(token, packed)
    if problem is not None and problem.seeded_process != os.getpid():
        # A fork copies the generators, and a spawn repeats a script's call to seed().
        problem.seeded_process = os.getpid()
        random.seed()
        np.random.seed()
    return problem


def _receive(token: str, packed: bytes) -> Problem:
    evaluate, definitions, named = pickling.loads(packed)
    vars(creator).update(named)
    while len(_received) >= _RECEIVED_LIMIT:
        del _received[next(iter(_received))]
    problem = _received[token] = Problem(evaluate, definitions)
    return problem
