// The engine's public face: members with their ranks, distances and order of arrival.
//
// The rows and the order of arrival are the truth, and change only in ways that cannot fail. The
// fronts are derived from them. If an allocation fails while they are being updated, they are
// thrown away, and the next call sorts afresh.
#pragma once

#include "arrivals.hpp"
#include "levels.hpp"
#include "peeling.hpp"

namespace enlu {

// What must be written to a member's fitness.
struct Report {
    Id id;
    int32_t rank;
    double distance;
    bool new_rank, new_distance;
};

class Population {
public:
    size_t size() const { return arrivals.size(); }
    size_t objectives() const { return members.m; }
    size_t id_limit() const { return members.id_limit(); }
    bool holds(Id id) const { return members.holds(id); }
    const double* row(Id id) const { return members.row(id); }
    Id at(size_t index) const { return arrivals.at(index); }
    Ids ids() const { return arrivals.ids(); }

    // Drops all members.
    void reset(size_t m) {
        *this = Population();
        members.m = m;
    }

    // Adds all the rows, in order, or none. Stores their ids in `added`.
    void add(const double* rows, size_t count, Id* added) {
        size_t known = size();
        members.reserve(count);
        arrivals.reserve(members, count);
        for (size_t i = 0; i < count; ++i)
            arrivals.append(members, added[i] = members.create(rows + i * row_width(members.m)));
        try {
            if (count > 3 * known) sorted = false;
            update([&] { count == 1 ? void(place(*added)) : merge(Ids(added, added + count)); });
        } catch (...) {
            for (size_t i = 0; i < count; ++i) abandon(added[i]);
            throw;
        }
    }

    void remove(Id id) {
        update([&] { unplace(id); });
        release(id);
    }

    // A removal that cannot fail, for undoing an addition. The next call pays for it.
    void abandon(Id id) noexcept {
        release(id);
        sorted = false;
    }

    void replace(Id id, const double* row) {
        update([&] { unplace(id); });
        members.overwrite(id, row);
        update([&] { place(id); });
    }

    // Makes `order`, a permutation of the members, their order of arrival.
    void reorder(const Ids& order) {
        auto earlier = [&](Id a, Id b) { return members[a].arrival < members[b].arrival; };
        if (std::is_sorted(order.begin(), order.end(), earlier)) return;
        arrivals.assign(members, order);
        update([&] {
            levels.discard_crowding();
            Ids waiting = infeasible.ids();
            infeasible.clear();
            for (Id id : waiting) infeasible.insert(members, id);
        });
    }

    // Keeps only `order`, which must hold the first fronts whole and may hold part of the next.
    void retain(const Ids& order) {
        std::vector<bool> stays(id_limit());
        for (Id id : order) stays[id] = true;
        update([&] { levels.discard_crowding(); });
        for (Id id : ids())
            if (!stays[id]) remove(id);
        reorder(order);
    }

    // Drops the last fronts, as long as `count` members remain.
    void keep_fronts_for(size_t count) {
        derive([&] {
            if (size() - infeasible.ids().size() < count) return;
            for (Id id : infeasible.ids()) release(id);
            infeasible.clear();
            while (levels.count() && size() - last_feasible().size() >= count) {
                last_feasible().points.each([&](Id id) { release(id); });
                levels.close_last();
            }
        });
    }

    // Drops the worst member until `count` remain.
    void truncate(size_t count) {
        keep_fronts_for(count);
        while (size() > count) remove(worst());
    }

    // Brings ranks and distances up to date. Keeping the orders makes the next update cheap.
    void settle(bool keep_orders = true) {
        derive([&] {
            levels.settle(members, keep_orders);
            if (infeasible_rank == int32_t(levels.count())) return;
            for (Id id : infeasible.ids()) members.note_change(id);
            infeasible_rank = int32_t(levels.count());
        });
    }

    // These need `settle` first. The infeasible are the last front, and the smaller their
    // violation, the larger their distance.
    int32_t rank(Id id) const { return members[id].front ? members[id].front->rank : infeasible_rank; }
    double distance(Id id) const { return members[id].front ? members[id].distance : 1 / members.violation(id); }
    size_t feasible_fronts() const { return levels.count(); }
    void update_ranks() { derive([&] { levels.update_ranks(members); }); }  // enough for the ranks of the feasible
    double merit(Id id) const { return members[id].distance; }

