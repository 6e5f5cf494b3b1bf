cimport cython

from deap_enlu.textbook.dominance cimport Dominance


cdef class Levels:
    cdef readonly Dominance dominance
    cdef list _fronts
    cdef set _members

    @cython.locals(rank=Py_ssize_t, level=Py_ssize_t, displaced=list, moving=list, front=list,
                   updated=list)
    cpdef Py_ssize_t insert(self, Py_ssize_t member) except -1

    @cython.locals(rank=Py_ssize_t, level=Py_ssize_t, position=Py_ssize_t, remaining=list,
                   below=list, candidates=list, promoted=list, updated=list)
    cpdef remove(self, Py_ssize_t member)

    cdef _check_new(self, Py_ssize_t member)

    @cython.locals(rank=Py_ssize_t, position=Py_ssize_t, front=list, other=Py_ssize_t)
    cdef tuple _locate(self, Py_ssize_t member)


@cython.locals(other=Py_ssize_t, outcome=int, displaced=list)
cdef list _displaced_by(Dominance dominance, Py_ssize_t member, list front)

@cython.locals(other=Py_ssize_t)
cdef bint _any_dominates(Dominance dominance, list group, Py_ssize_t member) except -1

cdef list _dominated_by_any(Dominance dominance, list group, list front)

@cython.locals(gone=set)
cdef list _without(list front, list leaving)
