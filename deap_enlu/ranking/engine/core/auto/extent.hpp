// The objectives' scales and slices. rules/auto.py explains them and their constants.
#ifndef DEAP_ENLU_CORE_AUTO_EXTENT_HPP
#define DEAP_ENLU_CORE_AUTO_EXTENT_HPP

#include <cmath>

#include "../population.hpp"

namespace enlu::automatic {

constexpr double LIMIT = std::numeric_limits<double>::max() / 4, TINY = 1e-300;
constexpr double QUARTILE_RANGES = 6, SCALES_TO_OUTLIER = 100, DRIFT = 1.1;
constexpr size_t SLICES = 11;

inline double cost(const Population& population, Id id, size_t j) {
    return std::clamp(population.row(id)[1 + j], -LIMIT, LIMIT);
}

struct Extent {
    std::vector<double> lows, highs, scales;  // empty until the first estimate
    size_t removals = 0;                      // since the last

    // All members must be feasible.
    void estimate(const Population& population) {
        size_t m = population.objectives();
        lows.resize(m), highs.resize(m), scales.resize(m);
        removals = 0;
        std::vector<double> values;
        Ids ids = population.ids();
        values.reserve(ids.size());
        for (size_t j = 0; j < m; ++j) {
            values.clear();
            for (Id id : ids)
                if (double value = population.row(id)[1 + j]; std::fabs(value) < LIMIT) values.push_back(value);
            if (values.empty()) values.push_back(0);
            estimate_objective(j, values);
        }
    }

private:
    void estimate_objective(size_t j, std::vector<double>& values) {
        auto sorted_at = [&](size_t position) {
            std::nth_element(values.begin(), values.begin() + position, values.end());
            return values[position];
        };
        double lower = sorted_at(values.size() / 4), upper = sorted_at(values.size() - 1 - values.size() / 4);
        auto [least, greatest] = std::minmax_element(values.begin(), values.end());
        double scale = *greatest - *least;
        while (lower < upper && scale > QUARTILE_RANGES * (upper - lower)) scale /= 2;
        lows[j] = std::max(*least, lower - SCALES_TO_OUTLIER * scale);
        highs[j] = std::min(*greatest, upper + SCALES_TO_OUTLIER * scale);
        scale = std::max(scale, TINY);
        if (!(scale < scales[j] * DRIFT && scales[j] < scale * DRIFT)) scales[j] = scale;
    }
};

// Which slice of each objective the members are in. The slices are numbered through.
class Slices {
public:
    void reset(size_t objectives) {
        m = objectives;
        counts.assign(m * SLICES, 0);
        slices.clear();
    }

    // A member that is infeasible or outside the extent is in no slice, nor is any of a single objective.
    void insert(const Population& population, Id id, const Extent& extent) {
        if (slices.size() <= id * m) slices.resize(population.id_limit() * m, NONE);
        if (m == 1 || extent.scales.empty() || population.row(id)[0] > 0) return;
        Id* own = &slices[id * m];
        for (size_t j = 0; j < m; ++j) {
            double share = (cost(population, id, j) - extent.lows[j]) / std::max(extent.highs[j] - extent.lows[j], TINY);
            double place = share * (SLICES - 1) + 0.5;
            if (!(place >= 0 && place < SLICES)) return void(*own = NONE);
            own[j] = Id(place) + Id(j * SLICES);
        }
        for (size_t j = 0; j < m; ++j) ++counts[own[j]];
    }

    void erase(Id id) {
        if (!holds(id)) return;
        for (size_t j = 0; j < m; ++j) --counts[slices[id * m + j]];
        slices[id * m] = NONE;
    }

    bool is_alone(Id id) const {
        const Id* own = &slices[id * m];
        return holds(id) && std::any_of(own, own + m, [&](Id slice) { return counts[slice] == 1; });
    }

    // The member that two draws from [0, 1) choose, or NONE if all slices are empty.
    Id draw(const Population& population, double which_slice, double which_member) const {
        size_t skipped = pick(which_slice, counts.size() - std::count(counts.begin(), counts.end(), 0));
        for (size_t slice = 0; slice < counts.size(); ++slice) {
            if (counts[slice] == 0 || skipped--) continue;
            size_t earlier = pick(which_member, counts[slice]);
            for (Id id : population.ids())
                if (holds(id) && slices[id * m + slice / SLICES] == Id(slice) && earlier-- == 0) return id;
        }
        return NONE;
    }

private:
    bool holds(Id id) const { return slices[id * m] != NONE; }

    // A draw outside [0, 1), from a user's own `random.random`, gives the first position.
    static size_t pick(double draw, size_t size) { return draw >= 0 && draw < 1 ? size_t(draw * double(size)) : 0; }

    size_t m = 0;
    Ids slices;  // m for each id; the first is NONE if it is in no slice
    std::vector<int32_t> counts;
};

}  // namespace enlu::automatic

#endif
