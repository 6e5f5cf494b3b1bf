// The order in which the fast non-dominated sort of NSGA-II finds the members of each front.
// Crowding breaks ties by that order, so matching DEAP's selection needs it.
//
// That sort releases a member when it passes its last dominator in the front before. Members
// released together come in order of arrival, but with equal ones gathered at the first of them.
#ifndef DEAP_ENLU_CORE_PEELING_HPP
#define DEAP_ENLU_CORE_PEELING_HPP

#include <cmath>
#include <numeric>

#include "order.hpp"
#include "pointset.hpp"

namespace enlu {

// Each class finds the place of a point's last dominator in the front before. `by_costs` and
// `peeled` are that front in two orders, and `places` holds each member's place in `peeled`.

// For one or two objectives, and points that come by costs. Their dominators are then a stretch of
// `by_costs`, both ends of which only move on.
class WindowSearch {
public:
    WindowSearch(const Members& members, const Ids& by_costs, const Ids& places)
        : members(members), by_costs(by_costs), places(places) {
        window.reserve(by_costs.size());
    }

    int32_t place(const double* x) {
        for (; next < by_costs.size() && *members.costs(by_costs[next]) <= *x; ++next) {
            while (window.size() > start && places[window.back()] < places[by_costs[next]]) window.pop_back();
            window.push_back(by_costs[next]);
        }
        while (members.costs(window[start])[members.m - 1] > x[members.m - 1]) ++start;
        return places[window[start]];
    }

private:
    const Members& members;
    const Ids &by_costs, &places;
    Ids window;  // from `start` on, those of the stretch that have a later place than all after them
    size_t next = 0, start = 0;
};

// For three objectives, and points that come by costs. The front before is cut into strips along
// objective 1, and a member enters its strip once the points have passed it in objective 0. A
// point searches only strips whose best in objective 2 could dominate it, from the newest back.
class StripSearch {
public:
    StripSearch(const Members& members, const Ids& by_costs, const Ids& peeled, const Ids& places)
        : members(members), by_costs(by_costs), places(places), strip_of(by_costs.size()), cells(by_costs.size()) {
        tail.assign(members, Ids(peeled.rbegin(), peeled.rbegin() + std::min(peeled.size(), TAIL)));
        width = 2 * size_t(std::sqrt(double(by_costs.size())));
        Ids all(by_costs.size());
        std::iota(all.begin(), all.end(), 0);
        auto y = [&](Id i) { return members.costs(by_costs[i])[1]; };
        Entries sorted = sorted_entries(all, y, [&](Id a, Id b) { return y(a) < y(b); });
        for (size_t i = 0; i < sorted.size(); ++i) {
            if (i % width == 0) strips.push_back({y(sorted[i].id), INF, i});
            strip_of[sorted[i].id] = Id(strips.size() - 1);
        }
    }

    int32_t place(const double* x) {
        int32_t last = 0;
        if (tail.search<DOMINATORS>(members, x, [&](Id id) { return last = places[id], true; })) return last;
        for (; next < by_costs.size() && *members.costs(by_costs[next]) <= *x; ++next) {
            const double* costs = members.costs(by_costs[next]);
            Strip& strip = strips[strip_of[next]];
            strip.best = std::min(strip.best, costs[2]);
            cells[strip.end++] = {costs[1], costs[2], strip.best, places[by_costs[next]]};
        }
        for (size_t s = 0; s < strips.size() && strips[s].start <= x[1]; ++s) {
            if (strips[s].best > x[2]) continue;
            for (size_t i = strips[s].end; i-- > s * width && cells[i].best <= x[2];)
                last = std::max(last, (cells[i].y <= x[1]) & (cells[i].z <= x[2]) ? cells[i].place : 0);
        }
        return last;
    }

private:
    static constexpr size_t TAIL = 64;

    struct Strip {
        double start, best;
        size_t end;  // of its cells
    };
    struct Cell {
        double y, z, best;  // `best` is the strip's, as of this cell
        int32_t place;
    };

