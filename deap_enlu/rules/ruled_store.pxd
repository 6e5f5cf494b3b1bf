cimport cython

from deap_enlu.ranking.sharing cimport Sharing

ctypedef object (*Change)(RuledStore, object)


@cython.final
cdef class RuledStore:
    cdef readonly object worst, counter, store
    cdef object _python_rule, _rule, _admit, _worst, _take_out
    cdef Sharing _sharing
    cdef bint _keeps_state, _changing

    cpdef current(self)
    cdef _change(self, Change change, argument)
    cdef _add(self, individual)
    cdef _extend(self, individuals)
    cdef _step(self, individual)
    cdef _pop(self, _)
    cdef _remove(self, individual)
    cdef _refresh(self, individual)
    cdef _evict(self, member)
