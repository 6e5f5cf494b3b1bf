cimport cython

from deap_enlu.run.optimizer cimport Optimizer, Trial
from deap_enlu.run.rng_streams cimport RandomStreams


@cython.final
cdef class PendingTrials:
    cdef Optimizer _optimizer
    cdef object _run, _labels, _repair, _checkpoint, _acquire, _release
    cdef RandomStreams _streams
    cdef dict _by_id
    cdef bint _interrupted
    cdef readonly object lock
    cdef public bint closed, busy

    @cython.locals(trial=Trial)
    cpdef ask(self)
    @cython.locals(trial=Trial)
    cpdef answer(self, given, values, violation, error, seconds)
    cpdef save_labels(self, finishing, fails=*)
    cpdef assign(self, individual, values, violation)
    cdef _enter(self)
    cdef _leave(self)
    cdef _hold(self, Trial trial)
    cdef _finish(self, Trial trial, values, violation)
