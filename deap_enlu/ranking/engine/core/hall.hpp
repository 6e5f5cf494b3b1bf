// The members of a hall of fame, for searches. Any may dominate another, as users edit their halls.
#ifndef DEAP_ENLU_CORE_HALL_HPP
#define DEAP_ENLU_CORE_HALL_HPP

#include <cmath>

#include "pointset.hpp"

namespace enlu {

// A point has `width` numbers, all minimised. The first is not negative.
class Hall {
public:
    Ids order;          // the members, by position in the hall's list
    Ids beaten, equal;  // what the last `find_inferiors` found

    size_t width() const { return members.m; }

    void reset(size_t new_width) {
        points = std::make_unique<PointSet>();
        members = Members();
        members.m = new_width;
        order.clear();
    }

    // Adds a point, which has no position yet.
    Id add(const double* point) {
        scratch.assign(row_width(width()), 0);
        std::copy_n(point, width(), &scratch[1]);
        members.reserve(1);
        Id id = members.create(scratch.data());
        points->insert(members, id);
        return id;
    }

    void remove(Id id) {
        points->erase(members, id);
        members.release(id);
    }

    Id find_dominator(const double* point) const { return points->any_dominator(members, point); }

    // Finds the members that a point dominates, and those that equal it.
    void find_inferiors(const double* point) {
        beaten.clear(), equal.clear(), candidates.clear();
        if (order.empty()) return;
        scratch.assign(point, point + width());
        scratch[0] = std::nextafter(point[0], -INF);  // so that it dominates its equals too
        points->collect<DOMINATED>(members, scratch.data(), candidates);
        for (Id id : candidates) {
            if (dominates(point, members.costs(id), width())) beaten.push_back(id);
            else if (std::equal(point, point + width(), members.costs(id))) equal.push_back(id);
        }
    }

    // The positions of some members, in ascending order.
    Ids positions(Ids some) const {
        Ids found;
        if (some.empty()) return found;
        std::sort(some.begin(), some.end());
        for (size_t start = 0; found.size() < some.size(); start += BLOCK) {
            size_t end = std::min(start + BLOCK, order.size());
            if (some.size() <= FEW && !holds_any(start, end, some)) continue;
            for (size_t place = start; place < end; ++place)
                if (std::binary_search(some.begin(), some.end(), order[place])) found.push_back(Id(place));
        }
        return found;
    }

private:
    static constexpr size_t BLOCK = 128, FEW = 32;

    // Without an early exit, so that the compiler can use vector instructions.
    bool holds_any(size_t start, size_t end, const Ids& some) const {
        int hits = 0;
        for (Id id : some)
            for (size_t place = start; place < end; ++place) hits += order[place] == id;
        return hits > 0;
    }

    Members members;
    std::unique_ptr<PointSet> points = std::make_unique<PointSet>();
    std::vector<double> scratch;
    Ids candidates;
};

}  // namespace enlu

#endif
