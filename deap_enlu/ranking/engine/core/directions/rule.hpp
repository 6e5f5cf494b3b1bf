// MOEA/DD's rule. rules/directions/rule.py explains it.
//
// Each member's niche and score follow from the population and the normalisation, and are found
// only when needed. A newcomer costs one search. The others are associated again only after the
// ideal point, the scales or the directions have changed.
#ifndef DEAP_ENLU_CORE_DIRECTIONS_RULE_HPP
#define DEAP_ENLU_CORE_DIRECTIONS_RULE_HPP

#include <tuple>
#include <utility>

#include "../rule.hpp"
#include "direction_index.hpp"
#include "niche_counts.hpp"
#include "normalisation.hpp"

namespace enlu {

constexpr double PBI_PENALTY = 5, NEIGHBOUR_PROBABILITY = 0.9;

struct NormalisationState {
    Normalisation normalisation;
    size_t removals = 0;  // since the scales were last estimated
};

// A member's place among the directions.
struct Association {
    Id niche = NONE;
    double distance = 0;   // from the direction, which NSGA-III goes by
    double score = 0;      // which MOEA/DD goes by
    uint64_t epoch = 0;    // the three above are current if this is the rule's epoch
    uint64_t arrival = 0;  // grows with the order of arrival; 0 unless it is a feasible member
};

class DirectionsRule : public Rule {
public:
    bool normalize = true;
    NormalisationState state;

    size_t direction_count() const { return directions.size(); }
    const Association& association(Id id) const { return associations[id]; }

    void set_directions(const double* rows, size_t count, size_t width) {
        directions = DirectionIndex(rows, count, width);
        for (Association& each : associations) each.niche = NONE;
        ++epoch, counted = false;
    }

    void forget() override {
        state.normalisation.ideal.clear();
        state.removals = 0;
    }

    void save() override { saved = state; }
    void roll_back() noexcept override { std::swap(state, saved); }

    // An id whose costs have not changed keeps its association.
    void invalidate(Population& population) override {
        counted = false;
        if (state.normalisation.ideal.size() != population.objectives()) {
            state.normalisation.reset(population.objectives(), normalize ? 0 : 1);
            state.removals = 0;
        }
        make_room_for(population);
        for (Association& each : associations) each.arrival = 0;
        feasible = 0;
        order = population.ids();
        for (Id id : order) record(population, id);
    }

    void added(Population& population, Id id) override {
        make_room_for(population);
        order.clear();
        if (record(population, id)) counted = false;
        if (counted && associations[id].arrival) {
            associate(id);
            niches.insert(associations[id].niche, id, associations[id].score);
        }
    }

    void removed(Population&, Id id) override {
        order.clear();
        if (!std::exchange(associations[id].arrival, 0)) return;
        --feasible;
        if (counted) niches.erase(associations[id].niche, id);
    }

    // Once per generation it estimates the scales first.
    Id worst(Population& population) override {
        if (normalize && feasible == population.size()) {
            if (state.removals + 1 >= feasible || lacks_scale(population)) estimate_scales(population, true);
            ++state.removals;
        }
        return choose(population);
    }

    void truncate(Population& population, size_t count) override {
        forget();
        invalidate(population);
        estimate_scales(population);
        evict_while(population, [&] { return population.size() > count; }, [&] { return choose(population); });
    }

    // One parent for each draw after the first two, which choose the neighbourhood.
    const Ids& parents(const Population& population, const Numbers& draws) {
        size_t count = draws.size() - 2;
        pool.clear();
        if (draws[0] < NEIGHBOUR_PROBABILITY && state.normalisation.has_any_scale()) {
            count_niches(population);
            for (Id niche : directions.neighbours(Id(pick(draws[1], directions.size()))))
                niches.each(niche, [&](Id id) { pool.push_back(id); });
        }
        bool enough = pool.size() >= count;
        sample_positions(enough ? pool.size() : population.size(), draws.data() + 2, count);
        for (Id& each : chosen) each = enough ? pool[each] : population.at(each);
        return chosen;
    }

    void estimate_scales(Population& population, bool in_archive = false) {
        if (!normalize || !feasible) return;
        Points all, first_front;
        all.reserve(feasible), first_front.reserve(feasible);
        population.update_ranks();
        for (Id id : members(population)) {
            if (!associations[id].arrival) continue;
            all.push_back(costs(id));
            if (population.rank(id) == 0) first_front.push_back(costs(id));
        }
        counted = false;
        state.normalisation.estimate(all, first_front, in_archive);
        state.removals = 0;
    }

