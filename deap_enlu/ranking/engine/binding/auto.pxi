cdef extern from "deap_enlu/ranking/engine/core/auto/rule.hpp" namespace "enlu::automatic":
    const double SLICE_PROBABILITY

    cdef cppclass Extent:
        vector[double] lows, highs, scales
        size_t removals

    cdef cppclass CoreAutoRule "enlu::automatic::AutoRule"(CoreRule):
        Extent extent
        Id draw_by_slice(const Population&, double which_slice, double which_member) except +


@cython.final
cdef class AutoRule(Rule):
    """The counterpart of `deap_enlu.rules.auto.AutoRule`."""

    cdef CoreAutoRule rule

    def __cinit__(self):
        self.core = &self.rule

    def get_state(self):
        cdef Extent now = self.rule.extent
        if now.scales.empty():
            return None
        return dict(lows=now.lows, highs=now.highs, scales=now.scales, removals=now.removals)

    cdef int restore(self, dict state) except -1:
        cdef Extent restored
        restored.lows = state["lows"]
        restored.highs = state["highs"]
        restored.scales = state["scales"]
        restored.removals = state["removals"]
        self.rule.extent = restored
        return 0

    def parents(self, Store store, size_t count):
        cdef list chosen = store.tournaments(count, False)
        cdef double which_slice, which_member
        cdef Id member
        draw = random.random
        if chosen and not self.rule.extent.scales.empty() and <double>draw() < SLICE_PROBABILITY:
            which_slice, which_member = draw(), draw()
            self.synchronise(store)
            member = self.rule.draw_by_slice(store.population, which_slice, which_member)
            if member != NONE:
                chosen[0] = store.individuals[member]
        return chosen
