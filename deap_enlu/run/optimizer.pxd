cimport cython

from deap_enlu.genomes.assignment cimport Assigner
from deap_enlu.run.variations.base cimport Variation


cdef inline object id(object thing):  # as the built-in function, without the cost of its call
    return <size_t><void*>thing


@cython.final
@cython.no_gc  # nothing that a trial holds refers back to it
@cython.freelist(8)
cdef class Trial:
    cdef public object number, serial, position, individual
    cdef public object fingerprint, inherited, origin, source, handed_out, values, error, seconds


@cython.final
cdef class Optimizer:
    cdef public Variation variation
    cdef readonly Assigner assigner
    cdef readonly object worst, archive, genomes, unasked, seed
    cdef readonly dict waiting, pending, trial_of
    cdef readonly Py_ssize_t size, next_trial, asked_count, finished_count, offspring_count
    cdef object _step, _select
    cdef list _listeners, _on_asked, _on_held, _on_finishing, _on_told, _on_each_told

    cpdef Trial ask(self)
    cpdef Trial new_trial(self, individual, position)
    cpdef hold(self, Trial trial)
    @cython.locals(between=bint)
    cpdef tell(self, Trial trial)
    cdef _admit(self, individual, key, number)
    cdef _count(self, Trial trial)
