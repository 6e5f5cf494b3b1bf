// The table of members, by id. All objectives are minimised.
#ifndef DEAP_ENLU_CORE_MEMBERS_HPP
#define DEAP_ENLU_CORE_MEMBERS_HPP

#include <algorithm>
#include <cstdint>
#include <limits>
#include <new>
#include <vector>

#include "interrupts.hpp"

namespace enlu {

using Id = int32_t;
using Ids = std::vector<Id>;
constexpr Id NONE = -1;
constexpr double INF = std::numeric_limits<double>::infinity();

// Vectors grow by a quarter, not by half or more, and give memory back when half empty.
template <class T>
void make_room(std::vector<T>& items, size_t size) {
    if (size > items.capacity()) items.reserve(std::max(size, items.capacity() * 5 / 4));
}

template <class T>
void trim(std::vector<T>& items) {
    if (items.capacity() > 2 * items.size() + 32) std::vector<T>(items).swap(items);
}

// A hint that memory will be read soon. Any address will do.
inline void prefetch([[maybe_unused]] const void* address) {
#if defined(__GNUC__) || defined(__clang__)
    __builtin_prefetch(address);
    asm volatile("");  // or GCC drops a function that only prefetches, as having no effect
#endif
}

inline bool dominates(const double* a, const double* b, size_t m) {
    bool better = false;
    for (size_t j = 0; j < m; ++j) {
        if (a[j] > b[j]) return false;
        better |= a[j] < b[j];
    }
    return better;
}

struct Front;
struct Node;

struct Member {
    Front* front = nullptr;  // null if infeasible or unused
    Node* leaf = nullptr;    // with `lane`, its place in the front's PointSet
    double distance = 0;     // minus the violation if infeasible, so that smaller is still worse
    double written_distance = 0;
    int32_t rank = NONE;  // as of the last Levels::update_ranks; meaningless if infeasible
    int32_t written_rank = NONE;
    int32_t arrival = NONE;  // grows with the order of arrival; NONE if the id is unused
    int32_t heap_place = 0;
    uint16_t lane = 0;
    bool outdated = false;  // in Members::outdated
    bool changed = false;   // in Members::changed
};

// A member's neighbours in its front's order on one objective.
struct Link {
    Id previous, next;
};

// A row describes a member: its violation (0 if feasible), m costs for dominance, and m values
// for crowding.
constexpr size_t row_width(size_t m) { return 1 + 2 * m; }

class Members {
public:
    size_t m = 0;
    Ids outdated;  // their distance must be calculated again
    Ids changed;   // their rank or distance may differ from what was last written to their fitness

    Member& operator[](Id id) { return records[id]; }
    const Member& operator[](Id id) const { return records[id]; }
    double* row(Id id) { return &rows[id * row_width(m)]; }
    const double* row(Id id) const { return &rows[id * row_width(m)]; }
    double violation(Id id) const { return *row(id); }
    const double* costs(Id id) const { return row(id) + 1; }
    const double* values(Id id) const { return row(id) + 1 + m; }
    Link* links(Id id) { return &neighbours[id * m]; }

    void prefetch_member(Id id) const {
        prefetch(&records[id]);
        prefetch(values(id));
        prefetch(&neighbours[id * m]);
    }

    void prefetch_costs(Id id) const {
        prefetch(&records[id].arrival);
        prefetch(costs(id));
    }

    // Starts over with these rows, which it takes, as members in that order. They have no links.
    void assign(size_t objectives, std::vector<double>& source) {
        *this = Members();
        m = objectives;
        rows.swap(source);
        records.resize(rows.size() / row_width(m));
        for (size_t id = 0; id < records.size(); ++id) records[id].arrival = int32_t(id);
    }

    size_t id_limit() const { return records.size(); }
    bool holds(Id id) const { return id >= 0 && size_t(id) < id_limit() && records[id].arrival >= 0; }

    // After this, `count` more members can be created and released without an allocation.
    void reserve(size_t count) {
        if (count <= unused.size()) return;
        size_t limit = id_limit() + count - unused.size();
        if (limit > size_t(1) << 30) throw std::bad_alloc();
        if (count > 1) ++limit;  // a step after a build holds one more for a moment
        make_room(records, limit);
        make_room(rows, limit * row_width(m));
        make_room(neighbours, limit * m);
        make_room(unused, limit);
    }

    Id create(const double* source) {
        if (unused.empty()) {
            unused.push_back(Id(records.size()));
            records.emplace_back();
            rows.resize(rows.size() + row_width(m));
            neighbours.resize(neighbours.size() + m);
        }
        Id id = unused.back();
        unused.pop_back();
        overwrite(id, source);
        return id;
    }

    void overwrite(Id id, const double* source) {
        std::copy_n(source, row_width(m), row(id));
        records[id].written_rank = NONE;
    }

    void release(Id id) {
        records[id].front = nullptr;
        records[id].arrival = NONE;
        unused.push_back(id);
    }

    void mark_outdated(Id id) {
        if (id == NONE || records[id].outdated) return;
        outdated.push_back(id);
        records[id].outdated = true;
    }

    void note_change(Id id) {
        if (records[id].changed) return;
        changed.push_back(id);
        records[id].changed = true;
    }

    void set_rank(Id id, int32_t rank) {
        records[id].rank = rank;
        note_change(id);
    }

    // The smaller distance is worse; on a tie, the later arrival.
    bool worse(Id a, Id b) const {
        const Member &first = records[a], &second = records[b];
        if (first.distance != second.distance) return first.distance < second.distance;
        return first.arrival > second.arrival;
    }

private:
    std::vector<Member> records;
    std::vector<double> rows;
    std::vector<Link> neighbours;
    Ids unused;
};

}  // namespace enlu

#endif
