// Sorting members by a number, and keeping them sorted.
//
// An entry carries only the top 32 bits of its number. Those never contradict the true order, so
// they decide wherever they differ; where they are equal, the caller's exact `before` decides.
#ifndef DEAP_ENLU_CORE_ORDER_HPP
#define DEAP_ENLU_CORE_ORDER_HPP

#include <cstring>
#include <utility>

#include "members.hpp"

namespace enlu {

struct Entry {
    uint32_t key;
    Id id;
};
using Entries = std::vector<Entry>;

inline Entry make_entry(double number, Id id) {
    number += 0.0;  // -0.0 becomes 0.0, which it equals
    uint64_t bits;
    std::memcpy(&bits, &number, sizeof bits);
    uint32_t top = uint32_t(bits >> 32);
    return {top >> 31 ? ~top : top | 0x80000000u, id};
}

template <class Before>
bool precedes(Entry a, Entry b, Before&& before) {
    if (a.key == b.key) return a.id != b.id && before(a.id, b.id);
    return a.key < b.key;
}

// How many of `count` items come before the target. The loop has no branch to mispredict.
template <class IsBefore>
size_t count_before(size_t count, IsBefore&& is_before) {
    if (!count) return 0;
    size_t first = 0;
    for (; count > 1; count -= count / 2) first += count / 2 * is_before(first + count / 2 - 1);
    return first + is_before(first);
}

// A stable sort: by insertion if short, and otherwise by the bytes of the key that vary.
inline void sort_by_key(Entries& entries) {
    if (entries.size() < 48) {
        for (size_t i = 1, place; i < entries.size(); ++i) {
            Entry entry = entries[i];
            for (place = i; place && entries[place - 1].key > entry.key; --place) entries[place] = entries[place - 1];
            entries[place] = entry;
        }
        return;
    }
    if (std::is_sorted(entries.begin(), entries.end(), [](Entry a, Entry b) { return a.key < b.key; })) return;
    uint32_t starts[4][256] = {};
    for (Entry entry : entries)
        for (int pass = 0; pass < 4; ++pass) ++starts[pass][entry.key >> 8 * pass & 255];
    Entries sorted(entries.size());
    for (int pass = 0; pass < 4; ++pass) {
        if (starts[pass][entries[0].key >> 8 * pass & 255] == entries.size()) continue;
        uint32_t total = 0;
        for (uint32_t& start : starts[pass]) total += std::exchange(start, total);
        for (Entry entry : entries) sorted[starts[pass][entry.key >> 8 * pass & 255]++] = entry;
        entries.swap(sorted);
    }
}

// Visiting many members by id walks through memory in order, and much faster than at random.
inline Ids in_memory_order(Ids ids) {
    if (ids.size() < 4096) return ids;
    Entries entries(ids.size());
    for (size_t i = 0; i < ids.size(); ++i) entries[i] = {uint32_t(ids[i]), ids[i]};
    sort_by_key(entries);
    for (size_t i = 0; i < ids.size(); ++i) ids[i] = entries[i].id;
    return ids;
}

template <class Number, class Before>
Entries sorted_entries(const Ids& ids, Number&& number, Before&& before) {
    Entries entries(ids.size());
    for (size_t i = 0; i < ids.size(); ++i) entries[i] = make_entry(number(ids[i]), ids[i]);
    auto less = [&](Entry a, Entry b) { return precedes(a, b, before); };
    sort_by_key(entries);
    for (auto first = entries.begin(), last = first; first != entries.end(); first = last) {
        while (last != entries.end() && last->key == first->key) ++last;
        if (last - first > 1) std::sort(first, last, less);
    }
    return entries;
}

// By costs, lexicographically, and then by arrival. Nobody comes after one that it dominates.
inline Entries sorted_by_costs(const Members& members, const Ids& ids) {
    auto before = [&](Id a, Id b) {
        const double *x = members.costs(a), *y = members.costs(b);
        for (size_t j = 0; j < members.m; ++j)
            if (x[j] != y[j]) return x[j] < y[j];
        return members[a].arrival < members[b].arrival;
    };
    return sorted_entries(ids, [&](Id id) { return *members.costs(id); }, before);
}

inline bool same_costs(const Members& members, Id a, Id b) {
    return std::equal(members.costs(a), members.costs(a) + members.m, members.costs(b));
}

// A sorted list, cut into short runs so that a change shifts only one of them.
class Order {
public:
    void assign(const Entries& sorted) {
        runs.clear();
        for (size_t start = 0; start < sorted.size(); start += LONGEST / 2) {
            size_t end = std::min(start + LONGEST / 2, sorted.size());
            runs.push_back({sorted[end - 1], Entries(sorted.begin() + start, sorted.begin() + end)});
        }
    }

    // Returns the member before the new one, or NONE. The order must not be empty.
    template <class Before>
    Id insert(Entry entry, Before&& before) {
        auto [run, place] = locate(entry, before);
        Entries& entries = runs[run].entries;
        Id previous = place ? entries[place - 1].id : run ? runs[run - 1].last.id : NONE;
        make_room(entries, entries.size() + 1);
        entries.insert(entries.begin() + place, entry);
        runs[run].last = entries.back();
        if (entries.size() > LONGEST) split(run);
        return previous;
    }

    template <class Before>
    void erase(Entry entry, Before&& before) {
        auto [run, place] = locate(entry, before);
        Entries& entries = runs[run].entries;
        entries.erase(entries.begin() + place);
        if (!entries.empty()) runs[run].last = entries.back();
        trim(entries);
        if (entries.size() < LONGEST / 8 && runs.size() > 1) join(run ? run - 1 : 0);
    }

private:
    static constexpr size_t LONGEST = 256;

    struct Run {
        Entry last;
        Entries entries;
    };

    template <class Before>
    std::pair<size_t, size_t> locate(Entry entry, Before&& before) const {
        size_t run = count_before(runs.size() - 1, [&](size_t i) { return precedes(runs[i].last, entry, before); });
        const Entries& entries = runs[run].entries;
        return {run, count_before(entries.size(), [&](size_t i) { return precedes(entries[i], entry, before); })};
    }

    void split(size_t run) {
        Entries whole = std::move(runs[run].entries);
        auto middle = whole.begin() + whole.size() / 2;
        runs[run].entries.assign(middle, whole.end());
        runs.insert(runs.begin() + run, {middle[-1], Entries(whole.begin(), middle)});
    }

    // Joins a run with the next.
    void join(size_t run) {
        Entries &entries = runs[run].entries, &next = runs[run + 1].entries;
        make_room(entries, entries.size() + next.size());
        entries.insert(entries.end(), next.begin(), next.end());
        runs[run].last = entries.back();
        runs.erase(runs.begin() + run + 1);
        if (entries.size() > LONGEST) split(run);
    }

    std::vector<Run> runs;
};

}  // namespace enlu

#endif
