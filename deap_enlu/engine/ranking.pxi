cdef object INFINITE = INFINITY  # one object serves all extremes


cdef inline int write_distance(fitness, double distance) except -1:
    fitness.crowding_dist = INFINITE if distance == INFINITY else <object>distance
    return 0


cdef class Ranking:
    """What a store and a selector share: see `deap_enlu.interfaces.Ranking`."""

    cdef Population population
    cdef Reader reader
    cdef list individuals
    cdef list fitnesses

    def __cinit__(self):
        self.reader = Reader()
        self.individuals = []
        self.fitnesses = []

    cdef Py_ssize_t place(self, Id member) noexcept:
        """Where a member stands in `individuals` and `fitnesses`."""
        return member

    cdef list resolve(self, const vector[Id]& members):
        cdef size_t i
        return [self.individuals[self.place(members[i])] for i in range(members.size())]

    cdef Id require(self, Id member) except -1:
        if not self.population.holds(member):
            raise ValueError(f"there is no member {member}")
        return member

    cdef int require_any(self) except -1:
        if self.population.size() == 0:
            raise IndexError("there are no members")
        return 0

    def __len__(self):
        return self.population.size()

    def members(self):
        return self.resolve(self.population.ids())

    def fronts(self):
        cdef vector[vector[Id]] fronts = self.population.fronts()
        return [self.resolve(fronts[rank]) for rank in range(fronts.size())]

    def most_crowded(self):
        self.require_any()
        return self.population.worst()

    def last_front(self):
        self.require_any()
        cdef vector[Id] front = self.population.last_front()
        cdef size_t i, j, m = self.population.objectives()
        if self.population.row(front[0])[0] > 0:
            return front, None
        costs = np.empty((front.size(), m))
        cdef double[:, ::1] view = costs
        for i in range(front.size()):
            self.require(front[i])
            for j in range(m):
                view[i, j] = self.population.row(front[i])[1 + j]
        return front, costs
