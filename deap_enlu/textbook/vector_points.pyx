# cython: boundscheck=False, wraparound=False
"""Dominance on an array of floats: the answers and counts of `Rows`, many times faster."""

import numpy as np

from deap_enlu.textbook.plain_points import as_matrix


cdef extern from "deap_enlu/textbook/vector_points.hpp" namespace "textbook":
    const int BLOCK
    int two_way(const double* a, const double* b, Py_ssize_t m, long long* comparisons)
    bint one_way(const double* a, const double* b, Py_ssize_t m, long long* comparisons)
    int one_way_without(
        const double* a, const double* b, Py_ssize_t m, Py_ssize_t skipped, long long* comparisons
    )


cdef class Points(Dominance):
    """Pareto dominance on a copy of an (n, m) array of floats, all minimised."""

    def __cinit__(self, array):
        matrix = as_matrix(array)
        self.n, self.m = matrix.shape
        self.stride = (self.m + BLOCK - 1) // BLOCK * BLOCK
        padded = np.zeros((max(self.n, 1), max(self.stride, 1)))
        padded[: self.n, : self.m] = matrix
        self.padded = padded
        self.values = &self.padded[0, 0]

    def __init__(self, array):
        Dominance.__init__(self)

    def __reduce__(self):
        matrix = np.asarray(self.padded)[: self.n, : self.m]
        return Points, (matrix,), (self.comparisons, self.pairs)

    def __setstate__(self, totals):
        self.comparisons, self.pairs = totals

    @property
    def size(self):
        return self.n

    @property
    def objectives(self):
        return self.m

    cdef int compare(self, Py_ssize_t a, Py_ssize_t b) except -2:
        self.pairs += 1
        return two_way(
            self.values + a * self.stride, self.values + b * self.stride, self.m, &self.comparisons
        )

    cdef bint dominates(self, Py_ssize_t a, Py_ssize_t b) except -1:
        self.pairs += 1
        return one_way(
            self.values + a * self.stride, self.values + b * self.stride, self.m, &self.comparisons
        )

    cdef int dominates_without(self, Py_ssize_t a, Py_ssize_t b, Py_ssize_t skipped) except -2:
        self.pairs += 1
        cdef const double* x = self.values + a * self.stride
        return one_way_without(x, self.values + b * self.stride, self.m, skipped, &self.comparisons)

    cdef bint precedes(self, Py_ssize_t a, Py_ssize_t b, Py_ssize_t first) except -1:
        cdef const double* x = self.values + a * self.stride
        cdef const double* y = self.values + b * self.stride
        cdef Py_ssize_t step, objective = first
        for step in range(self.m):
            if x[objective] != y[objective]:
                self.comparisons += step + 1
                return x[objective] < y[objective]
            objective = objective + 1 if objective + 1 < self.m else 0
        self.comparisons += self.m
        return False
