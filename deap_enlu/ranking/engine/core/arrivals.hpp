// The members in order of arrival, with removal and indexing in O(log n).
//
// A member that leaves makes a hole in the log, and a Fenwick tree counts what is left. Closing
// the holes renumbers `Member::arrival` but keeps its order, which is all that others rely on.
#ifndef DEAP_ENLU_CORE_ARRIVALS_HPP
#define DEAP_ENLU_CORE_ARRIVALS_HPP

#include "members.hpp"

namespace enlu {

class Arrivals {
public:
    size_t size() const { return count; }

    // After this, `more` members can be appended without an allocation.
    void reserve(Members& members, size_t more) {
        if (log.size() > count + count / 4 + 64) assign(members, ids());
        make_room(log, log.size() + more);
        make_room(sums, log.size() + more);
    }

    void append(Members& members, Id id) {
        members[id].arrival = int32_t(log.size());
        log.push_back(id);
        size_t node = log.size();
        int32_t sum = 1;
        for (size_t step = 1; step < lowest_bit(node); step *= 2) sum += sums[node - step - 1];
        sums.push_back(sum);
        ++count;
    }

    void erase(const Member& member) {
        log[member.arrival] = NONE;
        for (size_t node = member.arrival + 1; node <= sums.size(); node += lowest_bit(node))
            --sums[node - 1];
        --count;
    }

    // `order` is a permutation of the members.
    void assign(Members& members, const Ids& order) {
        log.clear();
        sums.clear();
        count = 0;
        for (Id id : order) append(members, id);
    }

    Id at(size_t index) const {
        size_t node = 0, step = 1;
        while (step * 2 <= sums.size()) step *= 2;
        for (; step; step /= 2) {
            if (node + step > sums.size() || size_t(sums[node + step - 1]) > index) continue;
            node += step;
            index -= sums[node - 1];
        }
        return log[node];
    }

    Ids ids() const {
        Ids present(count + 1);
        size_t found = 0;
        for (Id id : log) {
            present[found] = id;
            found += id != NONE;
        }
        present.pop_back();
        return present;
    }

private:
    static size_t lowest_bit(size_t node) { return node & (~node + 1); }

    Ids log;
    std::vector<int32_t> sums;
    size_t count = 0;
};

}  // namespace enlu

#endif
