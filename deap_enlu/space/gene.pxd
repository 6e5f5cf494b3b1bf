cimport cython


@cython.final
cdef class Gene:
    cdef readonly double low, up, step, divisor, origin, start, span
    cdef readonly bint logarithmic, ordered

    cpdef double position(self, double code) except? -1
    @cython.locals(code=double)
    cpdef double code(self, double position) except? -1
    @cython.locals(count=double)
    cpdef double nearest(self, double number) except? -1


@cython.final
cdef class Decoder:
    cdef list _names, _converted, _choices, _by_name, _keys
    cdef dict _blank
    cdef object _pack

    @cython.locals(i=Py_ssize_t, values=dict, genes=dict)
    cpdef dict fill(self, design, tuple codes)
    @cython.locals(i=Py_ssize_t, found=Py_ssize_t)
    cpdef bint is_unchanged(self, design, dict genes, tuple codes) except -1
    @cython.locals(numbers=list)
    cpdef str fingerprint(self, tuple codes)
    cpdef str digest(self, list numbers)
