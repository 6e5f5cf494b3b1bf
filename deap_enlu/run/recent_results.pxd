cimport cython


@cython.final
cdef class RecentResults:
    cdef object _optimizer, _example, _heritable, _gone, _long_gone, _list_class
    cdef dict _kept
    cdef readonly set invalid
    cdef Py_ssize_t _most, _whole

    cpdef add(self, trial, left)
    cdef _age(self, number)
    cdef _pack(self, individual)


cdef bint _are_numbers(list values) except -1
