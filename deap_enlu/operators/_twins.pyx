# cython: auto_pickle=False, cdivision=True
"""The compiled twins of DEAP's operators."""

cimport cython
from cpython.buffer cimport PyBUF_RECORDS, PyBuffer_Release
from cpython.dict cimport PyDict_Next, PyDict_SetItem
from cpython.exc cimport PyErr_CheckSignals, PyErr_Clear
from cpython.list cimport PyList_Check, PyList_GET_ITEM, PyList_SetItem
from cpython.method cimport PyMethod_Check
# Cython's own `*` and `+` on objects can lose the sign of a zero.
from cpython.number cimport PyNumber_Add, PyNumber_InPlaceAdd, PyNumber_Multiply
from cpython.object cimport Py_SIZE, PyObject, PyObject_TypeCheck, PyTypeObject
from cpython.ref cimport Py_INCREF
from cpython.sequence cimport PySequence_Fast_ITEMS
from cpython.tuple cimport PyTuple_GET_ITEM, PyTuple_New, PyTuple_SET_ITEM
from libc.math cimport fabs, isnan
from libc.string cimport strcmp
from libcpp cimport bool as cpp_bool
from libcpp.vector cimport vector

from deap_enlu.fitness._plain cimport Weights, plain_weights

import array
import copy
import copyreg
import math
import random
import sys
import types
import weakref

import numpy as np
from deap import algorithms, tools

from deap_enlu.fitness import NeedsFallback
from deap_enlu.ranking import compiled
from deap_enlu.operators import bounds, kinds, originals
from deap_enlu.operators.originals import is_deaps


cdef extern from "Python.h":
    double float_value "PyFloat_AS_DOUBLE"(PyObject*)
    long long whole_value "PyLong_AsLongLongAndOverflow"(PyObject*, int* overflow)
    int get_buffer "PyObject_GetBuffer"(object, Py_buffer*, int flags)
    object instance_dict "PyObject_GenericGetDict"(object, void*)
    Py_ssize_t references "Py_REFCNT"(PyObject*)


cdef extern from "deap_enlu/_cpython/objects.hpp" namespace "enlu":
    unsigned int class_version(object)
    void assign_class_version(object)
    bint has_dict(object)
    object new_instance(object maker, object cls, object arguments)
    int copy_items(object empty, object source) except -1


cdef extern from "deap_enlu/operators/copies.hpp" namespace "enlu":
    cdef cppclass Copies:
        PyObject* root
        int depth
        PyObject** place_of(PyObject* original, cpp_bool* met_before) except +


cdef extern from "deap_enlu/_cpython/twister.hpp" namespace "enlu":
    cdef cppclass Twister:
        @staticmethod
        Twister* inside(object generator)
        double uniform()
        unsigned int below(unsigned int limit)

    cdef cppclass UndoableDraws:
        void begin(Twister*)
        double uniform()
        void undo()

    bint has_layout(object generator, object state)


cdef extern from "deap_enlu/operators/formulas.hpp" namespace "enlu":
    cdef cppclass Spread:
        void set_index(double eta)
        bint cross(double low, double high, double least, double most, double u, double* children)
        bint cross_one(double low, double high, double least, double most, double u, bint upper, double* child)
        bint mutate(double x, double least, double most, double u, double* mutant)

    void normal_pair(double u, double v, double* pair)
    double power_of(double base, double exponent)


cdef extern from "deap_enlu/operators/distances.hpp" namespace "enlu":
    cdef cppclass Distance:
        double value
        bint numpy

    int (*check_signals)() except -1
    vector[Distance] crowding_distances(const vector[double]& values, const vector[unsigned char]& bits, int numpy_bit, size_t m) except +
    vector[double] raw_fitnesses(const vector[double]& gains, size_t m) except +
    vector[double] densities(const vector[double]& values, size_t m, Twister&) except +
    vector[int] truncate_archive(const vector[double]& values, size_t m, vector[int] members, size_t count) except +


cdef object ENGINE = compiled
cdef dict ORIGINAL = originals.ORIGINAL
check_signals = PyErr_CheckSignals

include "kinds.pxi"
include "draws.pxi"
include "genes.pxi"
include "rounding.pxi"
include "real_valued.pxi"
include "any_valued.pxi"
include "permutations.pxi"
include "offspring.pxi"
include "objectives.pxi"
include "fitness.pxi"
include "tournament.pxi"
include "sorting.pxi"
include "halls.pxi"
include "clone.pxi"
