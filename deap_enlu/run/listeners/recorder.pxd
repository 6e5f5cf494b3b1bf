cdef list _plain(values)
