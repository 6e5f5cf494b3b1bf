from deap_enlu.textbook.dominance cimport Dominance


cdef class Points(Dominance):
    cdef double[:, ::1] padded
    cdef double* values  # row a starts at values + a * stride
    cdef Py_ssize_t n, m, stride
