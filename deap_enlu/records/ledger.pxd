cdef bytes _as_bytes(record)
