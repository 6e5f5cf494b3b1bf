// The ideal point, and a scale for each objective.
//
// rules/directions/normalisation.py explains the method. Both do the same arithmetic in the same
// order, so that a seeded run is the same with and without a compiler.
#ifndef DEAP_ENLU_CORE_DIRECTIONS_NORMALISATION_HPP
#define DEAP_ENLU_CORE_DIRECTIONS_NORMALISATION_HPP

#include <algorithm>
#include <cmath>
#include <functional>
#include <vector>

namespace enlu {

using Numbers = std::vector<double>;
using Points = std::vector<const double*>;

constexpr double LIMIT = 1e300, SCALED_LIMIT = 1e100, AXIS_PENALTY = 20, PENALTY_GAP = 1e4, CLEAR_GAP = 300;

inline double axis_score(double along, double aside) { return along + AXIS_PENALTY * aside / (along + 1 / SCALED_LIMIT); }

class Normalisation {
public:
    Numbers ideal, scales;
    Numbers extremes;  // rows of costs

    void reset(size_t m, double scale) { *this = {Numbers(m, LIMIT), Numbers(m, scale), {}}; }

    // Says whether the ideal point moved.
    bool update_ideal(const double* costs) {
        bool moved = false;
        for (size_t j = 0; j < ideal.size(); ++j)
            if (costs[j] < ideal[j] && costs[j] > -LIMIT) ideal[j] = costs[j], moved = true;
        return moved;
    }

    // Whether these costs are off the ideal point in an objective that has no scale yet.
    bool lacks_scale_for(const double* costs) const {
        for (size_t j = 0; j < ideal.size(); ++j)
            if (scales[j] == 0 && costs[j] < LIMIT && costs[j] - ideal[j] >= 1 / LIMIT) return true;
        return false;
    }

    bool has_any_scale() const { return *std::max_element(scales.begin(), scales.end()) > 0; }
    bool has_all_scales() const { return std::find(scales.begin(), scales.end(), 0.0) == scales.end(); }

    Numbers factors() const {
        Numbers inverse(scales);
        for (double& scale : inverse) scale = scale > 0 ? 1 / scale : 0;
        return inverse;
    }

    void normalise(const double* costs, const Numbers& factors, double* point) const {
        for (size_t j = 0; j < ideal.size(); ++j)
            point[j] = std::min(std::max(costs[j] - ideal[j], 0.0) * factors[j], SCALED_LIMIT);
    }

    void estimate(const Points& all, const Points& first_front, bool in_archive) {
        size_t m = ideal.size();
        double gap = in_archive && !has_any_scale() ? CLEAR_GAP : PENALTY_GAP;
        size_t least = has_any_scale() ? all.size() / 3 : first_front.size() / 4;
        Numbers none(m, LIMIT), reach = ranges(all, none), bounds = fixed_penalty_bounds(all, reach);
        if (bounds != none) reach = ranges(all, bounds);
        Numbers front = first_front.size() == all.size() ? reach : ranges(first_front, bounds);
        if (Numbers varying = varying_penalty_bounds(first_front, front, gap, least); varying != none) {
            for (size_t j = 0; j < m; ++j) {
                if (varying[j] < LIMIT && scales[j] > varying[j] - ideal[j]) scales[j] = 0;
                bounds[j] = std::min(bounds[j], varying[j]);
            }
            reach = ranges(all, bounds), front = ranges(first_front, bounds);
        }
        Numbers before = scales;
        int passes = has_any_scale() ? 1 : 2;
        for (size_t j = 0; j < m; ++j) {
            if (front[j] == 0) front[j] = reach[j];
            if (scales[j] == 0) scales[j] = front[j];
        }
        for (int pass = 0; pass < passes; ++pass) {
            Numbers targets = front;
            find_extremes(first_front, bounds);
            find_intercepts(targets);
            for (size_t j = 0; j < m; ++j) {
                double target = std::min(targets[j], reach[j]);
                if (target >= 1 / LIMIT) scales[j] = before[j] > 0 ? approach(before[j], target) : target;
            }
        }
    }

private:
    static double approach(double scale, double target) {
        double factor = std::sqrt(std::sqrt(std::clamp(target / scale, 1 / SCALED_LIMIT, SCALED_LIMIT)));
        return scale * (factor > 1 ? factor : std::sqrt(std::sqrt(factor)));
    }

    // How far the costs below the bounds reach from the ideal point.
    Numbers ranges(const Points& points, const Numbers& bounds) const {
        Numbers tops(ideal);
        for (const double* costs : points)
            for (size_t j = 0; j < tops.size(); ++j) tops[j] = std::max(tops[j], costs[j] < bounds[j] ? costs[j] : -LIMIT);
        for (size_t j = 0; j < tops.size(); ++j) tops[j] = tops[j] - ideal[j] >= 1 / LIMIT ? tops[j] - ideal[j] : 0;
        return tops;
    }

    // For each objective, the cost from which on it is a penalty.
    Numbers fixed_penalty_bounds(const Points& points, const Numbers& whole) const {
        size_t m = ideal.size();
        Numbers bounds(m, LIMIT);
        if (points.size() <= 4 * m) return bounds;
        for (size_t j = 0; j < m; ++j) bounds[j] = ideal[j] + 0.999 * whole[j];
        Numbers rest = ranges(points, bounds);
        for (size_t j = 0; j < m; ++j)
            if (!(rest[j] > 1e-12 * std::abs(ideal[j]) && rest[j] < whole[j] / PENALTY_GAP)) bounds[j] = LIMIT;
        return bounds;
    }

