// What the selectors need beyond a Population.
#ifndef DEAP_ENLU_CORE_SELECTION_HPP
#define DEAP_ENLU_CORE_SELECTION_HPP

#include <unordered_map>

#include "lookup.hpp"
#include "population.hpp"

namespace enlu {

// Matches rows to the members that hold the same numbers, each member once.
class RowMatcher {
public:
    explicit RowMatcher(const Population& population)
        : population(population), width(row_width(population.objectives())), expected(population.ids()) {}

    // A list usually starts with the survivors in their old order, which needs no hashing.
    Id take(const double* row) {
        if (taken == expected.size()) return NONE;
        if (!indexed && holds_row(expected[taken], row)) return expected[taken++];
        if (!indexed) index();
        Id head = groups.find(hash(row), [&](Id id) { return holds_row(id, row); });
        if (head == NONE || waiting[head] == NONE) return NONE;
        Id id = waiting[head];
        waiting[head] = next_equal[id];
        ++taken;
        return id;
    }

    // The members that no row matched.
    Ids missing() const {
        if (!indexed) return Ids(expected.begin() + taken, expected.end());
        Ids left;
        for (Id head : expected)
            for (Id id = waiting[head]; id != NONE; id = next_equal[id]) left.push_back(id);
        return left;
    }

private:
    bool holds_row(Id id, const double* row) const {
        return std::memcmp(population.row(id), row, width * sizeof(double)) == 0;
    }

    uint64_t hash(const double* row) const {
        uint64_t sum = 0, bits;
        for (size_t j = 0; j <= population.objectives(); ++j) {
            std::memcpy(&bits, row + j, sizeof bits);
            sum = Lookup::mix(sum ^ bits);
        }
        return sum;
    }

    // Equal members share one cell of the table, and queue behind it, earliest first.
    void index() {
        indexed = true;
        waiting.assign(population.id_limit(), NONE);
        next_equal.assign(population.id_limit(), NONE);
        groups.reserve(expected.size(), [&](Id id) { return hash(population.row(id)); });
        for (size_t i = expected.size(); i-- > taken;) {
            Id id = expected[i];
            const double* row = population.row(id);
            Id head = groups.find(hash(row), [&](Id other) { return holds_row(other, row); });
            if (head == NONE) groups.insert(head = id, hash(row));
            next_equal[id] = std::exchange(waiting[head], id);
        }
    }

    const Population& population;
    size_t width, taken = 0;
    bool indexed = false;
    Ids expected, waiting, next_equal;
    Lookup groups;
};

// Makes the population hold exactly these rows, in this order, and stores their ids.
// Members are recognised by their numbers alone, so what it held before can only save time.
// Returns how many were recognised and kept. Uses `rows` as scratch space.
inline size_t synchronise(Population& population, size_t m, double* rows, size_t count, Ids& ids) {
    if (population.objectives() != m) population.reset(m);
    size_t width = row_width(m), known = 0;
    RowMatcher matcher(population);
    ids.resize(count);
    for (size_t i = 0; i < count; ++i) known += (ids[i] = matcher.take(rows + i * width)) != NONE;

    Ids missing = matcher.missing();
    if (4 * missing.size() > known || 4 * known < count) {
        population.reset(m);
        ids.assign(count, NONE);
        missing.clear();
        known = 0;
    }
    Interrupts interrupts;
    for (Id id : missing) interrupts.poll(), population.remove(id);

    Ids added(count - known);
    for (size_t i = 0, fresh = 0; known && i < count; ++i)
        if (ids[i] == NONE) std::memmove(rows + fresh++ * width, rows + i * width, width * sizeof(double));
    population.add(rows, added.size(), added.data());

    for (size_t i = 0, fresh = 0; i < count; ++i)
        if (ids[i] == NONE) ids[i] = added[fresh++];
    population.reorder(ids);
    return known;
}

inline Ids concatenate(const std::vector<Ids>& fronts) {
    Ids all;
    for (const Ids& front : fronts) all.insert(all.end(), front.begin(), front.end());
    return all;
}

// The first `count` of fronts in DEAP's order, once the last is sorted by falling distance. DEAP
// reads the distances back from the fitness objects, so entries that share one object all get the
// last one's. `owner(id)` is that object's address.
template <class Table, class Owner>
Ids take_best(const Table& table, const std::vector<Ids>& fronts, size_t count, Owner&& owner) {
    if (fronts.empty()) return {};
    const Ids& last = fronts.back();
    auto equal = [&](size_t i, size_t j) { return j < last.size() && table.row(last[i])[1] == table.row(last[j])[1]; };
    std::vector<double> keys(last.size());
    Ids places(last.size());
    std::unordered_map<void*, double> shared;  // only for entries whose neighbour may be equal
    for (size_t i = last.size(); i--;) {
        places[i] = Id(i);
        keys[i] = table.truncation_key(last[i]);
        if (equal(i, i + 1) || equal(i, i - 1)) keys[i] = shared.emplace(owner(last[i]), keys[i]).first->second;
    }
    auto before = [&](Id a, Id b) { return keys[a] != keys[b] ? keys[a] > keys[b] : a < b; };
    Ids chosen = concatenate(fronts);
    size_t next = chosen.size() - last.size();
    for (Entry entry : sorted_entries(places, [&](Id i) { return -keys[i]; }, before)) chosen[next++] = last[entry.id];
    chosen.resize(std::min(count, chosen.size()));
    return chosen;
}

// Leaves in the population the fronts that DEAP's selNSGA2 looks at to choose `count` members, in
// its order and with their distances up to date. Returns those that it chooses.
inline Ids choose_once(Population& population, size_t count, bool by_costs, void* const* owners, const Ids& positions) {
    population.keep_fronts_for(count);
    std::vector<Ids> fronts = population.ordered_fronts(by_costs);
    population.reorder(concatenate(fronts));
    population.update_ranks_and_distances(false);
    return take_best(population, fronts, count, [&](Id id) { return owners[positions[id]]; });
}

}  // namespace enlu

#endif
