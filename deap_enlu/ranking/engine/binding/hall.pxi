from cpython.object cimport PyObject
from libc.math cimport INFINITY


cdef extern from "deap_enlu/ranking/engine/core/hall.hpp" namespace "enlu":
    cdef cppclass Hall:
        vector[Id] order, beaten, equal
        size_t width()
        void reset(size_t width) except +
        Id add(const double* point) except +
        void remove(Id) except +
        Id find_dominator(const double* point)
        void find_inferiors(const double* point) except +
        vector[Id] positions(vector[Id]) except +


cdef extern from "deap_enlu/_cpython/dict_version.hpp" namespace "enlu":
    cdef cppclass IndividualVersion:
        void record(object individual, object fitness)
        bint matches(PyObject* individual, PyObject* fitness)


cdef enum:
    COMPARED_AT_ONCE = 256  # addresses


@cython.final
cdef class HallIndex:
    """The members of a hall of fame: see `deap_enlu.ranking.interfaces.HallIndex`.

    `costs_of(fitness)` may take the place of the usual reading. It returns a tuple of floats.
    """

    cdef Hall hall
    cdef Rows reader
    cdef object costs_of
    cdef vector[void*] listed  # the members' addresses, by position
    cdef list individuals, fitnesses, wvalues  # by id
    cdef vector[IndividualVersion] versions  # by id, and never shortened
    cdef Identities by_fitness
    cdef vector[double] point
    cdef bint whole  # false after an error, so that it starts over
    cdef bint changing

    def __cinit__(self, costs_of=None):
        self.reader, self.costs_of = Rows(), costs_of

    @property
    def shape(self):
        return self.reader.shape if self.listed.size() else None

    def holds_fitness(self, fitness):
        return self.whole and self.by_fitness.find(self.fitness_addresses(), <void*>fitness) != NONE

    cpdef sync(self, list items, bint reread):
        self.require(not self.changing)
        if not self.whole:
            self.clear()
        cdef void** given = <void**>PySequence_Fast_ITEMS(items)
        cdef size_t size = len(items), known = self.listed.size(), most = min(size, known)
        cdef size_t head = common_head(given, self.listed.data(), most)
        cdef size_t tail = common_tail(given + size, self.listed.data() + known, most - head)
        if head != size or size != known:
            self.splice(head, known - tail, items[head : size - tail])
        if reread:
            self.reread()

    def removed(self, size_t position):
        if self.whole and position < self.listed.size():
            self.splice(position, position + 1, [])

    def compare(self, individual, snapshot=None):
        self.read_point(individual, snapshot, -1)
        if self.is_dominated():
            return None
        self.find_inferiors()
        return self.hall.positions(self.hall.beaten), self.hall.positions(self.hall.equal)

    def dominates_all(self, list newcomers):
        cdef Py_ssize_t position
        for position in range(len(newcomers) if self.listed.size() else 0):
            self.read_point(newcomers[position], None, position)
            if not self.is_dominated():
                return False
        return self.listed.size() > 0

    def has_inferiors(self):
        """Whether the newcomer of the last `compare` dominates or equals any member."""
        self.find_inferiors()
        return not (self.hall.beaten.empty() and self.hall.equal.empty())

    cdef inline int require(self, bint holds) except -1:
        """Reading a fitness can run Python code, and let another thread in."""
        if not holds:
            raise RuntimeError("the hall of fame was changed during its own update")
        return 0

    cdef int check_point(self) except -1:
        self.require(self.whole)
        if self.listed.size() and self.point.size() != self.hall.width():
            raise NeedsFallback
        return 0

    cdef bint is_dominated(self) except -1:
        self.check_point()
        cdef Id member = self.hall.find_dominator(self.point.data())
        if member != NONE and not self.is_current(member):
            self.reread()
            self.check_point()
            member = self.hall.find_dominator(self.point.data())
        return member != NONE

    cdef int find_inferiors(self) except -1:
        self.check_point()
        self.hall.find_inferiors(self.point.data())
        if not (self.are_current(self.hall.beaten) and self.are_current(self.hall.equal)):
            self.reread()
            self.check_point()
            self.hall.find_inferiors(self.point.data())
        return 0

    cdef inline void** fitness_addresses(self) noexcept:
        return <void**>PySequence_Fast_ITEMS(self.fitnesses)

    cdef inline bint is_current(self, Id member) except -1:
        """Whether a member still has the very values that were read."""
        if self.versions[member].matches(PySequence_Fast_ITEMS(self.individuals)[member], PySequence_Fast_ITEMS(self.fitnesses)[member]):
            return True
        return self.holds_values(member)

    cdef bint holds_values(self, Id member) except -1:
        individual, fitness, wvalues = self.individuals[member], self.fitnesses[member], self.wvalues[member]
        if getattr(individual, "fitness", None) is not fitness or getattr(fitness, "wvalues", None) is not wvalues:
            return False
        self.versions[member].record(individual, fitness)
        return True

    cdef bint are_current(self, vector[Id] members) except -1:
        for member in members:
            if not self.is_current(member):
                return False
        return True

    cdef int reread(self) except -1:
        """Reads again each member that has been given other values, and leaves `point` as it is."""
        cdef vector[double] newcomer
        cdef size_t position = 0
        while self.whole and position < self.listed.size():
            if not self.is_current(self.hall.order[position]) and position < self.listed.size():
                newcomer = self.point
                self.splice(position, position + 1, [<object>self.listed[position]])
                self.point = newcomer
            position += 1
        return 0

    cdef int clear(self) except -1:
        cdef Identities none
        self.listed.clear()
        self.hall.reset(0)
        self.by_fitness = none
        self.individuals, self.fitnesses, self.wvalues = [], [], []
        self.whole = True
        return 0

    cdef int splice(self, size_t start, size_t end, list individuals) except -1:
        """Puts individuals in the place of the members from `start` to `end`."""
        self.require(self.whole)
        self.whole, self.changing = False, True
        try:
            self.replace(start, end, individuals)
        finally:
            self.changing = False
        self.whole = True
        return 0

    cdef int replace(self, size_t start, size_t end, list individuals) except -1:
        cdef size_t position, count = len(individuals)
        cdef Id member
        for position in range(start, end):
            member = self.hall.order[position]
            self.hall.remove(member)
            self.by_fitness.erase(self.fitness_addresses(), member)
            self.individuals[member] = self.fitnesses[member] = self.wvalues[member] = None
        if count < end - start or end - start == self.listed.size():
            self.hall.order.erase(self.hall.order.begin() + start, self.hall.order.begin() + end)
            self.listed.erase(self.listed.begin() + start, self.listed.begin() + end)
            end = start
        if count and self.listed.empty():  # its next members may have other objectives
            self.read_point(individuals[0], None, 0)
            self.hall.reset(self.point.size())
        self.hall.order.insert(self.hall.order.begin() + end, count - (end - start), NONE)
        self.listed.insert(self.listed.begin() + end, count - (end - start), <void*>NULL)
        for position in range(start, start + count):
            if position % 4096 == 4095:
                PyErr_CheckSignals()
            individual = individuals[position - start]
            self.read_point(individual, None, position)
            if self.point.size() != self.hall.width():
                raise NeedsFallback
            self.hall.order[position] = member = self.hall.add(self.point.data())
            self.listed[position] = <void*>individual
            self.bind(member, individual)
        return 0

    cdef int bind(self, Id member, individual) except -1:
        fitness = individual.fitness
        if member == len(self.individuals):
            self.individuals.append(None), self.fitnesses.append(None), self.wvalues.append(None)
        self.individuals[member], self.fitnesses[member], self.wvalues[member] = individual, fitness, fitness.wvalues
        self.versions.resize(max(self.versions.size(), <size_t>member + 1))
        self.versions[member].record(individual, fitness)
        self.by_fitness.reserve(self.fitness_addresses(), 1)
        self.by_fitness.insert(self.fitness_addresses(), member)
        return 0

    cdef int read_point(self, individual, snapshot, Py_ssize_t position) except -1:
        """Sets `point` to numbers that dominate another's exactly if this individual beats that one."""
        if self.costs_of is not None:
            self.point.assign(1, 0.0)
            for cost in <tuple>self.costs_of(getattr(individual, "fitness", None)):
                self.point.push_back(cost)
        else:
            self.reader.read([individual], None if snapshot is None else [snapshot], position, self.listed.empty())
            self.point.assign(self.reader.rows.data(), self.reader.rows.data() + 1 + self.reader.m)
            if self.point[0]:  # of the infeasible, only the violation counts
                self.point.resize(1)
                self.point.resize(1 + self.reader.m, INFINITY)
        return 0


cdef size_t common_head(void** a, void** b, size_t most) noexcept:
    """How many addresses two arrays begin with alike."""
    cdef size_t count = 0
    while count + COMPARED_AT_ONCE <= most and not memcmp(a + count, b + count, COMPARED_AT_ONCE * sizeof(void*)):
        count += COMPARED_AT_ONCE
    while count < most and a[count] == b[count]:
        count += 1
    return count


cdef size_t common_tail(void** a, void** b, size_t most) noexcept:
    """The same for the ends of two arrays, to which `a` and `b` point."""
    cdef size_t count = 0
    while count + COMPARED_AT_ONCE <= most and not memcmp(
        a - count - COMPARED_AT_ONCE, b - count - COMPARED_AT_ONCE, COMPARED_AT_ONCE * sizeof(void*)
    ):
        count += COMPARED_AT_ONCE
    while count < most and (a - count - 1)[0] == (b - count - 1)[0]:
        count += 1
    return count
