from libcpp.vector cimport vector


cdef class Weights:
    cdef tuple numbers
    cdef tuple shape
    cdef size_t m  # the objectives that count
    cdef vector[double] divisors


cdef Weights plain_weights(object fitness)
cdef bint read_row(Weights weights, object wvalues, double* row) except -1
cdef object snapshot_of(const double* row, size_t m, tuple shape, object fitness)
