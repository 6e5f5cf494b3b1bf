cdef int gather_fitnesses(list individuals, list fitnesses, Py_ssize_t start) except -1:
    """Fills in the next PRELOADED fitnesses, and loads their numbers into the cache."""
    cdef Py_ssize_t i
    cdef bint preloads = <size_t>len(fitnesses) > STAYS_IN_CACHE
    if preloads:
        preload_range(individuals, start)
    for i in range(start, min(start + <Py_ssize_t>PRELOADED, len(fitnesses))):
        fitnesses[i] = getattr(individuals[i], "fitness", None)
    if preloads:
        preload_range(fitnesses, start)
    return 0


@cython.final
cdef class Rows:
    """The fitnesses of some individuals, as rows for the core."""

    cdef tuple shape
    cdef size_t m
    cdef vector[double] rows
    cdef bint keeps_sources
    cdef list sources  # for each row its wvalues and weights, or None twice if they can change

    cdef list read(self, list individuals, list snapshots, Py_ssize_t first, bint any_shape):
        """Fills `rows` and `sources`, and returns the fitness objects.

        Takes the numbers from `snapshots`, if given. `first` is the position that an error gives
        for the first individual, or -1 to give none.
        """
        cdef Py_ssize_t i, count = len(individuals)
        cdef list fitnesses = [None] * count
        cdef Weights weights
        self.rows.resize(count * row_width(self.m))
        self.sources = [None] * (2 * count) if self.keeps_sources else None
        for i in range(count):
            if i % PRELOADED == 0:
                gather_fitnesses(individuals, fitnesses, i)
            fitness = fitnesses[i]
            weights = plain_weights(fitness) if snapshots is None else None
            if weights is not None and (any_shape and i == 0 or self.has_shape(weights)):
                wvalues = fitness.wvalues
                if read_row(weights, wvalues, self.row(i, count, weights.shape, weights.m)):
                    if self.keeps_sources:
                        self.sources[2 * i], self.sources[2 * i + 1] = wvalues, weights.numbers
                    continue
            shape = None if any_shape and i == 0 else self.shape
            self.take(snapshots[i] if snapshots else read(individuals[i], None if first < 0 else first + i, shape), i, count)
        return fitnesses

    cdef vector[vector[Id]] fronts_by(self, sort) except *:
        """The fronts of the feasible rows, as a function of their costs gives them."""
        cdef vector[Id] feasible
        cdef vector[vector[Id]] fronts
        cdef size_t i, j, width = row_width(self.m)
        for i in range(self.rows.size() // width):
            if self.rows[i * width] == 0:
                feasible.push_back(i)
        if feasible.empty():
            return fronts
        table = np.empty((feasible.size(), self.m))
        cdef double[:, ::1] costs = table
        for i in range(feasible.size()):
            for j in range(self.m):
                costs[i, j] = self.rows[feasible[i] * width + 1 + j]
        fronts = sort(table)
        for i in range(fronts.size()):
            for j in range(fronts[i].size()):
                fronts[i][j] = feasible[fronts[i][j]]
        return fronts

    cdef inline bint has_shape(self, Weights weights) except -1:
        if weights.shape is not self.shape and weights.shape == self.shape:
            self.shape = weights.shape  # so that the next test is quick
        return weights.shape is self.shape

    cdef void release(self) noexcept:
        cdef vector[double] nothing
        self.sources = None
        if self.rows.capacity() > 1024:
            self.rows.swap(nothing)

    cdef inline double* row(self, size_t position, size_t count, tuple shape, size_t m) except NULL:
        if position == 0:
            self.shape, self.m = shape, m
            self.rows.resize(count * row_width(m))
        return &self.rows[position * row_width(m)]

    cdef int take(self, snapshot, size_t position, size_t count) except -1:
        if not snapshot.fits_engine:
            raise NeedsFallback
        cdef double* row = self.row(position, count, snapshot.shape, sum(snapshot.shape))
        cdef size_t j
        numbers = (snapshot.violation or 0.0, *snapshot.costs, *snapshot.values)
        for j in range(row_width(self.m)):
            row[j] = numbers[j] if j < <size_t>len(numbers) else 0.0
        return 0
