"""The problems of problems.hpp."""

from libcpp.vector cimport vector


cdef extern from "deap_enlu/experiments/many/problems.hpp" namespace "experiments":
    enum Problem:
        DTLZ1, DTLZ2, DTLZ3, DTLZ4, DTLZ5, DTLZ7, CONVEX, INVERTED, WFG4, WFG9

    cdef cppclass Core "experiments::Objectives":
        Problem problem
        vector[double] factors, offsets
        size_t genes()
        void evaluate(const double* x, double* f) except +


PROBLEMS = {
    "DTLZ1": DTLZ1, "DTLZ2": DTLZ2, "DTLZ3": DTLZ3, "DTLZ4": DTLZ4, "DTLZ5": DTLZ5, "DTLZ7": DTLZ7,
    "convex": CONVEX, "inverted": INVERTED, "WFG4": WFG4, "WFG9": WFG9,
}


cdef class Objectives:
    """A problem with an objective for each factor, which is multiplied by it and then shifted."""

    cdef Core core
    cdef vector[double] x, f
    cdef readonly Py_ssize_t genes

    def __cinit__(self, name, factors, offsets):
        if name not in PROBLEMS:
            raise ValueError(f"problem must be one of {', '.join(PROBLEMS)}, not {name!r}")
        if not 2 <= len(factors) == len(offsets):
            raise ValueError(f"{name} needs at least 2 objectives, each with a factor and an offset")
        self.core.problem, self.core.factors, self.core.offsets = PROBLEMS[name], factors, offsets
        self.genes = self.core.genes()
        self.x.resize(self.genes)
        self.f.resize(len(factors))

    def __call__(self, genes):
        cdef Py_ssize_t i
        if len(genes) != self.genes:
            raise ValueError(f"the problem has {self.genes} variables, not {len(genes)}")
        for i in range(self.genes):
            self.x[i] = genes[i]
        self.core.evaluate(self.x.data(), self.f.data())
        return tuple(self.f)
