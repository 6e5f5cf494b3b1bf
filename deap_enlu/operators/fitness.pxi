# The methods of `Fitness` that scripts call most.

cdef object ALL_OBJECTIVES = (getattr(ORIGINAL["Fitness.dominates"], "__defaults__", None) or (None,))[0]


def Fitness_getValues(self):
    wvalues, weights = self.wvalues, self.weights
    if not have_same_length(wvalues, weights):
        return ORIGINAL["Fitness.getValues"](self)
    cdef Py_ssize_t j
    cdef tuple values = PyTuple_New(Py_SIZE(weights))
    for j in range(Py_SIZE(weights)):
        value = <object>PySequence_Fast_ITEMS(wvalues)[j] / <object>PySequence_Fast_ITEMS(weights)[j]
        Py_INCREF(value)
        PyTuple_SET_ITEM(values, j, value)
    return values


def Fitness_setValues(self, values):
    if WATCHED:
        note_new_values(self)
    weights = self.weights
    if not have_same_length(values, weights):
        return ORIGINAL["Fitness.setValues"](self, values)
    cdef Py_ssize_t j
    cdef tuple wvalues = PyTuple_New(Py_SIZE(weights))
    for j in range(Py_SIZE(weights)):
        product = PyNumber_Multiply(<object>PySequence_Fast_ITEMS(values)[j], <object>PySequence_Fast_ITEMS(weights)[j])
        Py_INCREF(product)
        PyTuple_SET_ITEM(wvalues, j, product)
    self.wvalues = wvalues


cdef inline bint have_same_length(object numbers, object weights) noexcept:
    """Whether both are lists or tuples of floats and ints, whose arithmetic runs no Python code."""
    return holds_numbers(numbers) and holds_numbers(weights) and Py_SIZE(numbers) == Py_SIZE(weights)


cdef inline bint holds_numbers(object sequence) noexcept:
    if type(sequence) is not tuple and type(sequence) is not list:
        return False
    cdef Py_ssize_t j
    cdef PyObject* cls
    for j in range(Py_SIZE(sequence)):
        cls = <PyObject*>PySequence_Fast_ITEMS(sequence)[j].ob_type
        if cls != <PyObject*>float and cls != <PyObject*>int and cls != <PyObject*>FLOAT64 and cls != <PyObject*>INT64:
            return False
    return True


def Fitness_dominates(self, other, obj):
    cdef int order = compare_wvalues(self.wvalues, other.wvalues) if obj is ALL_OBJECTIVES else UNKNOWN
    return ORIGINAL["Fitness.dominates"](self, other, obj) if order == UNKNOWN else order > 0


cdef enum:
    UNKNOWN = 2


cdef int compare_wvalues(object ours, object theirs) except -2:
    """1 if the first dominates, -1 if the second does, and 0; or `UNKNOWN` for unusual numbers."""
    if type(ours) is not tuple or type(theirs) is not tuple or Py_SIZE(ours) != Py_SIZE(theirs):
        return UNKNOWN
    cdef PyObject* a
    cdef PyObject* b
    cdef double x = 0, y = 0
    cdef bint better = False, worse = False
    cdef int bits
    cdef Py_ssize_t j
    for j in range(Py_SIZE(ours)):
        a, b = PyTuple_GET_ITEM(ours, j), PyTuple_GET_ITEM(theirs, j)
        if is_float(a) and is_float(b):
            x, y = float_value(a), float_value(b)
        else:
            bits = read_objective(a, &x) | read_objective(b, &y)
            if bits & UNREADABLE or bits & (SINGLE | ROUNDS) == SINGLE | ROUNDS:
                return UNKNOWN
        better |= x > y
        worse |= x < y
    return <int>better - <int>worse


cdef inline bint compare_plainly(object a, object b) except -1:
    """Whether comparing two fitnesses means comparing their `wvalues`."""
    return type(a) is type(b) and traits_of(a).compares_plainly


cdef inline bint is_greater(object a, object b) except -1:
    """`a > b`, which DEAP defines as "not less or equal". The two differ on NaN."""
    if compare_plainly(a, b):
        return not a.wvalues <= b.wvalues
    return a > b
