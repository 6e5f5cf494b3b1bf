cdef extern from "../core/batch.hpp" namespace "enlu":
    cdef cppclass CoreBatch "enlu::Batch":
        void assign(size_t m, vector[double]& rows) except +
        int32_t rank(Id)
        double distance(Id)
        const double* row(Id)
        vector[vector[Id]] ordered_fronts(size_t count, bint by_costs) except +
        vector[Id] choose_once(size_t count, bint by_costs, void** owners) except +


@cython.final
cdef class Batch:
    """A list that is sorted once: see `deap_enlu.ranking.interfaces.Batch`."""

    cdef CoreBatch core
    cdef Rows reader
    cdef list individuals, fitnesses

    def __cinit__(self, list individuals not None):
        self.individuals, self.reader = individuals, Rows()
        self.fitnesses = self.reader.read(individuals, None, 0, True)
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

    def suits_log_sort(self):
        """Whether DEAP's log sort finds the true fronts. It knows no constraints, and halves sums."""
        cdef size_t j, m = self.reader.m
        cdef const double* row
        cdef Id member
        for member in range(len(self.fitnesses)):
            row = self.core.row(member)
            for j in range(m):
                if row[0] or fabs(row[1 + j]) > 1e307:
                    return False
        return m > 1 and m == <size_t>len(self.reader.shape)
