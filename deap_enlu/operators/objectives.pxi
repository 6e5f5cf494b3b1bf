# Reading objectives as doubles, where comparing the doubles gives what comparing the objects would.

cdef object FLOAT32 = np.float32, INT64 = np.int64


cdef enum:  # what is special about a number, as bits
    NUMPY = 1  # arithmetic on it gives a NumPy number
    SINGLE = 2  # a float32
    ROUNDS = 4  # a Python number that NumPy would round in order to compare it with a float32
    NOT_A_NUMBER = 8
    EXTREME = 16  # infinite, or so large or small that arithmetic may overflow or underflow
    UNREADABLE = 32  # of another type, or an integer that no double holds


cdef inline int read_objective(PyObject* number, double* value) except -1:
    """Returns the number's bits."""
    cdef PyObject* cls = <PyObject*>number.ob_type
    cdef int bits = 0, overflow
    if cls == <PyObject*>float or cls == <PyObject*>FLOAT64:
        value[0] = float_value(number)
        bits = 0 if cls == <PyObject*>float else NUMPY
    elif cls == <PyObject*>int or cls == <PyObject*>INT64:
        value[0] = <double>whole_value(number, &overflow)
        if overflow or fabs(value[0]) >= 9007199254740992.0:
            return UNREADABLE
        bits = 0 if cls == <PyObject*>int else NUMPY
    elif cls == <PyObject*>FLOAT32:
        value[0] = <object>number
        bits = NUMPY | SINGLE
    else:
        return UNREADABLE
    if not bits and <float>value[0] != value[0]:
        bits = ROUNDS
    return bits | size_bits(value[0])


cdef inline bint is_float(PyObject* number) noexcept:
    return <PyObject*>number.ob_type == <PyObject*>float


cdef inline int size_bits(double value) noexcept:
    if value == 0 or 1e-100 < fabs(value) < 1e100:
        return 0
    return EXTREME if value == value else NOT_A_NUMBER


@cython.final
cdef class Objectives:
    """The `wvalues` of several fitnesses, row after row."""

    cdef vector[double] numbers
    cdef vector[unsigned char] bits  # of each number
    cdef vector[int] column_bits  # of all numbers that each objective has had
    cdef int all_bits
    cdef size_t m

    cdef bint append(self, object fitness) except -1:
        """Adds a row. If it returns False, the table is of no further use."""
        wvalues = getattr(fitness, "wvalues", None)
        if type(wvalues) is not tuple or not Py_SIZE(wvalues):
            return False
        if not self.m:
            self.m = Py_SIZE(wvalues)
            self.column_bits.resize(self.m)
        if <size_t>Py_SIZE(wvalues) != self.m:
            return False
        cdef double value = 0
        cdef int bits
        cdef size_t j
        for j in range(self.m):
            bits = read_objective(PyTuple_GET_ITEM(wvalues, j), &value)
            self.column_bits[j] |= bits
            if bits & UNREADABLE or self.column_bits[j] & (SINGLE | ROUNDS) == SINGLE | ROUNDS:
                return False
            self.all_bits |= bits
            self.numbers.push_back(value)
            self.bits.push_back(bits)
        return True

    cdef bint append_values(self, object fitness) except -1:
        """As `append`, for `fitness.values`. DEAP would calculate with float32 in that precision."""
        if not (traits_of(fitness).has_plain_values and self.append(fitness)):
            return False
        weights = fitness.weights
        if type(weights) not in (tuple, list) or <size_t>Py_SIZE(weights) != self.m:
            return False
        cdef double weight = 0
        cdef size_t j, place = self.numbers.size() - self.m
        cdef int bits
        for j in range(self.m):
            bits = read_objective(PySequence_Fast_ITEMS(weights)[j], &weight)
            if (bits | self.all_bits) & (UNREADABLE | SINGLE) or weight == 0:
                return False
            self.numbers[place + j] /= weight
            self.bits[place + j] |= bits & NUMPY
            self.all_bits |= bits & NUMPY | size_bits(self.numbers[place + j])
        return True

    cdef bint numpy_may_raise(self) except -1:
        """Whether `np.seterr` asks for more than a warning, on numbers that may cause one."""
        if not (self.all_bits & NUMPY and self.all_bits & (EXTREME | NOT_A_NUMBER)):
            return False
        return not {"warn", "ignore"}.issuperset(np.geterr().values())


cdef inline bint is_plain_sequence(object individuals) except -1:
    cls = type(individuals)
    return cls is list or cls is tuple or (PyList_Check(individuals) and traits_of(individuals).indexes_plainly)


cdef inline object fitness_of(object individual):
    return getattr(individual, "fitness", None)


cdef inline bint has_deaps_dominates(object fitness) except -1:
    return traits_of(fitness).dominates_plainly and "dominates" not in <dict>instance_dict(fitness, NULL)


cdef inline Py_ssize_t read_count(object k) except -2:
    """A whole number from 0 to 2^31 - 1, or else -1."""
    cdef int overflow
    if type(k) is not int and type(k) is not INT64:
        return -1
    cdef long long count = whole_value(<PyObject*>k, &overflow)
    return count if not overflow and 0 <= count < 1LL << 31 else -1