    const Members& members;
    const Ids &by_costs, &places;
    Tiles tail;
    Ids strip_of;
    std::vector<Strip> strips;
    std::vector<Cell> cells;
    size_t width, next = 0;
};

// For any number. With many dominators one is likely near the end. With few, an index lists them
// quickly: `index()` gives the front's PointSet, and is called only if that is needed.
template <class Index>
class GeneralSearch {
public:
    GeneralSearch(const Members& members, const Ids& peeled, const Ids& places, Index index)
        : members(members), places(places), index(index) {
        tail.assign(members, Ids(peeled.rbegin(), peeled.rbegin() + std::min(peeled.size(), TAIL)));
    }

    int32_t place(const double* x) {
        int32_t last = 0;
        if (tail.search<DOMINATORS>(members, x, [&](Id id) { return last = places[id], true; })) return last;
        if (!points) points = &index();
        found.clear();
        points->collect<DOMINATORS>(members, x, found);
        for (Id id : found) last = std::max(last, places[id]);
        return last;
    }

private:
    static constexpr size_t TAIL = 1024;

    const Members& members;
    const Ids& places;
    Index index;
    const PointSet* points = nullptr;
    Tiles tail;
    Ids found;
};

template <class Last>
Ids peeled_front(const Members& members, const Ids& by_costs, Interrupts& interrupts, Last&& last) {
    // Entries here hold a place in `by_costs`, where equal members are in order of arrival already.
    Entries entries(by_costs.size());
    std::vector<uint32_t> released(by_costs.size());
    for (size_t i = 0; i < by_costs.size(); ++i) {
        interrupts.poll();
        if (i + 8 < by_costs.size()) members.prefetch_costs(by_costs[i + 8]);
        bool repeats = i && same_costs(members, by_costs[i - 1], by_costs[i]);
        entries[i] = {repeats ? entries[i - 1].key : uint32_t(members[by_costs[i]].arrival), Id(i)};
        released[i] = repeats ? released[i - 1] : uint32_t(last.place(members.costs(by_costs[i])));
    }
    sort_by_key(entries);
    for (Entry& entry : entries) entry.key = released[entry.id];
    sort_by_key(entries);
    Ids peeled(entries.size());
    for (size_t i = 0; i < peeled.size(); ++i) peeled[i] = by_costs[entries[i].id];
    return peeled;
}

// Reorders fronts that are each sorted by costs. `index_of(rank)` gives a front's PointSet.
template <class IndexOf>
std::vector<Ids> peeling_order(const Members& members, const std::vector<Ids>& by_costs, IndexOf&& index_of) {
    struct NoDominator {
        int32_t place(const double*) { return 0; }
    };
    std::vector<Ids> fronts(by_costs.size());
    Ids places(members.id_limit());
    Interrupts interrupts;
    for (size_t rank = 0; rank < fronts.size(); ++rank) {
        auto index = [&]() -> const PointSet& { return index_of(rank - 1); };
        if (rank == 0 || by_costs[rank].size() == 1)
            fronts[rank] = peeled_front(members, by_costs[rank], interrupts, NoDominator());
        else if (members.m <= 2)
            fronts[rank] = peeled_front(members, by_costs[rank], interrupts, WindowSearch(members, by_costs[rank - 1], places));
        else if (members.m == 3 && by_costs[rank - 1].size() > 512)
            fronts[rank] = peeled_front(members, by_costs[rank], interrupts, StripSearch(members, by_costs[rank - 1], fronts[rank - 1], places));
        else
            fronts[rank] = peeled_front(members, by_costs[rank], interrupts, GeneralSearch(members, fronts[rank - 1], places, index));
        for (size_t place = 0; place < fronts[rank].size(); ++place) places[fronts[rank][place]] = int32_t(place);
    }
    return fronts;
}

}  // namespace enlu

#endif
