@cython.final
cdef class Selector(Ranking):
    """One population through many selections: see `deap_enlu.interfaces.Selector`."""

    cdef vector[Id] positions
    cdef readonly size_t recognised

    cdef Py_ssize_t place(self, Id member) noexcept:
        return self.positions[member]

    def load(self, list individuals):
        self.fitnesses = self.reader.read(individuals, None, True, True)
        self.individuals = individuals
        self.recognised = synchronise(
            self.population, self.reader.m, self.reader.rows.data(), len(individuals), self.positions
        )
        self.reader.release_rows()

    def unload(self):
        self.individuals = []
        self.fitnesses = []

    def find(self, individual):
        cdef vector[Id] members = self.population.ids()
        cdef size_t i
        for i in reversed(range(members.size())):
            if self.individuals[self.place(members[i])] is individual:
                return members[i]
        return NONE

    def remove(self, Id member):
        self.population.remove(self.require(member))

    def truncate(self, size_t count):
        self.population.truncate(count)

    def publish(self):
        self.population.settle()
        self.write(self.population.ids())

    def peeled_fronts(self, size_t count):
        self.population.keep_fronts_for(count)
        cdef vector[vector[Id]] fronts = self.population.peeled_fronts()
        return [self.resolve(fronts[rank]) for rank in range(fronts.size())]

    def choose_once(self, size_t count):
        cdef void** owners = <void**>PySequence_Fast_ITEMS(self.fitnesses)
        cdef vector[Id] chosen = choose_once(self.population, count, owners, self.positions)
        self.write(self.population.ids())
        self.population.retain(chosen)
        return self.resolve(chosen)

    cdef int write(self, const vector[Id]& members) except -1:
        """Writes all the members' attributes, since anybody may have overwritten them."""
        cdef size_t i
        for i in range(members.size()):
            fitness = self.fitnesses[self.positions[members[i]]]
            fitness.rank = self.population.rank(members[i])
            write_distance(fitness, self.population.distance(members[i]))
        return 0