    Id worst() {
        settle();
        if (!infeasible.empty()) return infeasible.top();
        Id found = NONE;
        derive([&] { found = last_feasible().worst(members); });
        return found;
    }

    // Says how a member differs from what was last reported of it.
    Report report(Id id) const {
        const Member& member = members[id];
        bool first = member.reported_rank == NONE;
        return {id, rank(id), distance(id), member.reported_rank != rank(id),
                first || member.reported_distance != distance(id)};
    }

    void acknowledge(const Report& report) {
        members[report.id].reported_rank = report.rank;
        members[report.id].reported_distance = report.distance;
    }

    // The members that `next_change` may give, the last first. Some may have left.
    const Ids& changes() const { return members.changed; }

    void prefetch_report(Id id) const { prefetch(&members[id]); }

    // A member with something to report, or NONE. It comes up again until it is acknowledged.
    Id next_change() {
        for (Ids& changed = members.changed; !changed.empty(); changed.pop_back()) {
            Id id = changed.back();
            if (holds(id)) {
                Report news = report(id);
                if (news.new_rank || news.new_distance) return id;
            }
            members[id].changed = false;
        }
        return NONE;
    }

    // The fronts, each in order of arrival.
    std::vector<Ids> fronts() {
        derive([&] { levels.update_ranks(members); });
        std::vector<Ids> all(levels.count() + !infeasible.empty());
        for (Id id : ids()) (members[id].front ? all[members[id].front->rank] : all.back()).push_back(id);
        return all;
    }

    Ids last_front() {
        derive([] {});
        return by_arrival(infeasible.empty() ? last_feasible().points.ids() : infeasible.ids());
    }

    // The fronts, each in the order of DEAP's standard sort, or else of its log sort: by costs.
    std::vector<Ids> ordered_fronts(bool by_costs) {
        derive([] {});
        std::vector<Ids> all(levels.count());
        for (size_t rank = 0; rank < all.size(); ++rank)
            for (Entry entry : sorted_by_costs(members, levels[rank].points.ids())) all[rank].push_back(entry.id);
        if (!by_costs) all = peeling_order(members, all, [&](size_t rank) -> const PointSet& { return levels[rank].points; });
        if (!infeasible.empty()) all.push_back(by_arrival(infeasible.ids()));
        return all;
    }

private:
    // Applies a change to the fronts, unless they are to be sorted afresh anyway.
    template <class Change>
    void update(Change&& change) {
        if (!sorted) return;
        try {
            change();
        } catch (...) {
            sorted = false;
            throw;
        }
    }

    // The same for a change or a question that needs the fronts now.
    template <class Change>
    void derive(Change&& change) {
        if (!sorted) sort_afresh();
        update(change);
    }

    void sort_afresh() {
        for (Id id : members.unsettled) members[id].unsettled = false;
        members.unsettled.clear();
        infeasible.clear();
        Ids feasible;
        for (Id id : ids()) members.violation(id) > 0 ? void(place(id)) : feasible.push_back(id);
        for (Id id : feasible) members.note_change(id);  // now, so that they are reported in order
        levels.assign(members, feasible);
        sorted = true;
    }

    // Best first, so that newcomers do not displace one another. In few objectives thousands of
    // newcomers can push the same members back again and again; then one sweep finishes sooner.
    void merge(const Ids& newcomers) {
        if (4 * newcomers.size() > size()) levels.discard_crowding();
        size_t work = 0;
        for (Entry entry : sorted_by_costs(members, newcomers)) {
            work += place(entry.id);
            if (work > 4 * size()) return void(sorted = false);
        }
    }

    size_t place(Id id) {
        if (members.violation(id) == 0) return levels.insert(members, id);
        members[id].front = nullptr;
        members[id].distance = -members.violation(id);
        infeasible.insert(members, id);
        members.note_change(id);
        return 1;
    }

    void unplace(Id id) { members[id].front ? levels.erase(members, id) : infeasible.erase(members, id); }

    void release(Id id) {
        arrivals.erase(members[id]);
        members.release(id);
    }

    Front& last_feasible() { return levels[levels.count() - 1]; }

    Ids by_arrival(Ids some) const {
        std::sort(some.begin(), some.end(), [&](Id a, Id b) { return members[a].arrival < members[b].arrival; });
        return some;
    }

    Members members;
    Arrivals arrivals;
    Levels levels;
    Heap infeasible;
    int32_t infeasible_rank = 0;
    bool sorted = true;  // whether `levels` and `infeasible` hold the members
};

}  // namespace enlu
