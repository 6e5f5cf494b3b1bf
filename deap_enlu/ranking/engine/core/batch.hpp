// A list that is sorted once and then forgotten. A member's id is its position in the list.
//
// It keeps nothing for updates: no trees, no orders. In up to three objectives a sweep is so cheap
// that this beats merging a generation of offspring into the fronts of their parents.
#ifndef DEAP_ENLU_CORE_BATCH_HPP
#define DEAP_ENLU_CORE_BATCH_HPP

#include "selection.hpp"

namespace enlu {

class Batch {
public:
    // Takes the rows over.
    void assign(size_t m, std::vector<double>& rows) { members.assign(m, rows); }

    // Takes the true fronts of the feasible members from another sort, in place of its own.
    void adopt_fronts(const std::vector<Ids>& fronts) { given = fronts; }

    // These three are for after `choose_once`. The rank is NONE beyond the fronts that it looked at.
    int32_t rank(Id id) const { return ranks[id]; }
    double truncation_key(Id id) const { return members[id].distance; }
    double distance(Id id) const { return members.violation(id) ? 1 / members.violation(id) : truncation_key(id); }
    const double* row(Id id) const { return members.row(id); }

    // The first fronts that hold `count` members, in the order of DEAP's standard or log sort.
    std::vector<Ids> ordered_fronts(size_t count, bool by_costs) {
        Ids feasible, infeasible;
        feasible.reserve(members.id_limit());
        for (Id id = 0; size_t(id) < members.id_limit(); ++id) (members.violation(id) ? infeasible : feasible).push_back(id);
        std::vector<Ids> fronts = given.empty() ? sort_into_fronts(members, feasible, count) : first_given(count);
        if (!by_costs) {
            std::unique_ptr<PointSet> points;
            fronts = peeling_order(members, fronts, [&](size_t rank) -> const PointSet& {
                points = std::make_unique<PointSet>();
                return points->assign(members, fronts[rank]), *points;
            });
        }
        if (feasible.size() < count && !infeasible.empty()) fronts.push_back(infeasible);
        return fronts;
    }

    // The `count` members that DEAP's selNSGA2 chooses. `owners` holds each member's fitness object.
    Ids choose_once(size_t count, bool by_costs, void* const* owners) {
        std::vector<Ids> fronts = ordered_fronts(count, by_costs);
        ranks.assign(members.id_limit(), NONE);
        for (size_t rank = 0; rank < fronts.size(); ++rank) update_ranks_and_distances(fronts[rank], int32_t(rank));
        return take_best(*this, fronts, count, [&](Id id) { return owners[id]; });
    }

private:
    // As `sort_into_fronts`.
    std::vector<Ids> first_given(size_t count) const {
        std::vector<Ids> fronts;
        for (size_t held = 0; held < count && fronts.size() < given.size(); held += fronts.back().size()) {
            Entries sorted = sorted_by_costs(members, given[fronts.size()]);
            fronts.emplace_back(sorted.size());
            for (size_t place = 0; place < sorted.size(); ++place) fronts.back()[place] = sorted[place].id;
        }
        return fronts;
    }

    void update_ranks_and_distances(const Ids& front, int32_t rank) {
        for (size_t place = 0; place < front.size(); ++place) {
            ranks[front[place]] = rank;
            members[front[place]].arrival = int32_t(place);  // which breaks ties
        }
        if (members.violation(front[0])) {
            for (Id id : front) members[id].distance = -members.violation(id);
        } else {
            Crowding::measure(members, front);
        }
    }

    Members members;
    std::vector<Ids> given;
    std::vector<int32_t> ranks;
};

}  // namespace enlu

#endif
