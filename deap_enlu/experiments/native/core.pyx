"""The Python face of the headers beside this file. Arguments are checked here."""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport uint64_t
from libc.string cimport memcpy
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


cdef extern from "nsga2.hpp" namespace "experiments":
    cdef cppclass Random:
        uint64_t state

    int dtlz_variables(int problem, int m)
    void _dtlz "experiments::dtlz"(int problem, const double* x, int m, double* f)
    void _breed "experiments::breed"(const double*, const double*, double*, int, Random&)

    cdef cppclass Run "experiments::Nsga2":
        Count count
        vector[int] population
        int length
        Run(int problem, int m, int n, uint64_t seed) except +
        void add_offspring(int how_many) except +
        void truncate() except +
        int levels()
        const double* objectives(int id)
        const double* variables(int id)
        long long arrival(int id)


cdef tuple totals(Count count):
    return count.comparisons, count.pairs


cdef check_problem(int problem, int m):
    if not 1 <= problem <= 4 or m < 2:
        raise ValueError(f"there is no DTLZ{problem} with {m} objectives")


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
    check_problem(problem, m)
    cdef vector[double] x = variables, f = vector[double](m)
    if len(variables) != dtlz_variables(problem, m):
        raise ValueError(f"expected {dtlz_variables(problem, m)} variables, not {len(variables)}")
    _dtlz(problem, x.data(), m, f.data())
    return f


def breed(vector[double] first, vector[double] second, uint64_t seed):
    """One child of two parents, as `Nsga2` breeds it."""
    if first.size() != second.size():
        raise ValueError("the parents differ in length")
    cdef vector[double] child = first
    cdef Random random
    random.state = seed
    _breed(first.data(), second.data(), child.data(), child.size(), random)
    return child


cdef class Nsga2:
    """A seeded run of NSGA-II with n members on a DTLZ problem, with ENLU's work counted."""

    cdef Run* run
    cdef int n, m

    def __cinit__(self, int problem, int m, int n, uint64_t seed):
        check_problem(problem, m)
        if not 1 <= n <= 1_000_000:
            raise ValueError(f"n must be between 1 and 1,000,000, not {n}")
        self.n, self.m = n, m
        self.run = new Run(problem, m, n, seed)

    def __dealloc__(self):
        del self.run

    def add_offspring(self, int how_many):
        """Breed offspring from the present population, then insert them one by one."""
        if not 0 <= how_many <= 2 * self.n - <int>self.run.population.size():
            raise ValueError(f"there is no room for {how_many} offspring")
        self.run.add_offspring(how_many)

    def truncate(self):
        """Drop the worst member until n stay."""
        self.run.truncate()

    def steps(self, long long how_many):
        """Steady-state steps: one offspring in, the worst member out."""
        self.run.truncate()
        for _ in range(how_many):
            self.run.add_offspring(1)
            self.run.truncate()
            PyErr_CheckSignals()

    @property
    def count(self):
        """ENLU's (comparisons, pairs) so far."""
        return totals(self.run.count)

    @property
    def levels(self):
        """The number of fronts."""
        return self.run.levels()

    def arrivals(self):
        """The members' birth numbers, ascending. The arrays below have this order."""
        return [self.run.arrival(id) for id in self.run.population]

    def objectives(self):
        matrix = np.empty((self.run.population.size(), self.m))
        cdef double[:, ::1] rows = matrix
        for i in range(rows.shape[0]):
            memcpy(&rows[i, 0], self.run.objectives(self.run.population[i]), rows.strides[0])
        return matrix

    def variables(self):
        matrix = np.empty((self.run.population.size(), self.run.length))
        cdef double[:, ::1] rows = matrix
        for i in range(rows.shape[0]):
            memcpy(&rows[i, 0], self.run.variables(self.run.population[i]), rows.strides[0])
        return matrix
