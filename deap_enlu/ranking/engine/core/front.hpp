// One front: its points, and its crowding while that is worth keeping.
#ifndef DEAP_ENLU_CORE_FRONT_HPP
#define DEAP_ENLU_CORE_FRONT_HPP

#include "crowding.hpp"
#include "pointset.hpp"

namespace enlu {

struct Front {
    PointSet points;
    std::unique_ptr<Crowding> crowding;  // null if the distances must be found from scratch
    int32_t stale_place = NONE;          // in Levels::stale

    size_t size() const { return points.size(); }

    void admit(Members& members, const Ids& ids) {
        expect_changes(ids.size());
        for (Id id : ids) {
            points.insert(members, id);
            if (crowding) crowding->insert(members, id);
            members[id].front = this;
        }
    }

    void remove(Members& members, const Ids& ids) {
        for (Id id : ids) members.prefetch_member(id);
        for (Id id : ids) points.erase(members, id);
        remove_from_crowding(members, ids.data(), ids.size());
    }

    // Takes out `count` members, which were erased from `points` already.
    void remove_from_crowding(Members& members, const Id* ids, size_t count) {
        expect_changes(count);
        for (size_t i = 0; crowding && i < count; ++i) crowding->erase(members, ids[i]);
    }

    // Brings the ranges up to date, and all distances if they all change.
    void update_distances(Members& members, Crowding& scratch, bool keep_orders) {
        if (crowding && !crowding->update_ranges(members)) return;
        if (size() <= 2) {
            crowding.reset();
            return points.each([&](Id id) { record(members, id, INF); });
        }
        Ids ids = in_memory_order(points.ids());
        if (!crowding) {
            keep_orders &= size() >= WORTH_KEEPING;
            if (keep_orders) crowding = std::make_unique<Crowding>();
            (crowding ? *crowding : scratch).sort(members, ids, keep_orders);
        }
        Crowding& current = crowding ? *crowding : scratch;
        current.heap.clear();
        for (Id id : ids) record(members, id, current.distance(members, id));
    }

    void update_distance(Members& members, Id id) {
        if (record(members, id, crowding->distance(members, id)) && !crowding->heap.empty())
            crowding->heap.update(members, id);
    }

    Id worst(Members& members) {
        if (crowding && crowding->heap.empty() && size() >= WORTH_A_HEAP)
            for (Id id : in_memory_order(points.ids())) crowding->heap.insert(members, id);
        if (crowding && !crowding->heap.empty()) return crowding->heap.top();
        Id found = NONE;
        double least = INF;
        points.each([&](Id id) {
            if (members[id].distance > least || (found != NONE && members.worse(found, id))) return;
            found = id;
            least = members[id].distance;
        });
        return found;
    }

private:
    static constexpr size_t WORTH_KEEPING = 6, WORTH_A_HEAP = 512;

    // If over half of the front changes, sorting it again is cheaper than moving each member.
    void expect_changes(size_t count) {
        if (2 * count > size()) crowding.reset();
    }

    static bool record(Members& members, Id id, double distance) {
        members[id].outdated = false;
        if (members[id].distance == distance) return false;
        members[id].distance = distance;
        members.note_change(id);
        return true;
    }
};

}  // namespace enlu

#endif
