"""Python bindings of the headers beside this file. Arguments are checked here."""

from libcpp.vector cimport vector

import numpy as np

from ...textbook.plain_points import as_matrix


cdef extern from "tally.hpp" namespace "experiments":
    cdef cppclass Count:
        long long comparisons, pairs

    cdef cppclass Tally:
        vector[int] ranks
        Tally(const double* points, int n, int m) except +
        Count fnds() except +
        Count deductive() except +
        Count corner() except +
        Count ens(bint binary) except +


cdef extern from "dtlz.hpp" namespace "experiments":
    int dtlz_variables(int problem, int m)
    void _dtlz "experiments::dtlz"(int problem, const double* x, int m, double* f)


cdef tuple totals(Count count):
    return count.comparisons, count.pairs


def tally(points):
    """The (comparisons, pairs) of each baseline on one sort of the points, and their ranks."""
    matrix = np.ascontiguousarray(as_matrix(points))
    if not matrix.size:
        raise ValueError("there are no points to sort")
    cdef const double[:, ::1] rows = matrix
    cdef Tally* sorts = new Tally(&rows[0, 0], rows.shape[0], rows.shape[1])
    cdef Count fnds, ds, cs, sequential, binary
    try:
        fnds, ds, cs = sorts.fnds(), sorts.deductive(), sorts.corner()
        sequential, binary = sorts.ens(False), sorts.ens(True)
        ranks = sorts.ranks
    finally:
        del sorts
    counts = totals(fnds), totals(ds), totals(cs), totals(sequential), totals(binary)
    return dict(zip(("fnds", "ds", "cs", "ens-ss", "ens-bs"), counts)), list(ranks)


def dtlz(int problem, variables, int m):
    """The m objective values of DTLZ1, 2, 3 or 4."""
    if not 1 <= problem <= 4 or m < 2:
        raise ValueError(f"there is no DTLZ{problem} with {m} objectives")
    cdef int i, length = dtlz_variables(problem, m)
    if len(variables) != length:
        raise ValueError(f"expected {length} variables, not {len(variables)}")
    cdef vector[double] row = vector[double](length + m)  # the variables, then the objectives
    for i in range(length):
        row[i] = variables[i]
    _dtlz(problem, row.data(), m, row.data() + length)
    return [row[length + i] for i in range(m)]
