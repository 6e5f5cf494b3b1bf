cdef bint _are_floats(items) except -1
