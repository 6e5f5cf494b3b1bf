// The counterpart of `Rule` in rules/base.py, which explains each method.
//
// A rule may count on having heard of every change: after an error or a change of state, the
// binding calls `invalidate` before anything else.
#ifndef DEAP_ENLU_CORE_RULE_HPP
#define DEAP_ENLU_CORE_RULE_HPP

#include "population.hpp"

namespace enlu {

class Rule {
public:
    virtual ~Rule() = default;

    virtual Id worst(Population&) = 0;
    virtual void invalidate(Population&) {}
    virtual void added(Population& population, Id) { invalidate(population); }
    virtual void removed(Population&, Id) {}  // the member's row can still be read

    virtual void truncate(Population& population, size_t count) {
        forget();
        invalidate(population);
        evict_while(population, [&] { return population.size() > count; }, [&] { return worst(population); });
    }

    virtual void forget() {}  // `set_state(None)`
    virtual void save() {}
    virtual void roll_back() noexcept {}

protected:
    template <class Condition, class Choose>
    void evict_while(Population& population, Condition&& condition, Choose&& choose) {
        for (Interrupts interrupts; condition(); interrupts.poll()) {
            Id id = choose();
            population.remove(id);
            removed(population, id);
        }
    }
};

class CrowdingRule : public Rule {
public:
    Id worst(Population& population) override { return population.worst(); }
    void truncate(Population& population, size_t count) override { population.truncate(count); }
};

}  // namespace enlu

#endif
