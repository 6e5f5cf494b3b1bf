"""The Python binding of dtlz.hpp. Arguments are checked here."""

from libcpp.vector cimport vector


cdef extern from "deap_enlu/experiments/native/dtlz.hpp" namespace "experiments":
    int dtlz_variables(int problem, int m)
    void _dtlz "experiments::dtlz"(int problem, const double* x, int m, double* f)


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
