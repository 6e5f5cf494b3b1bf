cdef object FLOAT32 = np.float32
cdef object FLOAT64 = np.float64
cdef tuple PARETO_RELATIONS = checked.PARETO_RELATIONS
cdef tuple STANDARD_VALUES = checked.STANDARD_VALUES


cdef inline bint as_double(object number, double* result) except -1:
    """Converts one of the usual immutable types, if a double holds the number exactly."""
    cdef int overflow
    cdef long long whole
    if type(number) is float or type(number) is FLOAT64:
        result[0] = PyFloat_AS_DOUBLE(number)
    elif type(number) is int:
        whole = PyLong_AsLongLongAndOverflow(number, &overflow)
        if overflow or not -(1LL << 53) <= whole <= 1LL << 53:
            return False
        result[0] = <double>whole
    elif type(number) is FLOAT32:
        result[0] = number
    else:
        return False
    return True


@cython.final
cdef class Reader:
    """Turns individuals into rows.

    It reads the usual kind of fitness itself, with the result that `fitness.read` would give, and
    leaves everything else, every error included, to that function.
    """

    cdef tuple shape
    cdef size_t m
    cdef vector[double] rows
    cdef list sources  # for each row its wvalues and weights, or None twice if they can change
    # What the last individual had, and was found in order. Good for one call only.
    cdef object kind
    cdef object weights
    cdef tuple frozen_weights
    cdef vector[double] divisors

    cdef list read(self, list individuals, list scores, Py_ssize_t first, bint any_shape):
        """Fills `rows` and `sources`, and returns the fitness objects.

        Takes the numbers from `scores`, if given. `first` is the position to report for the first
        individual, or -1 for none.
        """
        cdef Py_ssize_t i, count = len(individuals)
        cdef list fitnesses = [None] * count
        self.rows.resize(count * row_width(self.m))
        self.sources = [None] * (2 * count)
        try:
            for i in range(count):
                individual = individuals[i]
                fitness = getattr(individual, "fitness", None)
                if scores is not None:
                    self.take(scores[i], i, count)
                elif not self.read_usual(fitness, i):
                    shape = None if any_shape and i == 0 else self.shape
                    score = checked.read(individual, None if first < 0 else first + i, shape)
                    self.take(score, i, count)
                    if shape is None and not self.read_usual(fitness, i):  # to fill `sources`
                        self.take(score, i, count)
                fitnesses[i] = fitness
        finally:
            self.kind = self.weights = None
        return fitnesses

    cdef void release(self) noexcept:
        cdef vector[double] nothing
        self.sources = None
        if self.rows.capacity() > 1024:
            self.rows.swap(nothing)

    cdef int take(self, score, size_t position, size_t count) except -1:
        if not score.fits_engine:
            raise checked.NeedsTextbook
        if position == 0:
            self.shape, self.m = score.shape, sum(score.shape)
            self.weights = None
            self.rows.resize(count * row_width(self.m))
        cdef size_t j, width = row_width(self.m)
        numbers = (score.violation or 0.0, *score.costs, *score.values)
        for j in range(width):
            self.rows[position * width + j] = numbers[j] if j < <size_t>len(numbers) else 0.0
        return 0

    @cython.cdivision(True)
    @cython.boundscheck(False)
    @cython.wraparound(False)
    cdef bint read_usual(self, fitness, size_t position) except -1:
        if type(fitness) is not self.kind and not self.accept_kind(type(fitness)):
            return False
        weights = fitness.weights
        if (weights is None or weights is not self.weights) and not self.accept_weights(weights):
            return False
        wvalues = fitness.wvalues
        if type(wvalues) is not tuple or <size_t>len(<tuple>wvalues) != self.divisors.size():
            return False

        cdef double* cost = &self.rows[position * row_width(self.m)] + 1
        cdef double gain, value
        cdef size_t j
        self.rows[position * row_width(self.m)] = 0
        for j in range(self.divisors.size()):
            if self.divisors[j] == 0:
                continue
            if not as_double((<tuple>wvalues)[j], &gain):
                return False
            value = gain / self.divisors[j]
            if value != value:
                return False
            cost[0] = -gain
            cost[self.m] = value
            cost += 1
        self.sources[2 * position] = wvalues
        self.sources[2 * position + 1] = self.frozen_weights
        return True

    cdef bint accept_kind(self, kind) except -1:
        relation, values = getattr(kind, "dominates", self), getattr(kind, "values", self)
        if relation not in PARETO_RELATIONS or values not in STANDARD_VALUES:
            return False
        self.kind = kind
        return True

    cdef bint accept_weights(self, weights) except -1:
        cdef Py_ssize_t j
        self.weights = None
        if self.shape is None or not isinstance(weights, (tuple, list)):
            return False
        cdef tuple numbers = tuple(weights)
        if len(numbers) != len(self.shape):
            return False
        self.divisors.resize(len(numbers))
        for j in range(len(numbers)):
            if not as_double(numbers[j], &self.divisors[j]):
                return False
            if (self.divisors[j] != 0) != (self.shape[j] is True):
                return False
        self.weights, self.frozen_weights = weights, numbers
        return True
