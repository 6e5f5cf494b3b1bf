cimport cython


@cython.final
cdef class RuledStore:
    cdef readonly object worst, counter, store
    cdef object _python_rule, _rule
    cdef bint _changing

    cdef _change(self, change, argument)
    cdef _evict(self, member)
    cdef _refuse_member(self, individual)
