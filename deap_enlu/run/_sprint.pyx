"""The serial loop's shortcut between two rows of the logbook, for cheap evaluations.

It does what `ask` and `tell` would for an offspring of a full population, where there is neither
a checkpoint nor `unique`, and hands back whatever goes wrong.
"""

from cpython.ref cimport Py_INCREF
from cpython.tuple cimport PyTuple_New, PyTuple_SET_ITEM
from libc.math cimport INFINITY

from deap_enlu.fitness._plain cimport Weights, plain_weights
from deap_enlu.run._watch cimport Watch
from deap_enlu.run.breeding cimport Breeder

import numpy as np

from deap_enlu.archive import shortcuts
from deap_enlu.ranking.interfaces import ABSENT
from deap_enlu.run.results import forget_fitness

cdef object FLOAT64 = np.float64
cdef object EXACT = 2**53  # a float holds every integer up to this


def sprint(
    state, Breeder breeder, generators, toolbox, termination, Py_ssize_t most, clock, double until
):
    """Returns how many offspring joined, and then None or a failed one with its error."""
    cdef Watch watch = generators.watch_alone()
    cdef bint plain, constrained = state.constrained, has_hall = state.halloffame is not None
    cdef Py_ssize_t done
    archive = state.archive
    find, step, parents = shortcuts(archive)
    try:
        for done in range(most):
            if until < INFINITY and <double>clock() >= until:
                return done, None
            mother, father = parents()
            child = breeder.offspring(mother, father)
            fitness = child.fitness
            if constrained or plain_weights(fitness) is None:
                forget_fitness(child)
            else:
                fitness.wvalues = ()

            if watch is None:
                generators.lend()
            else:
                watch.mark()
            try:
                try:
                    values = toolbox.evaluate(child)
                finally:
                    if watch is None:
                        generators.take_back()
                    elif watch.moved():
                        generators.separate_the_seeded()
                        watch = generators.watch_alone()
                plain = not constrained and assign_plain(child.fitness, values)
                if not plain:
                    state.assign(child, values)
            except Exception as error:
                return done, (child, error)

            if termination.received:
                termination.check()
            step(child)
            if has_hall:
                state.honour([child])
    finally:
        pass
    return most, None


cdef bint assign_plain(fitness, values) except -1:
    """Does what DEAP's setter would, unless there is anything to check or to warn of."""
    cdef Weights weights = plain_weights(fitness)
    if weights is None or (type(values) is not tuple and type(values) is not list):
        return False
    cdef Py_ssize_t j, count = len(weights.numbers)
    if len(values) != count or hasattr(fitness, "constraint_violation"):
        return False
    cdef tuple weighted = PyTuple_New(count)
    for j in range(count):
        value = values[j]
        if type(value) is not float and type(value) is not int and type(value) is not FLOAT64:
            return False
        gain = value * weights.numbers[j]
        if not fits_the_engine(gain):
            return False
        Py_INCREF(gain)
        PyTuple_SET_ITEM(weighted, j, gain)
    fitness.wvalues = weighted
    return True


cdef inline bint fits_the_engine(gain) except -1:
    if type(gain) is int:
        return abs(gain) <= EXACT
    return -INFINITY < <double>gain < INFINITY
