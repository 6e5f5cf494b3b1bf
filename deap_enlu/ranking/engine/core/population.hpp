// The members of an archive or a selector, with their ranks, distances and order of arrival.
//
// The rows and the order of arrival change only in ways that cannot fail. The fronts follow from
// them. If an allocation fails or Ctrl-C comes while the fronts are being updated, they are thrown
// away, and the next call sorts afresh.
#ifndef DEAP_ENLU_CORE_POPULATION_HPP
#define DEAP_ENLU_CORE_POPULATION_HPP

#include "arrivals.hpp"
#include "levels.hpp"
#include "peeling.hpp"

namespace enlu {

// What must be written to a member's fitness.
struct PendingWrite {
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

    // Only a signal handler, which a long change lets run, can find a change half done.
    void require_idle() const {
        if (busy) throw std::runtime_error("the archive cannot be read from a signal handler while it is being changed");
    }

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
            if_sorted([&] { count == 1 ? void(place(*added)) : merge(Ids(added, added + count)); });
        } catch (...) {
            for (size_t i = 0; i < count; ++i) remove_unsorted(added[i]);
            throw;
        }
    }

    // Takes the true fronts of the feasible members from another sort, in place of its own.
    void adopt_fronts(const std::vector<Ids>& fronts) { change_fronts([&] { sort_afresh(&fronts); }); }

    void remove(Id id) {
        if_sorted([&] { unplace(id); });
        release(id);
    }

    // A removal that cannot fail, for undoing an addition. The next call sorts afresh.
    void remove_unsorted(Id id) noexcept {
        release(id);
        sorted = false;
    }

    void replace(Id id, const double* row) {
        if_sorted([&] { unplace(id); });
        members.overwrite(id, row);
        if_sorted([&] { place(id); });
    }

    // Makes `order`, a permutation of the members, their order of arrival.
    void reorder(const Ids& order) {
        auto earlier = [&](Id a, Id b) { return members[a].arrival < members[b].arrival; };
        if (std::is_sorted(order.begin(), order.end(), earlier)) return;
        arrivals.assign(members, order);
        if_sorted([&] {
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
        if_sorted([&] { levels.discard_crowding(); });
        Interrupts interrupts;
        for (Id id : ids()) {
            interrupts.poll();
            if (!stays[id]) remove(id);
        }
        reorder(order);
    }

    // Drops the last fronts, as long as `count` members remain.
    void keep_fronts_for(size_t count) {
        when_sorted([&] {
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
        for (Interrupts interrupts; size() > count; interrupts.poll()) remove(worst());
    }

    // Brings ranks and distances up to date. With `keep_orders` the next update is cheap.
    void update_ranks_and_distances(bool keep_orders = true) {
        when_sorted([&] {
            levels.update_distances(members, keep_orders);
            if (infeasible_rank == int32_t(levels.count())) return;
            for (Id id : infeasible.ids()) members.note_change(id);
            infeasible_rank = int32_t(levels.count());
        });
    }

    // Enough for the ranks of the feasible.
    void update_ranks() { when_sorted([&] { levels.update_ranks(members); }); }

    // These need `update_ranks_and_distances` first. The infeasible are the last front, and the
    // smaller their violation, the larger their distance.
    int32_t rank(Id id) const { return members[id].front ? members[id].rank : infeasible_rank; }
    double distance(Id id) const { return members[id].front ? members[id].distance : 1 / members.violation(id); }
    size_t feasible_fronts() const { return levels.count(); }
    double truncation_key(Id id) const { return members[id].distance; }  // the smallest leaves first

    Id worst() {
        update_ranks_and_distances();
        if (!infeasible.empty()) return infeasible.top();
        Id found = NONE;
        when_sorted([&] { found = last_feasible().worst(members); });
        return found;
    }

    // How a member's rank and distance, which must be up to date, differ from those last written.
    PendingWrite pending_write(Id id) const { return compare_with_written(id, distance(id)); }

    // The same at any time. It leaves the other members' distances outdated if it can: a step by
    // another rule than crowding then calculates them only once, after the removal.
    PendingWrite pending_write_now(Id id) {
        update_ranks();
        const Front* front = members[id].front;
        if (front && front->crowding) return compare_with_written(id, front->crowding->distance<true>(members, id));
        update_ranks_and_distances();
        return pending_write(id);
    }

    void mark_written(const PendingWrite& pending) {
        members[pending.id].written_rank = pending.rank;
        members[pending.id].written_distance = pending.distance;
    }

    // Makes the next write of a member give it both attributes, whatever it was given before.
    void forget_written(Id id) {
        members[id].written_rank = NONE;
        members.note_change(id);
    }

    // Has many writes come in order of id. That walks through memory, and not to and fro by rank.
    void order_writes() {
        Ids& changed = members.changed;
        if (changed.size() < 256 || 16 * changed.size() < id_limit()) return;
        size_t count = 0;
        for (Id id = Id(id_limit()); count < changed.size();) {
            changed[count] = --id;
            count += members[id].changed;
        }
    }

    // Stores up to `most` of the writes that are due, and returns how many. Each comes up again
    // until `mark_written`.
    size_t next_writes(PendingWrite* writes, size_t most) {
        Ids& changed = members.changed;
        size_t count = 0, place = changed.size();
        while (place && count < most) {
            Id id = changed[--place];
            if (place >= 16) prefetch(&members[changed[place - 16]].rank);
            if (holds(id)) writes[count] = pending_write(id);
            if (holds(id) && (writes[count].new_rank || writes[count].new_distance)) ++count;
            else members[id].changed = false;
        }
        changed.resize(place);
        for (size_t i = 0; i < count; ++i) changed.push_back(writes[i].id);
        return count;
    }

    // The fronts, each in order of arrival.
    std::vector<Ids> fronts() {
        update_ranks();
        std::vector<Ids> all(levels.count() + !infeasible.empty());
        for (Id id : ids()) (members[id].front ? all[members[id].rank] : all.back()).push_back(id);
        return all;
    }

    Ids last_front() {
        when_sorted([] {});
        return by_arrival(infeasible.empty() ? last_feasible().points.ids() : infeasible.ids());
    }

    // The fronts, each in the order of DEAP's standard sort, or else of its log sort: by costs.
    std::vector<Ids> ordered_fronts(bool by_costs) {
        when_sorted([] {});
        std::vector<Ids> all(levels.count());
        for (size_t rank = 0; rank < all.size(); ++rank)
            for (Entry entry : sorted_by_costs(members, levels[rank].points.ids())) all[rank].push_back(entry.id);
        if (!by_costs) all = peeling_order(members, all, [&](size_t rank) -> const PointSet& { return levels[rank].points; });
        if (!infeasible.empty()) all.push_back(by_arrival(infeasible.ids()));
        return all;
    }

private:
    PendingWrite compare_with_written(Id id, double distance) const {
        const Member& member = members[id];
        bool never_written = member.written_rank == NONE;
        return {id, rank(id), distance, member.written_rank != rank(id), never_written || member.written_distance != distance};
    }

    // Applies a change to the fronts, unless they are to be sorted afresh anyway.
    template <class Change>
    void if_sorted(Change&& change) {
        if (sorted) change_fronts(change);
    }

    // The same for a change or a query that needs the fronts now, so they are sorted first.
    template <class Change>
    void when_sorted(Change&& change) {
        if (!sorted) change_fronts([&] { sort_afresh(); });
        change_fronts(change);
    }

    template <class Change>
    void change_fronts(Change&& change) {
        require_idle();
        busy = true;
        try {
            change();
        } catch (...) {
            busy = sorted = false;
            throw;
        }
        busy = false;
    }

    void sort_afresh(const std::vector<Ids>* given = nullptr) {
        for (Id id : members.outdated) members[id].outdated = false;
        members.outdated.clear();
        infeasible.clear();
        Ids feasible;
        for (Id id : ids()) members.violation(id) > 0 ? void(place(id)) : feasible.push_back(id);
        for (Id id : feasible) members.note_change(id);  // now, so that their attributes are written in order
        levels.assign(members, given ? *given : sort_into_fronts(members, feasible, feasible.size()));
        sorted = true;
    }

    // Best first, so that newcomers do not displace one another. In few objectives thousands of
    // newcomers can push the same members back again and again; then one sweep finishes sooner.
    void merge(const Ids& newcomers) {
        if (4 * newcomers.size() > size()) levels.discard_crowding();
        size_t work = 0;
        Interrupts interrupts;
        for (Entry entry : sorted_by_costs(members, newcomers)) {
            interrupts.poll();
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
    bool busy = false;   // inside `change_fronts`
};

}  // namespace enlu

#endif
