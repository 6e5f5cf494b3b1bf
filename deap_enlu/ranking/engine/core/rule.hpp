// The counterpart of `Rule` in rules/base.py, which explains each method.
//
// A rule may count on having heard of every change: after an error or a change of state, the
// binding calls `invalidate` before anything else.
#pragma once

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
        while (population.size() > count) evict(population, worst(population));
    }

    virtual void forget() {}  // `set_state(None)`
    virtual void save() {}
    virtual void roll_back() noexcept {}

protected:
    void evict(Population& population, Id id) {
        population.remove(id);
        removed(population, id);
    }
};

class CrowdingRule : public Rule {
public:
    Id worst(Population& population) override { return population.worst(); }
    void truncate(Population& population, size_t count) override { population.truncate(count); }
};

}  // namespace enlu
