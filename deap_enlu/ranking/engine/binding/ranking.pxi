cdef list pick(list individuals, const vector[Id]& positions):
    cdef size_t i
    cdef list found = PyList_New(positions.size())
    for i in range(positions.size()):
        individual = individuals[positions[i]]
        Py_INCREF(individual)
        PyList_SET_ITEM(found, i, individual)
    return found


cdef class Ranking:
    """What a store and a selector share: see `deap_enlu.ranking.interfaces.Ranking`."""

    cdef Population population
    cdef Rows reader
    cdef PopulationWriter writer
    cdef list individuals
    cdef vector[Id] positions  # of the members in `individuals`; empty if those are their ids

    def __cinit__(self):
        self.reader = Rows()
        self.individuals = []

    cdef inline Py_ssize_t place(self, Id member) noexcept:
        return member if self.positions.empty() else self.positions[member]

    cdef list resolve(self, vector[Id] members):
        cdef size_t i
        for i in range(0 if self.positions.empty() else members.size()):
            members[i] = self.positions[members[i]]
        return pick(self.individuals, members)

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
        self.population.require_idle()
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
        return front, None if self.population.row(front[0])[0] > 0 else self.columns(front, 1, self.reader.m)

    @property
    def shape(self):
        return self.reader.shape

    def ids(self):
        return np.array(self.population.ids(), np.intp)

    def ranks(self):
        self.population.update_ranks_and_distances()
        cdef vector[Id] members = self.population.ids()
        return np.array([self.population.rank(member) for member in members], np.intp)

    def costs(self):
        costs = self.columns(self.population.ids(), 1, self.population.objectives())
        costs[self.violations() > 0] = np.nan
        return costs

    def violations(self):
        return self.columns(self.population.ids(), 0, 1)[:, 0]

    cdef object columns(self, const vector[Id]& members, size_t first, size_t count):
        """A part of each member's row, as an array."""
        cdef size_t i, j
        table = np.empty((members.size(), count))
        cdef double[:, ::1] view = table
        for i in range(members.size()):
            self.require(members[i])
            for j in range(count):
                view[i, j] = self.population.row(members[i])[first + j]
        return table
