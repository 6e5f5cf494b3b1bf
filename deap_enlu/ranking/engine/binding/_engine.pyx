# cython: auto_pickle=False, binding=False, always_allow_keywords=False
"""The engine's Python classes.

Reading or writing an attribute can run any Python code, and let another thread in. So that happens
only between calls to the C++ engine, never during one. Only signal handlers run during a long one.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.list cimport PyList_New, PyList_SET_ITEM
from cpython.ref cimport Py_INCREF
from cpython.sequence cimport PySequence_Fast_ITEMS
from libc.math cimport fabs
from libc.stdint cimport int32_t
from libc.string cimport memcmp
from libcpp.vector cimport vector

from deap_enlu.fitness._plain cimport Weights, plain_weights, read_row, snapshot_of

import random

import numpy as np

from deap_enlu.fitness import NeedsFallback, beats, read
from deap_enlu.fitness.reading import PARETO_RELATIONS, STANDARD_VALUES


cdef extern from "deap_enlu/ranking/engine/core/selection.hpp" namespace "enlu":
    ctypedef int32_t Id
    const Id NONE
    size_t row_width(size_t m)

    cdef struct Kernel:
        const char* name

    int (*check_signals)() except -1
    Kernel kernel
    vector[Kernel] usable_kernels() except +

    cdef struct PendingWrite:
        Id id
        int32_t rank
        double distance
        bint new_rank
        bint new_distance

    cdef cppclass Population:
        size_t size()
        size_t objectives()
        size_t id_limit()
        bint holds(Id)
        const double* row(Id)
        Id at(size_t)
        vector[Id] ids() except +
        void require_idle() except +
        void reset(size_t m) except +
        void add(const double* rows, size_t count, Id* added) except +
        void adopt_fronts(const vector[vector[Id]]&) except +
        void remove(Id) except +
        void remove_unsorted(Id)
        void replace(Id, const double* row) except +
        void retain(const vector[Id]&) except +
        void keep_fronts_for(size_t) except +
        void truncate(size_t) except +
        void update_ranks_and_distances() except +
        int32_t rank(Id)
        double distance(Id)
        Id worst() except +
        PendingWrite pending_write(Id)
        PendingWrite pending_write_now(Id) except +
        void forget_written(Id) except +
        vector[vector[Id]] fronts() except +
        vector[Id] last_front() except +

    cdef cppclass Identities:
        void reserve(void** objects, size_t more) except +
        void insert(void** objects, Id)
        void erase(void** objects, Id)
        Id find(void** objects, void* object)

    size_t synchronise(Population&, size_t m, double* rows, size_t count, vector[Id]& ids) except +
    vector[Id] choose_once(Population&, size_t count, bint by_costs, void** owners, vector[Id]& positions) except +


cdef extern from "deap_enlu/_cpython/preload.hpp" namespace "enlu":
    const size_t PRELOADED, STAYS_IN_CACHE
    void preload(object items, const Id* positions, size_t count)
    void preload_range(object items, size_t start)


cdef extern from "deap_enlu/_cpython/writing.hpp" namespace "enlu":
    cdef cppclass Stamps:
        void resize(size_t) except +
        void record_read(Id, object wvalues, object weights)
        bint match(object individuals, const vector[Id]&, object relations, object properties)

    cdef cppclass PopulationWriter:
        int write(Population&, const PendingWrite&, object fitness, Stamps*) except +*
        int write_changes(Population&, object fitnesses) except +*
        int write_changes(Population&, object individuals, const vector[Id]& positions, Stamps&) except +*


def kernels():
    return [candidate.name.decode() for candidate in usable_kernels()]


def active_kernel():
    return kernel.name.decode()


def use_kernel(name):
    global kernel
    kernel = usable_kernels()[kernels().index(name)]


use_kernel(kernels()[0])
check_signals = PyErr_CheckSignals

include "rows.pxi"
include "ranking.pxi"
include "store.pxi"
include "selector.pxi"
include "hall.pxi"
include "batch.pxi"
include "rule.pxi"
include "directions.pxi"
include "auto.pxi"
