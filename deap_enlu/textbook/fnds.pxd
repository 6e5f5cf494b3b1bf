cimport cython

from deap_enlu.textbook.dominance cimport Dominance


@cython.locals(n=Py_ssize_t, width=Py_ssize_t, p=Py_ssize_t, q=Py_ssize_t, byte=Py_ssize_t,
               outcome=int, bits=int, bit=int, dominated=cython.uchar[::1], dominators=int[::1],
               front=list, unranked=list)
cpdef list fast_nondominated_sort(Dominance dominance)
