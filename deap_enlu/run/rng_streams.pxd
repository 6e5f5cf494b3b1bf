cdef class RandomStreams:
    cdef object _watch, _mark, _moved, _numpy
    cdef list _shared
    cdef dict _inactive
    cdef bint _evaluating

    cpdef to_evaluation(self)
    cpdef to_breeding(self)
