// Loading objects into the cache before their attributes are read or written.
//
// An access follows a chain of pointers, and in a large population it waits for memory at each.
// Walking the chains side by side, one link at a time, lets the processor wait for all at once.
#ifndef DEAP_ENLU_CPYTHON_PRELOAD_HPP
#define DEAP_ENLU_CPYTHON_PRELOAD_HPP

#include "deap_enlu/ranking/engine/core/members.hpp"
#include "dicts.hpp"

namespace enlu {

// Python keeps the address of an object's attributes just before the object.
inline void prefetch_object(const void* object) {
    prefetch(object);
    prefetch(reinterpret_cast<const void*>(uintptr_t(object) - 24));
}

template <size_t size>
void prefetch_bytes(const void* start) {
    for (size_t offset = 0; offset < size - 8; offset += 64) prefetch(reinterpret_cast<const void*>(uintptr_t(start) + offset));
    prefetch(reinterpret_cast<const void*>(uintptr_t(start) + size - 8));
}

inline void prefetch_dict(const void* dict) { prefetch_bytes<sizeof(PyDictObject)>(dict); }

// Where a dictionary has its values.
inline const void* table_of(PyObject* dict) {
#if defined(ENLU_KNOWN_DICTS)
    auto* object = reinterpret_cast<const PyDictObject*>(dict);
    return object->ma_values ? static_cast<const void*>(object->ma_values) : object->ma_keys;
#else
    return dict;
#endif
}

inline void prefetch_table(const void* table) { prefetch_bytes<96>(table); }

constexpr size_t PRELOADED = 48;         // objects at a time
constexpr size_t STAYS_IN_CACHE = 2048;  // individuals, up to which it does not pay

// Loads up to PRELOADED items of a list, and their first attributes. With `numbers` the items are
// taken for fitnesses, and the numbers in their `wvalues` are loaded too.
inline void preload(PyObject* list, const Id* ids, size_t count, bool numbers = false) {
    PyObject *dicts[PRELOADED], *values[4 * PRELOADED];
    size_t found = 0, loaded = 0;
    count = std::min(count, PRELOADED);
    for (size_t i = 0; i < count; ++i) prefetch_object(PyList_GET_ITEM(list, ids[i]));
    for (size_t i = 0; i < count; ++i) {
        if (PyObject* dict = existing_dict_of(PyList_GET_ITEM(list, ids[i])))
            prefetch_dict(dicts[found++] = dict);
    }
    for (size_t i = 0; i < found; ++i) prefetch_table(table_of(dicts[i]));
    for (size_t i = 0; i < found; ++i) {
        size_t end = loaded + (numbers ? 1 : 4);  // the values are a fitness's first attribute
        any_item(dicts[i], [&](PyObject*, PyObject* value) { return prefetch_bytes<40>(values[loaded++] = value), loaded == end; });
    }
    for (size_t i = 0; numbers && i < loaded; ++i)
        for (Py_ssize_t j = 0; PyTuple_CheckExact(values[i]) && j < PyTuple_GET_SIZE(values[i]); ++j)
            prefetch_bytes<24>(PyTuple_GET_ITEM(values[i], j));
}

// For reading the items from `start` on.
inline void preload_range(PyObject* list, size_t start) {
    Id ids[PRELOADED];
    size_t size = size_t(PyList_GET_SIZE(list)), count = std::min(PRELOADED, size - std::min(size, start));
    for (size_t i = 0; i < count; ++i) ids[i] = Id(start + i);
    preload(list, ids, count, true);
}

}  // namespace enlu

#endif
