cimport cython

from deap_enlu.genomes.assignment cimport Assigner


@cython.final
cdef class LimitScales:
    cdef list _distances, _scales, _unsettled

    @cython.locals(i=Py_ssize_t, total=double, excess=double, scale=double)
    cpdef double violation(self, tuple excesses) except -1


cdef class OutputAssigner(Assigner):
    cdef list _outputs, _objectives, _variables
    cdef object _goals
    cdef bint _has_limits, _warned
    cdef tuple _weights
    cdef public object relocate
    cdef readonly Py_ssize_t misspelt
    cdef readonly LimitScales scales

    cpdef forget(self, individual)
    @cython.locals(extras=dict, numbers=list, count=Py_ssize_t, i=Py_ssize_t)
    cpdef assign(self, individual, values)
    cpdef measure(self, design, list numbers)
