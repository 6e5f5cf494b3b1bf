cimport cython


cdef class Variation:
    cpdef offspring(self, select)
    cpdef vary(self, parents)
    cpdef mutate(self, offspring)


@cython.final
cdef class _Operator:
    cdef object _toolbox, _name, _registered, function
    cdef readonly object kind
    cdef dict keywords
    cdef list _layers
    cdef readonly bint bounded
    cdef bint _has_fixed_genes, _is_polynomial

    cdef bint refresh(self) except -1
    cdef bint has_inside(self, genes) except -1
    @cython.locals(given=dict)
    cdef on_one(self, individual)


cdef class ToolboxVariation(Variation):
    cdef _Operator _clone, _mate, _mutate, _binding
    cdef object _clipper
    cdef double _cxpb, _mutpb

    @cython.locals(crossed=bint)
    cpdef vary(self, parents)
    cpdef mutate(self, offspring)
    cdef _refresh(self)
    cdef _copy(self, member)
    @cython.locals(plain=bint)
    cdef _cross(self, first, member)