    // Brings every association and niche count up to date.
    void count_niches(const Population& population) {
        if (counted) return;
        const Normalisation& now = state.normalisation;
        if (now.ideal != normalisation_of_epoch.ideal || now.scales != normalisation_of_epoch.scales) {
            ++epoch;
            factors = now.factors();
            normalisation_of_epoch = now;
        }
        niches.clear(directions.size());
        Interrupts interrupts;
        for (Id id : members(population)) {
            interrupts.poll();
            if (!associations[id].arrival) continue;
            if (associations[id].epoch != epoch) associate(id);
            niches.append(associations[id].niche, id, associations[id].score);
        }
        niches.rebuild_tree();
        counted = true;
    }

private:
    Id choose(Population& population) {
        if (feasible < population.size()) return population.worst();
        count_niches(population);
        population.update_ranks();
        Id top = NONE;  // the worst member of the most crowded niche
        auto by_rank = [&](Id id) { return std::tuple(population.rank(id), associations[id].score, associations[id].arrival); };
        niches.each_most_crowded([&](Id id) {
            if (top == NONE || by_rank(id) > by_rank(top)) top = id;
        });
        // If it is in the last front, both parts of the rule choose it.
        if (size_t(population.rank(top)) + 1 == population.feasible_fronts()) return top;

        auto crowding = [&](Id id) { return niches.crowding(associations[id].niche); };
        auto by_niche = [&](Id id) { return std::tuple(crowding(id), associations[id].score, associations[id].arrival); };
        Ids last = population.last_front();
        Id greatest = *std::max_element(last.begin(), last.end(), [&](Id a, Id b) { return by_niche(a) < by_niche(b); });
        return crowding(greatest).first > 1 ? greatest : top;
    }

    // A draw outside [0, 1), from a user's own `random.random`, gives the first position.
    static size_t pick(double draw, size_t size) { return draw >= 0 && draw < 1 ? size_t(draw * double(size)) : 0; }

    // Fills `chosen` as `_sample_positions` in rules/directions/rule.py does.
    void sample_positions(size_t size, const double* draws, size_t count) {
        chosen.clear();
        for (size_t i = 0; i < count; ++i) {
            bool any_position = i == 0 || i >= size;
            size_t offset = pick(draws[i], any_position ? size : size - i);
            if (i == 0) taken.assign(1, 0);
            if (!any_position) {
                auto next = taken.begin();
                for (; next != taken.end() && *next <= offset; ++next) ++offset;
                taken.insert(next, offset);
            }
            chosen.push_back(Id(any_position ? offset : (chosen[0] + offset) % size));
        }
    }

    const double* costs(Id id) const { return &clamped_costs[id * point.size()]; }

    const Ids& members(const Population& population) {
        if (order.empty()) order = population.ids();
        return order;
    }

    void make_room_for(const Population& population) {
        if (point.size() != population.objectives()) associations.clear();
        point.resize(population.objectives());
        if (associations.size() < population.id_limit()) associations.resize(population.id_limit());
        clamped_costs.resize(associations.size() * point.size());
    }

    // Copies a member's costs. Returns whether the ideal point moved.
    bool record(const Population& population, Id id) {
        const double* row = population.row(id);
        if (row[0] > 0) return false;
        size_t m = point.size();
        double* copy = &clamped_costs[id * m];
        if (!std::equal(copy, copy + m, row + 1)) {
            for (size_t j = 0; j < m; ++j) copy[j] = std::clamp(row[1 + j], -LIMIT, LIMIT);
            associations[id] = Association();
        }
        associations[id].arrival = ++arrivals;
        ++feasible;
        return state.normalisation.update_ideal(copy);
    }

    bool lacks_scale(const Population& population) {
        if (state.normalisation.has_all_scales()) return false;
        const Ids& ids = members(population);
        return std::any_of(ids.begin(), ids.end(), [&](Id id) { return state.normalisation.lacks_scale_for(costs(id)); });
    }

    void associate(Id id) {
        Association& found = associations[id];
        state.normalisation.normalise(costs(id), factors, point.data());
        Projection nearest = found.niche == NONE ? directions.nearest(point.data()) : directions.nearest(point.data(), found.niche);
        found.niche = nearest.direction;
        found.distance = directions.distance(point.data(), nearest);
        found.score = nearest.along + PBI_PENALTY * found.distance;
        if (normalize && directions.is_axis(found.niche)) found.score = found.distance = axis_score(nearest.along, found.distance);
        found.epoch = epoch;
    }

    NormalisationState saved;
    DirectionIndex directions;
    NicheCounts niches;
    bool counted = false;                   // whether the associations and `niches` are current
    std::vector<Association> associations;  // by id
    Numbers clamped_costs;                  // by id, within ±LIMIT
    Normalisation normalisation_of_epoch;
    uint64_t epoch = 1, arrivals = 0;
    size_t feasible = 0;
    Ids order;  // the members in order of arrival, or empty until needed
    Numbers factors, point;
    Ids pool, chosen;
    std::vector<size_t> taken;
};

}  // namespace enlu

#endif
