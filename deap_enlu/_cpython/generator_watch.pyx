"""`rng_streams.PlainWatch`, reading the two generators where they lie in memory."""

cimport cython
from cpython.object cimport PyObject
from libc.stdint cimport uint32_t, uintptr_t
from libc.string cimport memcmp, memcpy

import random

import numpy as np

cdef enum:
    WORDS = 624
    KEY_BYTES = 4 * WORDS
    TELLING_BYTES = 16  # any twist or seed changes the start of a key


@cython.final
cdef class Watch:
    def __init__(self):
        python, numpy = random.getstate.__self__, np.random.get_bit_generator()
        words = python.getstate()[1]
        if not isinstance(numpy, np.random.MT19937):
            raise LookupError("NumPy's global generator is no Mersenne Twister")
        if not has_layout(<PyObject*>python, <PyObject*>words):
            raise LookupError("the state of random is not where it was expected")
        self.python, self.numpy = python, numpy
        cdef Twister* twister = Twister.inside(<PyObject*>python)
        self.keys[0], self.positions[0] = &twister.words[0], &twister.index
        self.keys[1] = <const uint32_t*><uintptr_t>numpy.ctypes.state_address
        self.positions[1] = <const int*>(self.keys[1] + WORDS)
        self.mark()
        state = numpy.state["state"]
        if self.marked(1) != (state["key"].tobytes(), state["pos"]):
            raise LookupError("the state of NumPy's generator is not where it was expected")

    cpdef mark(self):
        cdef int which
        self.gauss = self.python.gauss_next
        for which in range(2):
            if not self.has_marked_key(which):
                memcpy(self.marks[which].words, self.keys[which], KEY_BYTES)
            self.marks[which].index = self.positions[which][0]

    def marked(self, bint which):
        return (<char*>self.marks[which].words)[:KEY_BYTES], self.marks[which].index

    def lend(self, generator, function, argument):
        cdef Twister* shared = Twister.inside(<PyObject*>self.python)
        cdef Twister* own = Twister.inside(<PyObject*>generator)
        cdef Twister aside = shared[0]
        shared[0] = own[0]
        try:
            return function(argument)
        finally:
            own[0] = shared[0]
            shared[0] = aside

    cpdef bint moved(self) noexcept:
        cdef int which
        for which in range(2):
            if not self.has_marked_key(which) or self.positions[which][0] < self.marks[which].index:
                return True
        return False

    def follows(self, bint which, long farthest):
        if self.has_marked_key(which):
            return self.positions[which][0] >= self.marks[which].index
        cdef Twister ahead = self.marks[which]
        cdef long _
        for _ in range(farthest):
            ahead.refill()
            if memcmp(ahead.words, self.keys[which], TELLING_BYTES) == 0:
                return True
        return False

    cdef bint has_marked_key(self, int which) noexcept:
        return memcmp(self.marks[which].words, self.keys[which], TELLING_BYTES) == 0
