cimport cython

from deap_enlu.textbook.dominance cimport Dominance


@cython.locals(count=Py_ssize_t, i=Py_ssize_t, j=Py_ssize_t, before=Py_ssize_t, outcome=int,
               members=int[::1], following=int[::1], front=list)
cdef list _first_front(Dominance dominance, list unranked)
