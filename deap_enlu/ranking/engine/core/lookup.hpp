// A hash table of ids. It stores no keys: the caller says how to hash and how to match an id.
#ifndef DEAP_ENLU_CORE_LOOKUP_HPP
#define DEAP_ENLU_CORE_LOOKUP_HPP

#include "members.hpp"

namespace enlu {

class Lookup {
public:
    // After this, `more` ids can be inserted without an allocation.
    template <class Hash>
    void reserve(size_t more, Hash&& hash_of) {
        if (2 * (count + more) < cells.size()) return;
        size_t size = 16;
        while (2 * (count + more) >= size) size *= 2;
        Ids old(size, NONE);
        old.swap(cells);
        count = 0;
        for (Id id : old)
            if (id != NONE) insert(id, hash_of(id));
    }

    void insert(Id id, uint64_t hash) {
        cells[probe(hash, [](Id) { return false; })] = id;
        ++count;
    }

    template <class Matches>
    Id find(uint64_t hash, Matches&& matches) const {
        return cells.empty() ? NONE : cells[probe(hash, matches)];
    }

    // Moves later ids back into the hole, so that searches stay short however long the run.
    template <class Hash>
    void erase(Id id, Hash&& hash_of) {
        size_t mask = cells.size() - 1, hole = probe(hash_of(id), [&](Id other) { return other == id; });
        for (size_t cell = (hole + 1) & mask; cells[cell] != NONE; cell = (cell + 1) & mask) {
            if (((cell - home(hash_of(cells[cell]))) & mask) < ((cell - hole) & mask)) continue;
            cells[hole] = cells[cell];
            hole = cell;
        }
        cells[hole] = NONE;
        --count;
    }

    static uint64_t mix(uint64_t bits) {
        bits *= 0x9E3779B97F4A7C15u;
        return bits ^ bits >> 32;
    }

private:
    size_t home(uint64_t hash) const { return size_t(mix(mix(hash))) & (cells.size() - 1); }

    template <class Matches>
    size_t probe(uint64_t hash, Matches&& matches) const {
        size_t cell = home(hash);
        while (cells[cell] != NONE && !matches(cells[cell])) cell = (cell + 1) & (cells.size() - 1);
        return cell;
    }

    Ids cells;
    size_t count = 0;
};

// Finds an id by the address of its object. `objects` holds the addresses, by id.
class Identities {
public:
    void reserve(void* const* objects, size_t more) { lookup.reserve(more, Address{objects}); }
    void insert(void* const* objects, Id id) { lookup.insert(id, Address{objects}(id)); }
    void erase(void* const* objects, Id id) { lookup.erase(id, Address{objects}); }

    Id find(void* const* objects, const void* object) const {
        return lookup.find(uintptr_t(object), [&](Id id) { return objects[id] == object; });
    }

private:
    struct Address {
        void* const* objects;
        uint64_t operator()(Id id) const { return uintptr_t(objects[id]); }
    };

    Lookup lookup;
};

}  // namespace enlu

#endif
