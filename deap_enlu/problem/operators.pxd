cimport cython

from deap_enlu.space.gene cimport Gene

cdef double _SBX_SHARE, _SBX_POWER, _MUTATION_POWER, _SHORTEST_CHANGE, _ANYWHERE, _FAR, _NEIGHBOURLY, _DIRECTED
cdef int _MATES


@cython.final
cdef class Operators:
    cdef list _genes, _free, _numbers
    cdef readonly Py_ssize_t numbers
    cdef object _random

    cpdef list children(self, list parents, int count)
    @cython.locals(better=Py_ssize_t, worse=Py_ssize_t, length=double)
    cpdef tuple child_of_leaders(self, list leaders)
    @cython.locals(draws=int, draw=double, share=double)
    cpdef tuple child(self, tuple base, list mates)
    @cython.locals(i=Py_ssize_t, gene=Gene)
    cpdef list positions(self, tuple codes)
    @cython.locals(i=Py_ssize_t, k=Py_ssize_t, gene=Gene)
    cpdef tuple moved(self, tuple base, list positions)
    @cython.locals(i=Py_ssize_t, gene=Gene, size=double)
    cpdef tuple with_one_change(self, tuple codes)
    @cython.locals(gene=Gene, draw=double)
    cpdef list anywhere(self, int count)
    cpdef tuple mutated(self, tuple codes)
    @cython.locals(least=double, distance=double)
    cdef tuple _closest(self, tuple base, list mates, int draws, tuple taken)
    @cython.locals(i=Py_ssize_t, gene=Gene, one=double, other=double, total=double)
    cdef double _distance(self, tuple first, tuple second) except -1
    @cython.locals(i=Py_ssize_t, gene=Gene, own=double, other=double, draw=double, spread=double)
    cdef _cross(self, list child, tuple mate)
    @cython.locals(i=Py_ssize_t, certain=Py_ssize_t)
    @cython.locals(gene=Gene, one=double, other=double, difference=double)
    cdef _add_difference(self, list child, tuple plus, tuple minus, double share, double length)
    @cython.locals(gene=Gene, place=double, i=Py_ssize_t)
    cdef _mutate(self, list child, double expected)
    @cython.locals(draw=double, size=double, sign=double, mutant=double)
    cdef double _mutant(self, Gene gene, double code) except? -1
    cdef tuple _any_of(self, list parents)
    cdef Py_ssize_t _below(self, Py_ssize_t count) except -1
    cdef double _uniform(self) except -1
