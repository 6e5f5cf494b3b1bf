cimport cython

from deap_enlu.textbook.dominance cimport Dominance


@cython.locals(count=Py_ssize_t, kept=Py_ssize_t, i=Py_ssize_t, corner=Py_ssize_t, m=Py_ssize_t,
               objective=Py_ssize_t, member=Py_ssize_t, unmarked=int[::1], front=list)
cdef list _first_front(Dominance dominance, list unranked)

@cython.locals(outcome=int)
cdef bint _marks(Dominance dominance, Py_ssize_t corner, Py_ssize_t member,
                 Py_ssize_t objective) except -1
