cimport cython
from cpython.object cimport PyObject
from libc.stdint cimport uint32_t

cdef extern from "deap_enlu/_cpython/twister.hpp" namespace "enlu":
    cdef cppclass Twister:
        int index
        uint32_t words[624]

        @staticmethod
        Twister* inside(PyObject*)
        void refill()

    bint has_layout(PyObject*, PyObject*)


@cython.final
cdef class Watch:
    cdef object python, numpy  # they own the memory
    cdef const uint32_t* keys[2]
    cdef const int* positions[2]
    cdef Twister marks[2]
    cdef readonly object gauss

    cpdef mark(self)
    cpdef bint moved(self) noexcept
    cdef bint has_marked_key(self, int which) noexcept
