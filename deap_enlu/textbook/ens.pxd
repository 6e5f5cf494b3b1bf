cimport cython

from deap_enlu.textbook.dominance cimport Dominance


@cython.locals(newest_only=bint, fronts=list, distinct=list, previous=Py_ssize_t, rank=Py_ssize_t,
               end=Py_ssize_t, probe=Py_ssize_t, member=Py_ssize_t)
cdef list _sort(Dominance dominance, bint binary)

@cython.locals(other=Py_ssize_t)
cdef bint _dominated_in(Dominance dominance, list front, Py_ssize_t member,
                        bint newest_only) except -1

@cython.locals(n=Py_ssize_t, width=Py_ssize_t, start=Py_ssize_t, middle=Py_ssize_t, end=Py_ssize_t,
               left=Py_ssize_t, right=Py_ssize_t, out=Py_ssize_t, order=int[::1], merged=int[::1])
cdef list _presort(Dominance dominance)
