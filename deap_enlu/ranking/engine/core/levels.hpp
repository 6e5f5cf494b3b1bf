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
    size_t count() const { return levels.size(); }
    Front& operator[](size_t rank) { return *levels[rank].front; }

    // Takes the fronts of a sort.
    void assign(Members& members, std::vector<Ids> sorted) {
        levels.clear();
        stale.clear();
        moving = Group(), displaced = Group(), leaves.clear();  // a failed change may have left some
        numbered = 0;
        levels.reserve(sorted.size());
        for (Ids& front : sorted) open(count(), new_front(members, in_memory_order(std::move(front))));
    }

    // Algorithm 2. Returns a measure of the work: the members moved and the fronts shifted.
    size_t insert(Members& members, Id id) {
        const double* x = members.costs(id);
        size_t rank = first_free_front(count(), [&](size_t i) { return (*this)[i].points.dominates(members, x); });
        size_t work = 0;
        for (moving.ids.assign(1, id); !moving.ids.empty(); ++rank, std::swap(moving, displaced)) {
            work += moving.ids.size();
            if (rank == count() || !displace(members, rank)) {
                // A whole front that is displaced still dominates all that it did, so it and the
                // later ones just shift.
                open(rank, moving.front ? std::move(moving.front) : new_front(members, moving.ids));
                return work + (count() - rank) / 16;
            }
            put_in(members, rank, moving);
        }
        return work;
    }

    // Algorithm 3.
    void erase(Members& members, Id id) {
        update_ranks(members);
        size_t first = size_t(members[id].rank);
        moving.ids.assign(1, id);
        for (size_t rank = first; !moving.ids.empty(); ++rank) {
            bool whole_front = moving.ids.size() == (*this)[rank].size();
            whole_front ? void(moving.front = close(rank)) : take_out(members, rank, moving);
            if (!whole_front && rank + 1 < count()) find_best_corner(members);
            rank == first ? discard(std::move(moving.front)) : put_in(members, rank - 1, moving);
            if (whole_front || rank + 1 == count()) return;
            find_promoted(members, (*this)[rank], (*this)[rank + 1]);
        }
    }

    // Drops the last front. No other member's rank depends on it.
    void close_last() { discard(close(count() - 1)); }

    // To be called when the order of arrival changes, or before most members do.
    void discard_crowding() {
        for (Level& level : levels) {
            level.front->crowding.reset();
            mark_stale(*level.front);
        }
    }

    // Brings every Member::rank up to date.
    void update_ranks(Members& members) {
        for (size_t place = numbered, end = count(); place < end; ++place) {
            Level& level = levels[place];
            int32_t rank = int32_t(place);
            if (level.rank == rank) continue;
            if (place + AHEAD < end && levels[place + AHEAD].only != NONE) prefetch(&members[levels[place + AHEAD].only].rank);
            if (level.only != NONE) members.set_rank(level.only, rank);
            else level.front->points.each([&](Id id) { members.set_rank(id, rank); });
            level.rank = rank;
        }
        numbered = count();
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
    static constexpr size_t AHEAD = 16, WORTH_MOVING_WHOLE = 8;

    // A front at its place. Renumbering a long chain reads only these, which lie side by side.
    struct Level {
        std::unique_ptr<Front> front;
        int32_t rank;  // that its members have, or NONE if they must all be given theirs
        Id only;       // its member if it has just one, or else NONE
    };

    // Members on their way from one level to the next.
    struct Group {
        Ids ids;
        std::unique_ptr<Front> front;  // null, or a front that holds exactly these
    };

    // Moves the members of a level that anyone in `moving` dominates to `displaced`. If that is all
    // of them, it returns false and leaves the level whole.
    bool displace(Members& members, size_t rank) {
        Front& front = (*this)[rank];
        displaced.ids.clear();
        if (moving.ids.size() == 1 || members.m <= 2) {
            // In two objectives `moving` is a stretch of the front before, without a gap. Whoever
            // its best corner dominates here is then dominated by one of its members.
            find_best_corner(members);
            front.points.collect<DOMINATED>(members, corner.data(), displaced.ids);
            if (displaced.ids.size() == front.size()) return false;
            return take_out(members, rank, displaced), true;
        }
        Interrupts interrupts;
        for (Id id : moving.ids) {  // each is erased at once, so that it is found only once
            interrupts.poll();
            size_t known = displaced.ids.size();
            front.points.collect<DOMINATED>(members, members.costs(id), displaced.ids);
            for (size_t i = known; i < displaced.ids.size(); ++i) members.prefetch_member(displaced.ids[i]);
            for (; known < displaced.ids.size(); ++known) front.points.erase(members, displaced.ids[known]);
        }
        if (front.size() == 0) return front.points.assign(members, displaced.ids), false;
        front.remove_from_crowding(members, displaced.ids.data(), displaced.ids.size());
        note_new_members(rank);
        return true;
    }

    // Takes some of a level's members out of it. If they are most of it, they take the front along,
    // with its tree and its orders, and the few that stay get a new one.
    void take_out(Members& members, size_t rank, Group& group) {
        if (group.ids.empty()) return;
        Level& level = levels[rank];
        if (group.ids.size() < WORTH_MOVING_WHOLE || 2 * group.ids.size() <= level.front->size()) {
            level.front->remove(members, group.ids);
        } else {
            Ids staying;
            leaves.resize(members.id_limit());
            for (Id id : group.ids) leaves[id] = true;
            level.front->points.each([&](Id id) { leaves[id] ? void(leaves[id] = false) : staying.push_back(id); });
            level.front->remove(members, staying);
            mark_stale(*level.front);
            group.front = std::exchange(level.front, new_front(members, staying));
        }
        note_new_members(rank);
    }

    // Adds a group to a level. Of two fronts, the larger one takes in the members of the other.
    void put_in(Members& members, size_t rank, Group& group) {
        Level& level = levels[rank];
        if (group.front && group.ids.size() > level.front->size()) {
            group.ids = level.front->points.ids();
            std::swap(level.front, group.front);
            level.rank = NONE;
            numbered = std::min(numbered, rank);
        }
        discard(std::move(group.front));
        level.front->admit(members, group.ids);
        for (Id id : group.ids) members.set_rank(id, level.rank);
        note_new_members(rank);
    }

    void note_new_members(size_t rank) {
        levels[rank].only = (*this)[rank].points.only();
        mark_stale((*this)[rank]);
    }

    // The best value in each objective among those in `moving`.
    void find_best_corner(const Members& members) {
        corner.assign(members.costs(moving.ids[0]), members.costs(moving.ids[0]) + members.m);
        for (Id id : moving.ids)
            for (size_t j = 0; j < members.m; ++j) corner[j] = std::min(corner[j], members.costs(id)[j]);
    }

    // Some have left `front`; puts into `moving` the members of `next` that have no dominator left
    // there. Each of those was dominated by a leaver, and so by the leavers' best corner. The
    // corner only picks candidates: it is not a member, and decides nothing.
    void find_promoted(Members& members, const Front& front, const Front& next) {
        Ids& found = moving.ids;
        found.clear();
        next.points.collect<DOMINATED>(members, corner.data(), found);
        Interrupts interrupts;
        auto stays = [&](Id id) { return interrupts.poll(), front.points.dominates(members, members.costs(id)); };
        found.erase(std::remove_if(found.begin(), found.end(), stays), found.end());
    }

    static std::unique_ptr<Front> new_front(Members& members, const Ids& ids) {
        auto front = std::make_unique<Front>();
        front->points.assign(members, ids);
        for (Id id : ids) members[id].front = front.get();
        return front;
    }

    void open(size_t rank, std::unique_ptr<Front> front) {
        levels.insert(levels.begin() + rank, {std::move(front), NONE, NONE});
        numbered = std::min(numbered, rank);
        note_new_members(rank);
    }

    std::unique_ptr<Front> close(size_t rank) {
        std::unique_ptr<Front> front = std::move(levels[rank].front);
        levels.erase(levels.begin() + rank);
        numbered = std::min(numbered, rank);
        return front;
    }

    void discard(std::unique_ptr<Front> front) {
        if (!front || front->stale_place == NONE) return;
        stale[front->stale_place] = nullptr;
        while (!stale.empty() && !stale.back()) stale.pop_back();
    }

    void mark_stale(Front& front) {
        if (front.stale_place != NONE) return;
        front.stale_place = int32_t(stale.size());
        stale.push_back(&front);
    }

    std::vector<Level> levels;
    std::vector<Front*> stale;  // changed since the last `update_distances`; null where one was discarded
    size_t numbered = 0;        // the levels before this one have the right rank
    Group moving, displaced;
    std::vector<char> leaves;  // by id; all false between two calls of `take_out`
    std::vector<double> corner;
    Crowding scratch;
};

}  // namespace enlu

#endif
