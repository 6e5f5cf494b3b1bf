// A binary heap with the worst member on top. A member is in at most one heap.
#ifndef DEAP_ENLU_CORE_HEAP_HPP
#define DEAP_ENLU_CORE_HEAP_HPP

#include "members.hpp"

namespace enlu {

class Heap {
public:
    bool empty() const { return heap.empty(); }
    Id top() const { return heap.front(); }
    const Ids& ids() const { return heap; }
    void clear() { heap.clear(); }

    void insert(Members& members, Id id) {
        make_room(heap, heap.size() + 1);
        heap.push_back(id);
        put(members, id, rise(members, id, heap.size() - 1));
    }

    void erase(Members& members, Id id) {
        Id last = heap.back();
        heap.pop_back();
        if (last == id) return;
        members[last].heap_place = members[id].heap_place;
        update(members, last);
    }

    // To be called after each single change of a distance.
    void update(Members& members, Id id) {
        put(members, id, sink(members, id, rise(members, id, members[id].heap_place)));
    }

private:
    void put(Members& members, Id id, size_t place) {
        heap[place] = id;
        members[id].heap_place = int32_t(place);
    }

    // Both move a hole at `place` to where `id` belongs, and return where that is.
    size_t rise(Members& members, Id id, size_t place) {
        for (; place && members.worse(id, heap[(place - 1) / 2]); place = (place - 1) / 2)
            put(members, heap[(place - 1) / 2], place);
        return place;
    }

    size_t sink(Members& members, Id id, size_t place) {
        for (size_t child; (child = 2 * place + 1) < heap.size(); place = child) {
            if (child + 1 < heap.size() && members.worse(heap[child + 1], heap[child])) ++child;
            if (!members.worse(heap[child], id)) break;
            put(members, heap[child], place);
        }
        return place;
    }

    Ids heap;
};

}  // namespace enlu

#endif
