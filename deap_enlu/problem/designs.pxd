cdef _own(design)
