@cython.final
cdef class Selector(Ranking):
    """One population through many selections: see `deap_enlu.ranking.interfaces.Selector`."""

    cdef Stamps stamps
    # While `in_sync`, all members but the `newcomers` still carry what was last written to them.
    cdef bint in_sync
    cdef vector[Id] newcomers
    cdef readonly size_t recognised
    cdef public object last_rule

    def __cinit__(self):
        self.reader.keeps_sources = True

    def load(self, list individuals, sort=None):
        """`sort` is for a selector that is new. It takes the place of the engine's own."""
        cdef vector[Id] members = self.population.ids()
        self.in_sync = not members.empty() and self.stamps.match(
            individuals, members, PARETO_RELATIONS, STANDARD_VALUES
        )
        cdef size_t i, known = members.size() if self.in_sync else 0
        cdef size_t count = len(individuals) - known
        self.reader.read(individuals[known:], None, known, not self.in_sync)
        cdef double* rows = self.reader.rows.data()
        if self.in_sync:
            self.newcomers.resize(count)
            self.population.add(rows, count, self.newcomers.data())
            self.recognised = known
        else:
            self.recognised = synchronise(self.population, self.reader.m, rows, count, self.newcomers)

        self.individuals = individuals
        self.positions.resize(self.population.id_limit())
        self.stamps.resize(self.population.id_limit())
        for i in range(known):
            self.positions[members[i]] = <Id>i
        for i in range(count):
            self.positions[self.newcomers[i]] = <Id>(known + i)
            self.stamps.record_read(
                self.newcomers[i], self.reader.sources[2 * i], self.reader.sources[2 * i + 1]
            )
        if sort is not None:  # its ids are then the positions
            self.population.adopt_fronts(self.reader.fronts_by(sort))
        self.reader.release()

    def unload(self):
        self.individuals = []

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

    def write_attributes(self):
        self.population.update_ranks_and_distances()
        if not self.in_sync:
            return self.write_all(self.population.ids())
        self.in_sync = False  # a user's function may run before the next call
        self.writer.write_changes(self.population, self.individuals, self.positions, self.stamps)
        self.write_all(self.newcomers)  # one may share its fitness with an earlier entry

    def choose_once(self, size_t count, bint by_costs):
        fitnesses = [individual.fitness for individual in self.individuals]
        cdef void** owners = <void**>PySequence_Fast_ITEMS(fitnesses)
        cdef vector[Id] chosen = choose_once(self.population, count, by_costs, owners, self.positions)
        self.write_all(self.population.ids())
        self.population.retain(chosen)
        return self.resolve(chosen)

    cdef write_all(self, const vector[Id]& members):
        # Each stamp has a distance object of its own, so of two entries with one fitness only one matches.
        cdef PendingWrite pending
        cdef size_t i
        for i in range(members.size()):
            if self.population.holds(members[i]):
                pending = self.population.pending_write(members[i])
                pending.new_rank = pending.new_distance = True
                self.writer.write(self.population, pending, self.individuals[self.place(members[i])].fitness, &self.stamps)
