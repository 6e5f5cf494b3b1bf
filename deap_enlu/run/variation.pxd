cimport cython


cdef class Variation:
    cpdef offspring(self, select)
    cpdef vary(self, parents)


@cython.final
cdef class _Operator:
    cdef object _toolbox, _name, _registered, function
    cdef dict keywords

    cdef refresh(self)
    cdef on_one(self, individual)


cdef class ToolboxVariation(Variation):
    cdef _Operator _clone, _mate, _mutate
    cdef double _cxpb, _mutpb

    @cython.locals(crossed=bint)
    cpdef vary(self, parents)
    cdef _cross(self, first, second)
