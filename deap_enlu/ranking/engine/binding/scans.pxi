# The scans of the hall of fame: see fallback/scans.py.


def relatives(const double[::1] rows not None, tuple point not None):
    cdef vector[double] x = point
    cdef size_t position, j, width = x.size()
    if not width or len(rows) % width:
        raise ValueError("the rows must be as wide as the point")
    cdef vector[size_t] beaten, equal
    cdef const double* row = &rows[0] if len(rows) else NULL
    cdef bint better, worse
    for position in range(len(rows) // width):
        better = worse = False
        for j in range(width):
            better |= row[j] < x[j]
            worse |= row[j] > x[j]
            if j % 8 == 7 and better and worse:
                break
        if not (better & worse):
            if better:
                return position, [], []
            if worse:
                beaten.push_back(position)
            else:
                equal.push_back(position)
        row += width
    return None, beaten, equal


def common_ends(list a not None, list b not None):
    cdef void** first = <void**>PySequence_Fast_ITEMS(a)
    cdef void** second = <void**>PySequence_Fast_ITEMS(b)
    cdef Py_ssize_t head = 0, tail = 0, size = min(len(a), len(b))
    while head + 64 <= size and memcmp(first + head, second + head, 64 * sizeof(void*)) == 0:
        head += 64
    while head < size and first[head] == second[head]:
        head += 1
    while head + tail < size and first[len(a) - 1 - tail] == second[len(b) - 1 - tail]:
        tail += 1
    return head, tail
