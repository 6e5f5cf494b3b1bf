// ENLU: the fronts of the feasible members, kept sorted through insertions and removals.
//
// The invariant: nobody dominates a member of its own or an earlier front, and each member beyond
// the first front is dominated by somebody in the front just before.
#ifndef DEAP_ENLU_CORE_LEVELS_HPP
#define DEAP_ENLU_CORE_LEVELS_HPP

#include "front.hpp"
#include "sweep.hpp"

namespace enlu {

class Levels {
public:
    size_t count() const { return fronts.size(); }
    Front& operator[](size_t rank) { return *fronts[rank]; }

    void assign(Members& members, const Ids& ids) {
        fronts.clear();
        stale.clear();
        numbered = 0;
        std::vector<Ids> sorted = sort_into_fronts(members, ids, ids.size());
        fronts.reserve(sorted.size());
        for (Ids& front : sorted) open(members, count(), in_memory_order(std::move(front)));
    }

    // Algorithm 2. Returns a measure of the work: the members moved and the fronts shifted.
    size_t insert(Members& members, Id id) {
        const double* x = members.costs(id);
        size_t rank = first_free_front(count(), [&](size_t i) { return fronts[i]->points.dominates(members, x); });
        size_t work = 0;
        for (moving.assign(1, id); !moving.empty(); ++rank, moving.swap(displaced)) {
            work += moving.size();
            if (rank == count()) return open(members, rank, moving), work;
            Front& front = *fronts[rank];
            displace(members, front);
            bool whole_front = front.size() == 0;
            front.admit(members, moving);
            mark_stale(front);
            // The displaced still dominate all that they did, so the later fronts just shift.
            if (whole_front) return open(members, rank + 1, displaced), work + (count() - rank) / 16;
        }
        return work;
    }

    // Algorithm 3.
    void erase(Members& members, Id id) {
        update_ranks(members);
        size_t rank = size_t(members[id].front->rank);
        for (moving.assign(1, id); !moving.empty(); ++rank) {
            Front& front = *fronts[rank];
            for (Id leaver : moving) front.points.erase(members, leaver);
            front.remove_from_crowding(members, moving.data(), moving.size());
            mark_stale(front);
            if (moving[0] != id) fronts[rank - 1]->admit(members, moving);
            if (front.size() == 0) return close(rank);
            if (rank + 1 == count()) return;
            find_promoted(members, front, *fronts[rank + 1]);
        }
    }

    // Drops the last front. No other member's rank depends on it.
    void close_last() { close(count() - 1); }

    // To be called when the order of arrival changes, or before most members do.
    void discard_crowding() {
        for (auto& front : fronts) {
            front->crowding.reset();
            mark_stale(*front);
        }
    }

    // Brings every Front::rank up to date.
    void update_ranks(Members& members) {
        for (; numbered < count(); ++numbered) {
            Front& front = *fronts[numbered];
            if (std::exchange(front.rank, int32_t(numbered)) != int32_t(numbered))
                front.points.each([&](Id id) { members.note_change(id); });
        }
    }

    // Brings every rank and distance up to date.
    void update_distances(Members& members, bool keep_orders) {
        update_ranks(members);
        for (Front* front : stale) {
            if (!front) continue;
            front->stale_place = NONE;
            front->update_distances(members, scratch, keep_orders);
        }
        stale.clear();
        trim(stale);
        for (Id id : members.outdated) {
            Member& member = members[id];
            if (std::exchange(member.outdated, false) && member.front) member.front->update_distance(members, id);
        }
        members.outdated.clear();
    }

private:
    // Moves the members of `front` that anyone in `moving` dominates to `displaced`.
    void displace(Members& members, Front& front) {
        displaced.clear();
        Interrupts interrupts;
        for (Id id : moving) {
            interrupts.poll();
            size_t known = displaced.size();
            front.points.collect<DOMINATED>(members, members.costs(id), displaced);
            for (size_t i = known; i < displaced.size(); ++i) members.prefetch_member(displaced[i]);
            for (; known < displaced.size(); ++known) front.points.erase(members, displaced[known]);
        }
        front.remove_from_crowding(members, displaced.data(), displaced.size());
    }

    // `moving` has left `front`; replaces it by the members of `next` that have no dominator left
    // there. Each of those was dominated by a leaver, and so by the leavers' best corner. The
    // corner only picks candidates: it is not a member, and decides nothing.
    void find_promoted(Members& members, const Front& front, const Front& next) {
        corner.assign(members.m, INF);
        for (Id id : moving)
            for (size_t j = 0; j < members.m; ++j) corner[j] = std::min(corner[j], members.costs(id)[j]);
        moving.clear();
        next.points.collect<DOMINATED>(members, corner.data(), moving);
        Interrupts interrupts;
        auto stays = [&](Id id) { return interrupts.poll(), front.points.dominates(members, members.costs(id)); };
        moving.erase(std::remove_if(moving.begin(), moving.end(), stays), moving.end());
    }

    void open(Members& members, size_t rank, const Ids& ids) {
        Front& front = **fronts.insert(fronts.begin() + rank, std::make_unique<Front>());
        front.points.assign(members, ids);
        for (Id id : ids) members[id].front = &front;
        numbered = std::min(numbered, rank);
        mark_stale(front);
    }

    void close(size_t rank) {
        if (fronts[rank]->stale_place != NONE) stale[fronts[rank]->stale_place] = nullptr;
        fronts.erase(fronts.begin() + rank);
        numbered = std::min(numbered, rank);
        while (!stale.empty() && !stale.back()) stale.pop_back();
    }

    void mark_stale(Front& front) {
        if (front.stale_place != NONE) return;
        front.stale_place = int32_t(stale.size());
        stale.push_back(&front);
    }

    std::vector<std::unique_ptr<Front>> fronts;
    std::vector<Front*> stale;  // changed since the last `update_distances`; null where one was closed
    size_t numbered = 0;        // the fronts before this one have the right rank
    Ids moving, displaced;
    std::vector<double> corner;
    Crowding scratch;
};

}  // namespace enlu

#endif
