// The crowding distances of one front, equal to DEAP's bit for bit.
//
// A distance depends only on the member's two neighbours in each objective, and on the front's
// ranges. So while the ranges stay, one that joins or leaves changes only its neighbours' distances.
// Those are summed afresh in DEAP's order, never adjusted, so no rounding error builds up.
#ifndef DEAP_ENLU_CORE_CROWDING_HPP
#define DEAP_ENLU_CORE_CROWDING_HPP

#include <cmath>

#include "heap.hpp"
#include "order.hpp"

namespace enlu {

// The span of one objective in a front. fallback/crowding.py states the same rule in Python.
class Range {
public:
    // Returns whether the range changed.
    bool set(double lowest, double highest, size_t m) {
        if (lowest == low && highest == high) return false;
        low = lowest;
        high = highest;
        norm = double(m) * (high - low);
        ordinary = low != high && norm < INF;
        return true;
    }

    double share(double previous, double next, size_t m) const {
        if (ordinary) return (next - previous) / norm;
        if (low == high) return 0;
        return (shrink(next) - shrink(previous)) / (double(m) * (shrink(high) - shrink(low)));
    }

private:
    // Beside an infinity all finite values count as 0. A finite range that overflows is scaled by
    // a power of two, which leaves the quotient as it is.
    double shrink(double value) const {
        if (low == -INF || high == INF) return (value == INF) - (value == -INF);
        return value * 0x1p-64;
    }

    double low = 0, high = 0, norm = 0;
    bool ordinary = false;
};

class Crowding {
public:
    Heap heap;  // of the whole front, or empty until it is asked for

    // Links the members, at least one, to their neighbours. `insert` and `erase` need `keep`.
    void sort(Members& members, const Ids& ids, bool keep) {
        axes.resize(members.m);
        for (size_t j = 0; j < members.m; ++j) {
            Entries sorted = sorted_on(members, ids, j);
            Id previous = NONE;
            for (Entry entry : sorted) join(members, j, std::exchange(previous, entry.id), entry.id);
            join(members, j, previous, NONE);
            if (keep) axes[j].order.assign(sorted);
        }
        update_ranges(members);
    }

    // Sets the distances of a front that will not change. It needs no links.
    static void measure(Members& members, const Ids& ids) {
        for (Id id : ids) members[id].distance = ids.size() <= 2 ? INF : 0;
        for (size_t j = 0; ids.size() > 2 && j < members.m; ++j) {
            Entries sorted = sorted_on(members, ids, j);
            auto value = [&](size_t place) { return members.values(sorted[place].id)[j]; };
            Range range;
            range.set(value(0), value(ids.size() - 1), members.m);
            for (size_t place = 1; place + 1 < ids.size(); ++place)
                members[sorted[place].id].distance += range.share(value(place - 1), value(place + 1), members.m);
            members[sorted.front().id].distance = members[sorted.back().id].distance = INF;
        }
    }

    void insert(Members& members, Id id) {
        for (size_t j = 0; j < members.m; ++j) {
            Id previous = axes[j].order.insert(make_entry(members.values(id)[j], id), Before{members, j});
            Id next = previous == NONE ? axes[j].first : members.links(previous)[j].next;
            join(members, j, previous, id);
            join(members, j, id, next);
            members.mark_outdated(previous);
            members.mark_outdated(next);
        }
        members.mark_outdated(id);
        if (!heap.empty()) heap.insert(members, id);
    }

    // At least one member must remain.
    void erase(Members& members, Id id) {
        for (size_t j = 0; j < members.m; ++j) {
            axes[j].order.erase(make_entry(members.values(id)[j], id), Before{members, j});
            Link link = members.links(id)[j];
            join(members, j, link.previous, link.next);
            members.mark_outdated(link.previous);
            members.mark_outdated(link.next);
        }
        if (!heap.empty()) heap.erase(members, id);
    }

    // Returns whether any range changed, and with it every distance.
    bool update_ranges(const Members& members) {
        bool changed = false;
        for (size_t j = 0; j < members.m; ++j) {
            Axis& axis = axes[j];
            changed |= axis.range.set(members.values(axis.first)[j], members.values(axis.last)[j], members.m);
        }
        return changed;
    }

    // With `fresh_ranges` it does not need `update_ranges` first.
    template <bool fresh_ranges = false>
    double distance(Members& members, Id id) const {
        const Link* links = members.links(id);
        double sum = 0;
        for (size_t j = 0; j < members.m; ++j) {
            auto [previous, next] = links[j];
            if (previous == NONE || next == NONE) return INF;
            Range range = axes[j].range;
            if (fresh_ranges) range.set(members.values(axes[j].first)[j], members.values(axes[j].last)[j], members.m);
            sum += range.share(members.values(previous)[j], members.values(next)[j], members.m);
        }
        return sum;
    }

private:
    // DEAP sorts one list by each objective in turn, stably. So a tie falls to the objectives
    // before this one, last first, and then to the front's order.
    struct Before {
        const Members& members;
        size_t objective;

        bool operator()(Id a, Id b) const {
            const double *x = members.values(a), *y = members.values(b);
            for (size_t j = objective + 1; j--;)
                if (x[j] != y[j]) return x[j] < y[j];
            return members[a].arrival < members[b].arrival;
        }
    };

    static Entries sorted_on(const Members& members, const Ids& ids, size_t j) {
        return sorted_entries(ids, [&](Id id) { return members.values(id)[j]; }, Before{members, j});
    }

    struct Axis {
        Order order;
        Id first, last;
        Range range;
    };

    void join(Members& members, size_t j, Id previous, Id next) {
        (previous == NONE ? axes[j].first : members.links(previous)[j].next) = next;
        (next == NONE ? axes[j].last : members.links(next)[j].previous) = previous;
    }

    std::vector<Axis> axes;
};

}  // namespace enlu

#endif
