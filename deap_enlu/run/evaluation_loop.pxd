cimport cython

from deap_enlu.run.optimizer cimport Optimizer, Trial
from deap_enlu.run.rng_streams cimport RandomStreams


@cython.final
cdef class EvaluationLoop:
    cdef Optimizer _optimizer
    cdef object _run, _log, _sigterm, _overdue, _excused, _latest_failures, _window
    cdef double _deadline, _to_breed
    cdef bint _exhausted, _skips
    cdef readonly object planned

    @cython.locals(trial=Trial, streams=RandomStreams, timed=bint)
    cpdef run_serially(self, toolbox)
    cdef bint _may_start(self) except -1
    @cython.locals(trial=Trial)
    cdef Trial _ask(self)
    cdef _tell(self, Trial trial, values, error)
