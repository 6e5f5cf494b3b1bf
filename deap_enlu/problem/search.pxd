cimport cython

from deap_enlu.problem.operators cimport Decoder, Operators
from deap_enlu.run.variation cimport Variation


@cython.final
cdef class Leaders:
    cdef list _keys, _least
    cdef readonly list codes

    @cython.locals(end=Py_ssize_t, gains=tuple)
    cpdef add(self, design)


cdef class Search(Variation):
    cdef Operators _operators
    cdef Decoder _decoder
    cdef list _containers
    cdef object _space, _weights, _candidates
    cdef public Leaders leaders
    cdef public object tried, learner

    cpdef design(self, codes, fingerprint=*)
    cpdef offspring(self, select)
    @cython.locals(draw=double)
    cdef _draw_end(self, double share)
