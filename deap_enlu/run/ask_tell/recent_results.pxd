cimport cython

from deap_enlu.run.optimizer cimport Trial


@cython.final
cdef class _Store:
    cdef object _optimizer, _example, _heritable, _gone, _long_gone, _plain_class, _gene_type
    cdef readonly dict objects
    cdef set _needed
    cdef double[::1] _ring
    cdef Py_ssize_t _most, _whole, _objectives, _width, _count

    cpdef add(self, Trial trial, left)
    cdef _let_go(self, number)
    @cython.locals(place=Py_ssize_t, genes=list)
    cdef bint _write_row(self, number, individual) except -1


cdef list _listed(genes)
