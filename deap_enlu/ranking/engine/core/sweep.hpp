// Sorting members into fronts from scratch.
//
// In lexicographic order all dominators of a member come before it, so its front is final when it
// is placed. An earlier, different member dominates it exactly if it is no worse in the objectives
// after the first. Each kind of summary below answers that question for one front.
#ifndef DEAP_ENLU_CORE_SWEEP_HPP
#define DEAP_ENLU_CORE_SWEEP_HPP

#include <deque>

#include "pointset.hpp"
#include "staircase.hpp"

namespace enlu {

// The first of `count` fronts that does not dominate a point. If a front dominates it, so does
// each front before, by transitivity; that allows bisection.
template <class Dominates>
size_t first_free_front(size_t count, Dominates&& front_dominates) {
    size_t low = 0, high = count;
    while (low < high) {
        size_t middle = (low + high - 1) / 2;
        bool behind = front_dominates(middle);
        low = behind ? middle + 1 : low;
        high = behind ? high : middle;
    }
    return low;
}

// For one or two objectives: the best value of the last.
struct BestValue {
    double best = INF;

    bool dominates(const Members& members, const double* x) const { return best <= x[members.m - 1]; }
    void insert(Members& members, Id id) { best = members.costs(id)[members.m - 1]; }
};

// For three: the members that are non-dominated in the last two.
struct BestSteps {
    Staircase steps;

    bool dominates(const Members&, const double* x) const { return steps.covers(x[1], x[2]); }
    void insert(Members& members, Id id) { steps.insert(members.costs(id)[1], members.costs(id)[2]); }
};

template <class Summaries>
std::vector<Ids> sweep(Members& members, const Ids& ids, size_t enough) {
    Entries sorted = sorted_by_costs(members, ids);
    Summaries summaries;
    std::vector<size_t> sizes;
    std::vector<int32_t> ranks(sorted.size(), NONE);  // by place
    size_t rank = 0, held = 0;
    Interrupts interrupts;
    for (size_t place = 0; place < sorted.size(); ++place) {
        interrupts.poll();
        if (place + 8 < sorted.size()) prefetch(members.costs(sorted[place + 8].id) + 1);
        Id id = sorted[place].id;
        bool repeats = place && sorted[place - 1].key == sorted[place].key && same_costs(members, sorted[place - 1].id, id);
        if (!repeats) {
            const double* x = members.costs(id);
            rank = first_free_front(sizes.size(), [&](size_t i) { return summaries[i].dominates(members, x); });
        }
        if (rank >= sizes.size()) {
            if (held >= enough) continue;
            summaries.emplace_back();
            sizes.push_back(0);
        }
        if (!repeats) summaries[rank].insert(members, id);
        ranks[place] = int32_t(rank);
        ++sizes[rank];
        // Fronts only grow, so one that is not needed now never will be.
        for (++held; held - sizes.back() >= enough; summaries.pop_back(), sizes.pop_back()) held -= sizes.back();
    }
    // Only now, or many small fronts would lie between the summaries, and leave the heap in holes.
    summaries = Summaries();
    std::vector<Ids> fronts(sizes.size());
    for (rank = 0; rank < fronts.size(); ++rank) fronts[rank].reserve(sizes[rank]);
    for (size_t place = 0; place < sorted.size(); ++place)
        if (size_t(ranks[place]) < fronts.size()) fronts[ranks[place]].push_back(sorted[place].id);
    return fronts;
}

// The first fronts that hold `enough` members, each sorted by costs.
inline std::vector<Ids> sort_into_fronts(Members& members, const Ids& ids, size_t enough) {
    if (members.m <= 2) return sweep<std::vector<BestValue>>(members, ids, enough);
    if (members.m == 3) return sweep<std::vector<BestSteps>>(members, ids, enough);
    return sweep<std::deque<PointSet>>(members, ids, enough);
}

}  // namespace enlu

#endif
