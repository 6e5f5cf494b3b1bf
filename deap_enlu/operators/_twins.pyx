# cython: auto_pickle=False, cdivision=True
"""The compiled twins of DEAP's operators."""

from cpython.buffer cimport PyBUF_RECORDS, PyBuffer_Release
from cpython.dict cimport PyDict_Next, PyDict_SetItem
from cpython.exc cimport PyErr_Clear
from cpython.list cimport PyList_Check, PyList_GET_ITEM, PyList_GetSlice, PyList_SetItem, PyList_SetSlice
from cpython.method cimport PyMethod_Check, PyMethod_GET_FUNCTION, PyMethod_GET_SELF
from cpython.object cimport Py_SIZE, PyObject, PyObject_TypeCheck, PyTypeObject
from cpython.ref cimport Py_INCREF
from cpython.sequence cimport PySequence_Fast_ITEMS
from cpython.tuple cimport PyTuple_GET_ITEM
from libc.math cimport fabs
from libc.string cimport strcmp
from libcpp.vector cimport vector

import array
import copy
import copyreg
import random
import types

import numpy as np
from deap import tools

from ..fitness.reading import PARETO_RELATIONS
from . import kinds


cdef extern from "Python.h":
    double float_value "PyFloat_AS_DOUBLE"(PyObject*)
    long long whole_value "PyLong_AsLongLongAndOverflow"(PyObject*, int* overflow)
    int get_buffer "PyObject_GetBuffer"(object, Py_buffer*, int flags)
    object instance_dict "PyObject_GenericGetDict"(object, void*)
    Py_ssize_t references "Py_REFCNT"(PyObject*)


cdef extern from "deap_enlu/_cpython/objects.hpp" namespace "enlu":
    unsigned int class_version(object)
    void assign_class_version(object, object name)
    bint has_dict(object)
    object new_instance(object maker, object cls, object arguments)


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


cdef extern from "formulas.hpp" namespace "enlu":
    cdef cppclass Spread:
        void set_index(double eta)
        bint cross(double low, double high, double least, double most, double u, double* children)
        bint cross_one(double low, double high, double least, double most, double u, bint upper, double* child)
        bint mutate(double x, double least, double most, double u, double* mutant)

    void normal_pair(double u, double v, double* pair)


include "kinds.pxi"
include "draws.pxi"
include "genes.pxi"
include "real_valued.pxi"
include "any_valued.pxi"
include "tournament.pxi"
include "clone.pxi"
