cdef enum:
    WIDEST_ON_STACK = 65

cdef extern from "deap_enlu/_cpython/twister.hpp" namespace "enlu":
    cdef cppclass Twister:
        @staticmethod
        Twister* inside(object)
        double uniform()

    bint has_layout(object, object)

cdef object GENERATOR = random._inst  # the one behind the functions of `random`
cdef object UNIFORM = None
if random.random == GENERATOR.random and has_layout(GENERATOR, GENERATOR.getstate()[1]):
    UNIFORM = random.random


cdef inline double uniform(object draw) except? -1:
    """Calls `draw`, or does what it would if it is the usual `random.random`."""
    return Twister.inside(GENERATOR).uniform() if draw is UNIFORM else draw()


@cython.final
cdef class Store(Ranking):
    """The members of an archive: see `deap_enlu.ranking.interfaces.Store`."""

    cdef Identities identities
    cdef list fitnesses
    cdef Identities by_fitness  # kept only once another archive has asked
    cdef bint indexes_fitnesses

    def __cinit__(self):
        self.fitnesses = []

    cdef inline void** addresses(self) noexcept:
        return <void**>PySequence_Fast_ITEMS(self.individuals)

    cdef inline void** fitness_addresses(self) noexcept:
        return <void**>PySequence_Fast_ITEMS(self.fitnesses)

    cpdef Id find(self, individual) noexcept:
        return self.identities.find(self.addresses(), <void*>individual)

    def first_repeat(self, list individuals):
        cdef Identities seen
        cdef void** listed = <void**>PySequence_Fast_ITEMS(individuals)
        cdef Id i
        seen.reserve(listed, len(individuals))
        for i in range(len(individuals)):
            if seen.find(listed, listed[i]) != NONE or self.find(<object>listed[i]) != NONE:
                return i
            seen.insert(listed, i)
        return NONE

    def at(self, size_t index):
        self.population.require_idle()
        return self.individuals[self.member_at(index)]

    cpdef list tournaments(self, size_t count, bint reread):
        cdef size_t size = self.population.size()
        cdef size_t i, first, second
        draw, winners = random.random, []
        for i in range(count if size else 0):
            if i % 4096 == 4095:
                PyErr_CheckSignals()
            first = <size_t>(uniform(draw) * size)
            second = (first + 1 + <size_t>(uniform(draw) * (size - 1))) % size
            winners.append(self.winner(self.member_at(first), self.member_at(second), reread))
        return winners

    def rank(self, Id member):
        self.population.update_ranks_and_distances()
        return self.population.rank(self.require(member))

    def snapshots(self):
        self.population.require_idle()
        cdef vector[Id] members = self.population.ids()
        return [self.snapshot(members[i]) for i in range(members.size())]

    def extend(self, list individuals, list snapshots=None):
        cdef vector[Id] added
        self.insert_all(individuals, snapshots, added, len(individuals) != 1)
        try:
            self.write_attributes()
        except BaseException:
            self.undo(added)
            raise

    def admit(self, individual):
        if self.find(individual) != NONE:
            return NONE
        cdef Id member = self.insert_one(individual)
        self.write(member)  # fails now if the fitness takes no attributes
        return member

    def undo_admit(self, Id member):
        self.undo(vector[Id](1, self.require(member)))

    def remove(self, Id member):
        self.write(self.require(member))  # it keeps its last rank and distance
        self.population.remove(member)
        individual = self.unbind(member)
        self.write_attributes()
        return individual

    def refresh(self, Id member):
        before, fitness = self.snapshot(member), self.fitnesses[member]
        [now] = self.reader.read([self.individuals[member]], None, -1, False)
        try:
            self.replace(member, now)
        except BaseException:
            self.reader.read([None], [before], -1, False)
            self.replace(member, fitness)
            raise

    cdef int replace(self, Id member, fitness) except -1:
        """Gives a member the row that was just read."""
        self.population.replace(self.require(member), self.reader.rows.data())
        self.set_fitness(member, fitness)
        self.reader.release()
        self.write_attributes()
        return 0

    cpdef write_attributes(self):
        self.population.update_ranks_and_distances()
        self.writer.write_changes(self.population, self.fitnesses)

    def holds_fitness(self, fitness):
        return self.find_fitness(fitness) != NONE

    def rewrite(self, fitness):
        cdef Id member = self.find_fitness(fitness)
        if member != NONE:
            self.population.forget_written(member)
        return member != NONE

    cdef Id find_fitness(self, fitness) except -2:
        cdef vector[Id] members
        if not self.indexes_fitnesses:
            members = self.population.ids()
            self.by_fitness.reserve(self.fitness_addresses(), len(self.fitnesses))
            self.indexes_fitnesses = True
            for member in members:
                if self.fitnesses[member] is not None:  # a signal handler may find some not yet bound
                    self.by_fitness.insert(self.fitness_addresses(), member)
        return self.by_fitness.find(self.fitness_addresses(), <void*>fitness)

    cdef inline int write(self, Id member) except -1:
        """Writes one member's attributes, and leaves the others' outdated if it can."""
        return self.writer.write(self.population, self.population.pending_write_now(member), self.fitnesses[member], NULL)

    cdef int insert_all(self, list individuals, list snapshots, vector[Id]& added, bint numbered) except -1:
        """Adds all the individuals, or none, and stores their ids in `added`. Writes no attribute."""
        cdef size_t i, count = len(individuals)
        cdef bint empty = self.population.size() == 0
        fitnesses = self.reader.read(individuals, snapshots, 0 if numbered else -1, empty)
        if empty:
            self.population.reset(self.reader.m)
        # Everything that can fail comes before the members are added.
        added.resize(count)
        self.make_room(count)
        self.population.add(self.reader.rows.data(), count, added.data())
        self.reader.release()
        for i in range(count):
            self.bind(added[i], individuals[i], fitnesses[i])
        return 0

    cdef Id insert_one(self, individual) except -1:
        """The same for one individual, which in the usual case needs no lists."""
        cdef double[WIDEST_ON_STACK] row
        cdef vector[Id] added
        cdef Id member
        fitness = getattr(individual, "fitness", None)
        if self.population.size() == 0 or not self.read_plain(fitness, row):
            self.insert_all([individual], None, added, False)
            return added[0]
        self.make_room(1)
        self.population.add(row, 1, &member)
        self.bind(member, individual, fitness)
        return member

    cdef bint read_plain(self, fitness, double* row) except -1:
        """Fills `row`, unless the fitness is unusual, has another shape or is too wide for the stack."""
        cdef Weights weights = plain_weights(fitness)
        if weights is None or row_width(weights.m) > WIDEST_ON_STACK or not self.reader.has_shape(weights):
            return False
        return read_row(weights, fitness.wvalues, row)

    cdef int bind(self, Id member, individual, fitness) except -1:
        self.individuals[member] = individual
        self.identities.insert(self.addresses(), member)
        return self.set_fitness(member, fitness)

    cdef inline int set_fitness(self, Id member, fitness) except -1:
        old = self.fitnesses[member]  # freeing it may run Python code, so that comes last
        if self.indexes_fitnesses and old is not None:
            self.by_fitness.erase(self.fitness_addresses(), member)
        self.fitnesses[member] = fitness
        if self.indexes_fitnesses and fitness is not None:
            self.by_fitness.insert(self.fitness_addresses(), member)
        return 0

    cdef int make_room(self, size_t count) except -1:
        cdef Py_ssize_t limit = self.population.size() + count
        if len(self.fitnesses) < limit:
            self.individuals.extend([None] * (limit - len(self.individuals)))
            self.fitnesses.extend([None] * (limit - len(self.fitnesses)))
        self.identities.reserve(self.addresses(), count)
        if self.indexes_fitnesses:
            self.by_fitness.reserve(self.fitness_addresses(), count)
        return 0

    cdef object unbind(self, Id member):
        individual = self.individuals[member]
        self.identities.erase(self.addresses(), member)
        self.individuals[member] = None
        self.set_fitness(member, None)
        return individual

    cdef int undo(self, const vector[Id]& added) except -1:
        cdef size_t i
        for i in range(added.size()):
            self.population.remove_unsorted(added[i])
            self.unbind(added[i])
        self.write_attributes()
        return 0

    cdef object winner(self, Id a, Id b, bint reread):
        if self.better(a, b) != a:
            a, b = b, a
        ahead, behind = self.individuals[a], self.individuals[b]
        if not reread or (self.is_unchanged(a) and self.is_unchanged(b)):
            return ahead
        return behind if beats(read(behind), read(ahead)) else ahead

    cdef bint is_unchanged(self, Id member) except -1:
        """Whether a member certainly has the values that were read."""
        cdef double[WIDEST_ON_STACK] row
        if not self.read_plain(getattr(self.individuals[member], "fitness", None), row):
            return False
        return memcmp(row, self.population.row(member), (1 + self.reader.m) * sizeof(double)) == 0

    cdef Id better(self, Id a, Id b) except -1:
        self.population.update_ranks_and_distances()
        if self.population.rank(a) != self.population.rank(b):
            return b if self.population.rank(b) < self.population.rank(a) else a
        return b if self.population.distance(b) > self.population.distance(a) else a

    cdef Id member_at(self, size_t index) except -1:
        if index >= self.population.size():
            raise IndexError("archive index out of range")
        return self.population.at(index)

    cdef object snapshot(self, Id member):
        cdef vector[double] row  # a copy, since making objects can run Python code
        cdef const double* start = self.population.row(self.require(member))
        row.assign(start, start + row_width(self.reader.m))
        return snapshot_of(row.data(), self.reader.m, self.reader.shape, self.fitnesses[member])
