# cython: auto_pickle=False, boundscheck=False, wraparound=False, cdivision=True
"""Reads the usual kind of fitness: feasible, with DEAP's dominance, on numbers that a double holds.

The result is that of `reading.read`, to which all else is left, every error included. A row is a
violation of 0, then the m costs, then the m values.
"""

cimport cython
from cpython.float cimport PyFloat_AS_DOUBLE
from cpython.long cimport PyLong_AsLongLongAndOverflow
from cpython.object cimport PyObject, PyObject_TypeCheck, PyTypeObject
from cpython.ref cimport Py_INCREF
from cpython.tuple cimport PyTuple_New, PyTuple_SET_ITEM

import numpy as np
from deap import base

from deap_enlu.fitness import reading
from deap_enlu.fitness.snapshot import FitnessSnapshot


cdef extern from "deap_enlu/_cpython/classes.hpp" namespace "enlu":
    PyObject* class_attribute(object instance, object name)


cdef object FLOAT32 = np.float32
cdef object FLOAT64 = np.float64
cdef tuple PARETO_RELATIONS = reading.PARETO_RELATIONS
cdef tuple STANDARD_VALUES = reading.STANDARD_VALUES
cdef object CONSTRAINED = base.ConstrainedFitness
cdef object new_tuple = tuple.__new__


@cython.final
cdef class Weights:
    """Weights that have passed the checks. They never change, so threads can share them."""


cdef Weights latest = None


def read(individual, position=None, shape=None):
    """Read an individual's fitness: see `reading.read`."""
    fitness = getattr(individual, "fitness", None)
    cdef Weights weights = plain_weights(fitness)
    cdef vector[double] row
    if weights is not None and (shape is None or shape == weights.shape):
        row.resize(1 + 2 * weights.m)
        if read_row(weights, fitness.wvalues, row.data()):
            return snapshot_of(row.data(), weights.m, weights.shape, fitness)
    return reading.read(individual, position, shape)


cdef Weights plain_weights(object fitness):
    """The weights of a fitness of the usual kind, or None for any other object."""
    global latest
    if not (inherits(fitness, "dominates", PARETO_RELATIONS) and inherits(fitness, "values", STANDARD_VALUES)):
        return None
    if PyObject_TypeCheck(fitness, <PyTypeObject*>CONSTRAINED) and not all_met(getattr(fitness, "constraint_violation", None)):
        return None
    given = fitness.weights
    if latest is None or not same_numbers(given, latest.numbers):
        latest = checked_weights(given)
    return latest


cdef bint read_row(Weights weights, object wvalues, double* row) except -1:
    """Fills a row, unless a number is unusual."""
    if type(wvalues) is not tuple or <size_t>len(<tuple>wvalues) != weights.divisors.size():
        return False
    cdef double gain, value
    cdef size_t j
    row[0] = 0
    for j in range(weights.divisors.size()):
        if weights.divisors[j] == 0:
            continue
        if not as_double((<tuple>wvalues)[j], &gain):
            return False
        value = gain / weights.divisors[j]
        if value != value:
            return False
        row += 1
        row[0] = -gain
        row[weights.m] = value
    return True


cdef object snapshot_of(const double* row, size_t m, tuple shape, object fitness):
    if row[0]:
        return FitnessSnapshot((), (), row[0], None, shape, fitness)
    return new_tuple(FitnessSnapshot, (floats(row + 1, m), floats(row + 1 + m, m), None, None, shape, fitness))


cdef tuple floats(const double* numbers, size_t count):
    cdef tuple made = PyTuple_New(count)
    cdef size_t j
    for j in range(count):
        number = <object>numbers[j]
        Py_INCREF(number)
        PyTuple_SET_ITEM(made, j, number)
    return made


cdef inline bint inherits(object fitness, str name, tuple pair) noexcept:
    cdef PyObject* found = class_attribute(fitness, name)
    return found == <PyObject*>pair[0] or found == <PyObject*>pair[1]


cdef bint all_met(object constraints) except -1:
    cdef double breach
    if type(constraints) is not list and type(constraints) is not tuple:
        return constraints is None
    for part in constraints:
        if not (part is False or (as_double(part, &breach) and breach <= 0)):
            return False
    return True


cdef inline bint same_numbers(object given, tuple numbers) noexcept:
    cdef Py_ssize_t j
    if given is numbers:
        return True
    if type(given) is not list or len(<list>given) != len(numbers):
        return False
    for j in range(len(numbers)):
        if (<list>given)[j] is not numbers[j]:
            return False
    return True


cdef Weights checked_weights(object given):
    if not isinstance(given, (tuple, list)):
        return None
    cdef Weights weights = Weights.__new__(Weights)
    cdef double divisor
    weights.numbers = tuple(given)
    for number in weights.numbers:
        if not as_double(number, &divisor):
            return None
        weights.divisors.push_back(divisor)
        weights.m += divisor != 0
    weights.shape = tuple([divisor != 0 for divisor in weights.divisors])
    return weights if weights.m else None


cdef inline bint as_double(object number, double* result) except -1:
    """Converts one of the usual immutable types, if a double holds the number exactly."""
    cdef int overflow
    cdef long long whole
    if type(number) is float or type(number) is FLOAT64:
        result[0] = PyFloat_AS_DOUBLE(number)
    elif type(number) is int:
        whole = PyLong_AsLongLongAndOverflow(number, &overflow)
        if overflow or not -(1LL << 53) <= whole <= 1LL << 53:
            return False
        result[0] = <double>whole
    elif type(number) is FLOAT32:
        result[0] = number
    else:
        return False
    return True
