// The rule behind worst="auto". rules/auto.py explains it.
//
// The slices follow every change. The boxes matter only while all members are in one feasible
// front, so a newcomer gets its box only then: one that is dominated and leaves at once has none.
#ifndef DEAP_ENLU_CORE_AUTO_RULE_HPP
#define DEAP_ENLU_CORE_AUTO_RULE_HPP

#include <tuple>
#include <utility>

#include "../rule.hpp"
#include "boxes.hpp"

namespace enlu::automatic {

constexpr double SLICE_PROBABILITY = 0.25;

class AutoRule : public Rule {
public:
    Extent extent;

    void forget() override { extent = Extent(); }
    void save() override { saved = extent; }
    void roll_back() noexcept override { std::swap(extent, saved); }

    // An id whose costs have not changed keeps its box.
    void invalidate(Population& population) override {
        if (extent.scales.size() != population.objectives()) forget();
        boxes.erase_changed(population);
        slices.reset(population.objectives());
        infeasible = 0;
        for (Id id : population.ids()) added(population, id);
    }

    void added(Population& population, Id id) override {
        if (arrivals.size() < population.id_limit()) arrivals.resize(population.id_limit());
        arrivals[id] = ++latest_arrival;
        infeasible += population.row(id)[0] > 0;
        slices.insert(population, id, extent);
    }

    void removed(Population& population, Id id) override {
        infeasible -= population.row(id)[0] > 0;
        slices.erase(id);
        boxes.erase(id);
    }

    // Once per generation it estimates the extent first.
    Id worst(Population& population) override {
        if (infeasible) return population.worst();
        if (extent.scales.empty() || extent.removals + 1 >= population.size()) estimate(population);
        ++extent.removals;
        return has_dominated(population) ? worst_dominated(population) : smallest_box(population);
    }

    void truncate(Population& population, size_t count) override {
        auto too_many = [&] { return population.size() > count; };
        forget();
        invalidate(population);
        evict_while(population, [&] { return too_many() && infeasible; }, [&] { return population.worst(); });
        if (too_many() && has_dominated(population)) estimate(population);
        evict_while(population, [&] { return too_many() && has_dominated(population); }, [&] { return worst_dominated(population); });
        forget();
        if (too_many()) extent.estimate(population);
        evict_while(population, too_many, [&] { return smallest_box(population); });
    }

    Id draw_by_slice(const Population& population, double which_slice, double which_member) const {
        return slices.draw(population, which_slice, which_member);
    }

private:
    void estimate(const Population& population) {
        extent.estimate(population);
        slices.reset(population.objectives());
        for (Id id : population.ids()) slices.insert(population, id, extent);
    }

    static bool has_dominated(Population& population) {
        population.update_ranks();
        return population.feasible_fronts() > 1;
    }

    Id worst_dominated(const Population& population) const {
        Id found = NONE;
        std::tuple<bool, int32_t, uint64_t> greatest{false, 0, 0};
        for (Id id = 0; size_t(id) < population.id_limit(); ++id) {
            if (!population.holds(id) || population.rank(id) == 0) continue;
            std::tuple key{true, population.rank(id), arrivals[id]};
            if (key < greatest) continue;
            std::get<0>(key) = !slices.is_alone(id);
            if (key > greatest) found = id, greatest = key;
        }
        return found;
    }

    Id smallest_box(const Population& population) { return boxes.smallest(population, extent.scales, arrivals); }

    Extent saved;
    Slices slices;
    Boxes boxes;
    std::vector<uint64_t> arrivals;  // by id; they grow with the order of arrival
    uint64_t latest_arrival = 0;
    size_t infeasible = 0;
};

}  // namespace enlu::automatic

#endif