    Numbers varying_penalty_bounds(const Points& front, const Numbers& spans, double gap, size_t least) const {
        size_t m = ideal.size();
        Numbers bounds(m, LIMIT), column, others;
        auto offset = [&](const double* costs, size_t j) { return std::max(costs[j] - ideal[j], 0.0); };
        auto share = [&](const double* costs, size_t j) { return offset(costs, j) < spans[j] ? offset(costs, j) / spans[j] : 1; };
        for (size_t j = 0; j < m; ++j) {
            auto count_below = [&](double limit) {
                return size_t(std::count_if(front.begin(), front.end(), [&](auto costs) { return offset(costs, j) < limit; }));
            };
            // `high < span / gap` is tested by counting, so that an ordinary front needs no sort.
            size_t tiny = count_below(spans[j] / gap);
            if (tiny <= 9 * least / 10) continue;
            size_t count = count_below(spans[j] / CLEAR_GAP);
            if (count < least || count <= 2 * m || tiny <= 9 * count / 10) continue;

            column.clear(), others.clear();
            for (const double* costs : front) column.push_back(offset(costs, j));
            std::sort(column.begin(), column.end());
            double middle = column[count / 2], high = column[9 * count / 10], best = LIMIT;
            size_t in_gap = std::count_if(column.begin(), column.end(), [&](double x) { return x > 10 * high && x < CLEAR_GAP * high; });
            if (!(1.2 * middle < high && high < 25 * middle) || 10 * in_gap > count) continue;

            for (const double* costs : front) {
                double sum = 0;
                for (size_t k = 0; k < m; ++k) sum += share(costs, k);
                best = std::min(best, sum - share(costs, j));
                if (offset(costs, j) < spans[j] / CLEAR_GAP) others.push_back(sum - share(costs, j));
            }
            std::sort(others.begin(), others.end());
            if (5 * (others[0] - best) < others[count / 2] - best) bounds[j] = ideal[j] + 10 * high;
        }
        return bounds;
    }

    void find_extremes(const Points& first_front, const Numbers& bounds) {
        size_t m = ideal.size();
        Numbers inverse = factors(), point(m), best(m, LIMIT), found;
        Points winners(m);
        double weakest = LIMIT;  // of the best scores
        auto consider = [&](const double* costs) {
            normalise(costs, inverse, point.data());
            double sum = 0, most = 0;
            for (double x : point) sum += x, most = std::max(most, x);
            // Most are so far from an axis, or from all, that they lose without a division.
            auto cannot_win = [&](double x, double score) { return AXIS_PENALTY * (sum - x) > 2 * score * (x + 1 / SCALED_LIMIT); };
            if (cannot_win(most, weakest)) return;
            for (size_t j = 0; j < m; ++j) {
                if (cannot_win(point[j], best[j])) continue;
                double score = axis_score(point[j], sum - point[j]);
                if (score < best[j] && std::equal(costs, costs + m, bounds.begin(), std::less<>()))
                    best[j] = score, winners[j] = costs;
            }
            weakest = *std::max_element(best.begin(), best.end());
        };
        for (const double* costs : first_front) consider(costs);
        for (size_t start = 0; start < extremes.size(); start += m) consider(&extremes[start]);
        found.reserve(m * m);
        for (size_t j = 0; j < m; ++j)
            if (winners[j] && scales[j] > 0) found.insert(found.end(), winners[j], winners[j] + m);
        extremes.swap(found);
    }

    // Writes where the hyperplane through the extremes cuts the axes, if it cuts them all.
    void find_intercepts(Numbers& intercepts) const {
        if (extremes.empty()) return;
        size_t m = ideal.size(), n = extremes.size() / m, width = n + 1;
        Numbers inverse = factors(), point(m), system;
        system.reserve(n * width);
        for (size_t i = 0; i < n; ++i) {
            normalise(&extremes[i * m], inverse, point.data());
            for (size_t j = 0; j < m; ++j)
                if (scales[j] > 0) system.push_back(point[j]);
            system.push_back(1);
        }
        auto row = [&](size_t i) { return &system[i * width]; };
        for (size_t c = 0; c < n; ++c) {
            size_t pivot = c;
            for (size_t i = c; i < n; ++i)
                if (std::abs(row(i)[c]) > std::abs(row(pivot)[c])) pivot = i;
            if (!(std::abs(row(pivot)[c]) > 1e-9)) return;
            if (pivot != c) std::swap_ranges(row(c), row(c) + width, row(pivot));
            for (size_t i = 0; i < n; ++i) {
                double ratio = row(i)[c] / row(c)[c];
                for (size_t k = c + 1; i != c && k < width; ++k) row(i)[k] -= ratio * row(c)[k];
            }
        }
        for (size_t i = 0; i < n; ++i)
            if (!(row(i)[n] / row(i)[i] > 0)) return;
        for (size_t i = 0, j = 0; j < m; ++j)
            if (scales[j] > 0) intercepts[j] = scales[j] / (row(i)[n] / row(i)[i]), ++i;
    }
};

}  // namespace enlu

#endif
