cimport cython

from deap_enlu.textbook.dominance cimport Dominance


@cython.final
cdef class PointsToSort:
    cdef Dominance _dominance
    cdef readonly Py_ssize_t size

    cdef Py_ssize_t _checked(self, point) except -1
