"""One evaluation on a worker: what is sent, what the worker does, and what comes back.

Only bytes are sent, so no executor ever meets one of DEAP's classes. The function and its data are
sent once to each process; after that, a task is one individual.
"""

from __future__ import annotations

import logging
import os
import random
import sys
import threading
import time
import uuid
import weakref
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from deap_enlu.errors import describe, whole_traceback
from deap_enlu.genomes import pickling
from deap_enlu.run.workers import changes
from deap_enlu.run.workers.base import Job, Outcome
from deap_enlu.run.workers.serialization import Evaluate, Serializer, pack, unpack

Failure = tuple[bytes, str, str]  # an error's pickle, its one-line summary and its traceback
# The seconds; the values, as a tuple of floats or as `changes.record` wrote them; the attributes
# that could not be pickled; and the failure, if any.
Reply = tuple[float, tuple[float, ...] | bytes, Sequence[str], Failure | None]

_MOST_RECEIVED = 4  # evaluators that a worker keeps; those of a cluster outlive many runs
_FLOAT = frozenset([float])
_log = logging.getLogger("deap_enlu")

# By token: the evaluators of this process's runs, for threads and forks, and those sent to it.
_published: weakref.WeakValueDictionary[str, Evaluator] = weakref.WeakValueDictionary()
_received: dict[str, Evaluator] = {}
_receiving = threading.Lock()


class WorkerTraceback(Exception):
    """The traceback of an error in a worker, shown as that error's cause."""


class Evaluator:
    """A run's `evaluate`. The run and each worker have a copy, which they know by its `token`."""

    def __init__(self, evaluate: Evaluate, definitions: list[Any]) -> None:
        self._evaluate = evaluate
        self._warned_of: set[str] = set()
        self.serializer = Serializer(definitions)
        self.token = uuid.uuid4().hex
        self.packed: bytes | None = None  # for the workers that share no memory with the run
        self.run_pid: int | None = None
        self.seeded_pid: int | None = None

    def evaluate(self, data: bytes, seed: int | None) -> Reply:
        """In a worker, evaluate a pickled individual."""
        seconds, values, failure = 0.0, None, None
        try:
            individual = self.serializer.loads(data)
            if seed is not None and self.run_pid != os.getpid():
                random.seed(seed)
                np.random.seed(seed % 2**32)  # as a sequence, it would give `random`'s numbers
            start = time.perf_counter()
            try:
                values = self._evaluate(individual)
                if type(values) is not tuple and isinstance(values, Iterator):
                    values = tuple(values)
            except BaseException as error:
                values, failure = None, self.pack_error(error)
            seconds = time.perf_counter() - start
            floats = type(values) is tuple and _FLOAT.issuperset(map(type, values))
            if floats and self.serializer.dumps_simple(individual) == data:  # it is unchanged
                return seconds, values, (), None  # type: ignore[return-value]
            before = self.serializer.loads(data)
            return seconds, *changes.record(before, individual, values, self.serializer), failure
        except Exception as error:
            return seconds, (), (), failure or self.pack_error(error)
        finally:
            flush_output()

    def outcome(self, job: Job, reply: Reply) -> Outcome:
        """In the run, read what `evaluate` sent back, and update the job's individual."""
        seconds, values, unpicklable, failure = reply
        for name in unpicklable:
            if name not in self._warned_of:
                self._warned_of.add(name)
                message = "evaluate set %s, which cannot be pickled and stays on the worker"
                _log.warning(message, name)
        if isinstance(values, bytes):
            try:
                values = changes.apply(values, job.individual, self.serializer)
            except Exception as unreadable:
                if failure is None:
                    return Outcome(job, None, unreadable, seconds)
        if failure is None:
            return Outcome(job, values, None, seconds)
        return Outcome(job, None, self.unpack_error(failure), seconds)

    def pack_error(self, error: BaseException) -> Failure:
        trace = "\n" + whole_traceback(error).rstrip()
        try:
            return self.serializer.dumps(error), describe(error), trace
        except Exception:
            return b"", describe(error), trace

    def unpack_error(self, failure: Failure) -> BaseException:
        data, summary, trace = failure
        try:
            error = self.serializer.loads(data)
            error.__cause__ = WorkerTraceback(trace)
        except Exception:  # many exception classes do not survive a pickle
            error = RuntimeError(summary)
            error.__cause__ = WorkerTraceback(trace)
        return error


def publish(evaluate: Evaluate, population: Sequence[Any], shared_memory: bool) -> Evaluator:
    """Make a run's evaluator, which its workers can `find` for as long as the run keeps it.

    `shared_memory` says that the workers are threads or forks, so `evaluate` need not be pickled.
    """
    try:
        definitions = pickling.definitions_in(population)
    except Exception as error:
        raise TypeError(f"individuals cannot be sent to workers: {describe(error)}") from error
    packed = None
    if shared_memory:
        script = vars(sys.modules["__main__"]).values()
        definitions += [*pickling.creator_classes().values(), *pickling.ephemeral_classes()]
        definitions += [obj for obj in script if isinstance(obj, pickling.DEFINITIONS)]
    else:
        packed, definitions = pack(evaluate, definitions)
    evaluator = Evaluator(evaluate, definitions)
    evaluator.packed = packed
    evaluator.run_pid = evaluator.seeded_pid = os.getpid()
    _published[evaluator.token] = evaluator
    return evaluator


def find(token: str, packed: bytes | None) -> Evaluator | None:
    """In a worker, return a published evaluator, or None if that takes `packed`."""
    evaluator = _published.get(token) or _received.get(token)
    if evaluator is None and packed is not None:
        with _receiving:
            evaluator = _received[token] = _received.get(token) or Evaluator(*unpack(packed))
            if len(_received) > _MOST_RECEIVED:
                del _received[next(iter(_received))]
    if evaluator is not None and evaluator.seeded_pid != os.getpid():
        # Workers must not all draw the same numbers. A fork copies the generators, and a spawn
        # repeats a script's call to seed().
        evaluator.seeded_pid = os.getpid()
        random.seed()
        np.random.seed()
    return evaluator


def flush_output() -> None:
    """Write out what an evaluation printed, because a local worker ends by being killed."""
    for stream in sys.stdout, sys.stderr:
        try:  # noqa: SIM105 (`suppress` is slow, for a line that every evaluation runs)
            stream.flush()
        except (AttributeError, OSError, ValueError):
            pass
