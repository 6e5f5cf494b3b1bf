cimport cython

cdef Py_ssize_t _NEIGHBOURS, _MIXED


@cython.locals(members=Py_ssize_t[11], factors=double[11], j=Py_ssize_t, k=Py_ssize_t)
@cython.locals(total=double, length=double, position=double)
cdef list _step(double[:, ::1] table, Py_ssize_t count, list neighbours, uniform)
