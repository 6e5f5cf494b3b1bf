cimport cython


cdef dict _live


@cython.final
cdef class Sharing:
    cdef public object store
    cdef readonly dict fitnesses
    cdef dict _partners
    cdef bint _overwritten
    cdef object __weakref__

    @cython.locals(other=Sharing)
    cdef expect(self, individual)
    @cython.locals(other=Sharing, partners=list)
    cdef claim(self)
    cdef _link(self, Sharing other, fitness)
    @cython.locals(unshared=list)
    cdef _restore(self, list partners)


cdef bint _any_holds(list stores, fitness) except -1
