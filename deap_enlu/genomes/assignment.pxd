cimport cython


cdef class Assigner:
    cdef public object members
    cdef Py_ssize_t _count
    cdef bint _may_ignore_violation
    cdef object _usual_class

    cpdef forget(self, individual)
    cpdef assign(self, individual, values)

    @cython.locals(index=Py_ssize_t, weighted=list)
    cdef bint _assign_usual(self, fitness, tuple values) except -1
