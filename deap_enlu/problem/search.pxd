cimport cython

from deap_enlu.problem.operators cimport Operators
from deap_enlu.space.gene cimport Decoder
from deap_enlu.run.variations.base cimport Variation


@cython.final
cdef class Leaders:
    cdef list _keys, _least
    cdef readonly list codes

    @cython.locals(end=Py_ssize_t, gains=tuple)
    cpdef add(self, design)


cdef class Search(Variation):
    cdef Operators _operators
    cdef Decoder _decoder
    cdef object _space, _designs, _generator, _drawing, _candidates, _untried
    cdef public Leaders leaders
    cdef public object tried, learner, repair, can_try_all

    cpdef offspring(self, select)
    cdef _child(self, select)
    cdef _new_design(self, codes)
    @cython.locals(draw=double)
    cdef _draw_end(self, double share)
