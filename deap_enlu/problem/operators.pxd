cimport cython

cdef double _SBX_SHARE, _SBX_POWER, _MUTATION_POWER, _FAR, _NEIGHBOURLY, _DIRECTED
cdef int _MATES
cdef object _random


@cython.final
cdef class Gene:
    cdef readonly double low, up, step, divisor, origin, start, span
    cdef readonly bint logarithmic, ordered

    cpdef double position(self, double code) except? -1
    @cython.locals(code=double)
    cpdef double code(self, double position) except? -1
    @cython.locals(count=double)
    cpdef double nearest(self, double number) except? -1
    @cython.locals(draw=double, size=double, sign=double, mutant=double)
    cpdef double mutant(self, double code) except? -1


@cython.final
cdef class Decoder:
    cdef list _names, _integers, _choices, _by_name, _labels
    cdef dict _blank
    cdef object _pack

    @cython.locals(i=Py_ssize_t, values=dict)
    cpdef fill(self, design, tuple codes)
    @cython.locals(numbers=list)
    cpdef str fingerprint(self, tuple codes)
    cpdef str digest(self, list numbers)


@cython.final
cdef class Operators:
    cdef list _genes, _free

    cpdef list children(self, list parents, int count)
    @cython.locals(better=Py_ssize_t, worse=Py_ssize_t, length=double)
    cpdef tuple child_of_leaders(self, list leaders)
    @cython.locals(draws=int, draw=double, share=double)
    cpdef tuple child(self, tuple base, list mates)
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


cdef double _uniform() except -1
cdef Py_ssize_t _below(Py_ssize_t count) except -1
cdef tuple _any_of(list parents)
