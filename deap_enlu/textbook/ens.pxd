cimport cython

from .dominance cimport Dominance


@cython.locals(fronts=list, rank=Py_ssize_t, member=Py_ssize_t)
cpdef list ens_sequential(Dominance dominance)

@cython.locals(fronts=list, low=Py_ssize_t, high=Py_ssize_t, middle=Py_ssize_t, member=Py_ssize_t)
cpdef list ens_binary(Dominance dominance)

@cython.locals(other=Py_ssize_t)
cdef bint _dominated_in(Dominance dominance, list front, Py_ssize_t member) except -1

cdef _join(list fronts, Py_ssize_t rank, Py_ssize_t member)

@cython.locals(n=Py_ssize_t, width=Py_ssize_t, start=Py_ssize_t, middle=Py_ssize_t, end=Py_ssize_t,
               left=Py_ssize_t, right=Py_ssize_t, out=Py_ssize_t, order=int[::1], merged=int[::1])
cdef list _presort(Dominance dominance)
