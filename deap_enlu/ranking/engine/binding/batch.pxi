from libc.string cimport memcpy


cdef extern from "deap_enlu/ranking/engine/core/batch.hpp" namespace "enlu":
    cdef cppclass CoreBatch "enlu::Batch":
        void assign(size_t m, vector[double]& rows) except +
        void adopt_fronts(const vector[vector[Id]]&) except +
        int32_t rank(Id)
        double distance(Id)
        vector[vector[Id]] ordered_fronts(size_t count, bint by_costs) except +
        vector[Id] choose_once(size_t count, bint by_costs, void** owners) except +


@cython.final
cdef class Batch:
    """A list that is sorted once: see `deap_enlu.ranking.interfaces.Batch`."""

    cdef CoreBatch core
    cdef Rows reader
    cdef list individuals, fitnesses

    def __cinit__(self, list individuals not None, sort):
        self.individuals, self.reader = individuals, Rows()
        self.fitnesses = self.reader.read(individuals, None, 0, True)
        if sort is not None:
            self.core.adopt_fronts(self.reader.fronts_by(sort))
        self.core.assign(self.reader.m, self.reader.rows)

    def ordered_fronts(self, size_t count, bint by_costs):
        cdef vector[vector[Id]] fronts = self.core.ordered_fronts(count, by_costs)
        return [pick(self.individuals, fronts[rank]) for rank in range(fronts.size())]

    def choose_once(self, size_t count, bint by_costs):
        cdef vector[Id] chosen = self.core.choose_once(count, by_costs, <void**>PySequence_Fast_ITEMS(self.fitnesses))
        cdef vector[Id] ranked
        cdef Id member
        cdef size_t i
        for member in range(len(self.fitnesses)):
            if self.core.rank(member) != NONE:
                ranked.push_back(member)
        # In list order, so that of two entries with one fitness the later counts, as in DEAP.
        for i in range(ranked.size()):
            if i % PRELOADED == 0 and ranked.size() > STAYS_IN_CACHE:
                preload(self.fitnesses, &ranked[i], ranked.size() - i)
            fitness = self.fitnesses[ranked[i]]
            fitness.rank = self.core.rank(ranked[i])
            fitness.crowding_dist = self.core.distance(ranked[i])
            self.fitnesses[ranked[i]] = None  # while it is in the cache
        return pick(self.individuals, chosen)


def sort_by_costs(list items not None, bytes costs not None, size_t count, bint by_costs):
    """As `Batch.ordered_fronts`, for costs that are read already: m doubles for each item, no NaN."""
    cdef size_t i, size = len(items), m = len(costs) // sizeof(double) // size
    if not m or m * size * sizeof(double) != <size_t>len(costs):
        raise ValueError("each item needs the same number of costs")
    cdef vector[double] rows = vector[double](size * row_width(m))
    for i in range(size):
        memcpy(&rows[i * row_width(m) + 1], <char*>costs + i * m * sizeof(double), m * sizeof(double))
    cdef CoreBatch core
    core.assign(m, rows)
    cdef vector[vector[Id]] fronts = core.ordered_fronts(count, by_costs)
    return [pick(items, fronts[i]) for i in range(fronts.size())]
