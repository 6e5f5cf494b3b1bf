cdef extern from "deap_enlu/ranking/engine/core/rule.hpp" namespace "enlu":
    cdef cppclass CoreRule "enlu::Rule":
        Id worst(Population&) except +
        void invalidate(Population&) except +
        void added(Population&, Id) except +
        void removed(Population&, Id) except +
        void truncate(Population&, size_t count) except +
        void forget() except +
        void save() except +
        void roll_back()

    cdef cppclass CoreCrowdingRule "enlu::CrowdingRule"(CoreRule):
        pass


cdef class Rule:
    """A C++ rule with the methods of `deap_enlu.rules.base.Rule`. A subclass sets `core`."""

    cdef CoreRule* core
    cdef size_t known  # the number of members that the core knows, or 0 if it must read them again

    cdef int synchronise(self, Ranking ranking) except -1:
        """Makes sure that there are members, and that the core knows them all."""
        ranking.require_any()
        if self.known != ranking.population.size():
            self.known = 0
            self.core.invalidate(ranking.population)
            self.known = ranking.population.size()
        return 0

    cdef int prepare(self, Ranking ranking, size_t staying) except -1:
        """A subclass may get ready here for a choice that leaves `staying` members."""
        return 0

    cdef int restore(self, dict state) except -1:
        """A subclass takes a result of its `get_state` here."""
        return 0

    def worst(self, Ranking ranking):
        ranking.require_any()
        self.prepare(ranking, ranking.population.size() - 1)
        self.synchronise(ranking)
        return self.core.worst(ranking.population)

    def invalidate(self, Ranking ranking):
        self.known = 0
        self.synchronise(ranking)

    def added(self, Ranking ranking, Id member):
        if self.known and self.known + 1 == ranking.population.size():
            self.core.added(ranking.population, ranking.require(member))
            self.known += 1
        else:
            self.invalidate(ranking)

    def removed(self, Ranking ranking, Id member):
        if self.known == ranking.population.size() + 1:
            self.core.removed(ranking.population, member)
            self.known -= 1
        else:
            self.known = 0

    def truncate(self, Ranking selector, size_t count):
        self.known = 0
        selector.require_any()
        self.prepare(selector, count)
        self.core.truncate(selector.population, count)

    def parents(self, Store store, size_t count):
        return store.tournaments(count, False)

    def get_state(self):
        return None

    def set_state(self, state):
        self.known = 0
        self.core.forget()
        if state is not None:
            self.restore(state)

    def save(self):
        self.core.save()

    def roll_back(self):
        self.known = 0
        self.core.roll_back()


@cython.final
cdef class CrowdingRule(Rule):
    cdef CoreCrowdingRule crowding

    def __cinit__(self):
        self.core = &self.crowding
