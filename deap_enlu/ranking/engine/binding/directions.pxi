from libc.stdint cimport uint32_t


cdef extern from "deap_enlu/ranking/engine/core/directions/niching.hpp" namespace "enlu":
    cdef cppclass Normalisation:
        vector[double] ideal, scales, extremes

    cdef cppclass NormalisationState:
        Normalisation normalisation
        size_t removals

    cdef cppclass CoreDirectionsRule "enlu::DirectionsRule"(CoreRule):
        bint normalize
        NormalisationState state
        void set_directions(const double* rows, size_t count, size_t width) except +
        const vector[Id]& parents(const Population&, const vector[double]& draws) except +

    cdef cppclass Niching:
        void find_candidates(CoreDirectionsRule&, Population&, size_t count) except +
        size_t words_needed()
        const vector[Id]& choose(const uint32_t* words) except +


@cython.final
cdef class DirectionsRule(Rule):
    """The counterpart of `deap_enlu.rules.directions.DirectionsRule`."""

    cdef CoreDirectionsRule rule
    cdef object directions_for
    # The last arguments of `directions_for`, and its result.
    cdef tuple shape
    cdef size_t staying
    cdef object directions

    def __cinit__(self, directions_for, bint normalize):
        self.core = &self.rule
        self.directions_for = directions_for
        self.rule.normalize = normalize

    def get_state(self):
        cdef Normalisation now = self.rule.state.normalisation
        if now.ideal.empty():
            return None
        return dict(ideal=now.ideal, scales=now.scales, extremes=now.extremes, removals=self.rule.state.removals)

    cdef int restore(self, dict state) except -1:
        cdef NormalisationState restored
        restored.normalisation.ideal = state["ideal"]
        restored.normalisation.scales = state["scales"]
        restored.normalisation.extremes = state["extremes"]
        restored.removals = state["removals"]
        self.rule.state = restored
        return 0

    def parents(self, Store store, size_t count):
        cdef vector[double] draws
        if store.population.size() == 0:
            return []
        draw = random.random
        draws.reserve(2 + count)
        for _ in range(2 + count):
            draws.push_back(draw())
        self.prepare(store, store.population.size())
        self.synchronise(store)
        return store.resolve(self.rule.parents(store.population, draws))

    def select(self, Ranking selector, size_t count):
        cdef Niching niching
        cdef vector[uint32_t] words
        cdef size_t i
        self.prepare(selector, selector.population.size())
        self.invalidate(selector)
        niching.find_candidates(self.rule, selector.population, count)
        words.resize(niching.words_needed())
        cdef const unsigned char[::1] drawn = random.randbytes(4 * words.size())
        for i in range(4 * words.size()):
            words[i // 4] |= <uint32_t>drawn[i] << 8 * (i % 4)
        return selector.resolve(niching.choose(words.data()))

    cdef int prepare(self, Ranking ranking, size_t staying) except -1:
        """Gives the core the directions for that many members."""
        cdef const double[:, ::1] rows
        cdef tuple shape = ranking.reader.shape
        if staying == self.staying and (shape is self.shape or shape == self.shape):
            return 0
        directions = self.directions_for(shape, staying)
        if directions is not self.directions:
            rows = directions
            if <size_t>rows.shape[1] != ranking.population.objectives():
                raise ValueError("the directions and the members differ in width")
            self.rule.set_directions(&rows[0, 0], rows.shape[0], rows.shape[1])
        self.shape, self.staying, self.directions = shape, staying, directions
        return 0
