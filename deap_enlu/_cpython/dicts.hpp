// Looking into instance dictionaries without running Python code. All references are borrowed.
#ifndef DEAP_ENLU_CPYTHON_DICTS_HPP
#define DEAP_ENLU_CPYTHON_DICTS_HPP

#include <cstdint>

#include "classes.hpp"

#if defined(ENLU_KNOWN_PYTHON) && PY_VERSION_HEX >= 0x030B0000 && SIZEOF_VOID_P == 8
#define ENLU_KNOWN_DICTS  // the versions against whose layout the code below was tested
#endif

namespace enlu {

// Python interns attribute names, so their addresses identify them.
struct Names {
    PyObject* fitness = PyUnicode_InternFromString("fitness");
    PyObject* wvalues = PyUnicode_InternFromString("wvalues");
    PyObject* weights = PyUnicode_InternFromString("weights");
    PyObject* rank = PyUnicode_InternFromString("rank");
    PyObject* distance = PyUnicode_InternFromString("crowding_dist");
    PyObject* dominates = PyUnicode_InternFromString("dominates");
    PyObject* violation = PyUnicode_InternFromString("constraint_violation");
    PyObject* values = PyUnicode_InternFromString("values");
};

inline const Names& names() {
    static const Names interned;
    return interned;
}

// Null if the object has no dictionary yet, or if finding out would make one.
inline PyObject* existing_dict_of([[maybe_unused]] PyObject* object) {
#if defined(ENLU_KNOWN_DICTS)
    if (!(Py_TYPE(object)->tp_flags & Py_TPFLAGS_MANAGED_DICT)) return nullptr;
    PyObject* dict = reinterpret_cast<PyObject**>(object)[-3];
    return uintptr_t(dict) & 1 ? nullptr : dict;  // Python 3.12 marks bare values by that bit
#else
    return nullptr;
#endif
}

// Null if it has none, or if that is not known. Making one could start the garbage collector, and
// with it Python code, so the caller must turn the collector off.
inline PyObject* dict_of([[maybe_unused]] PyObject* object) {
#if defined(ENLU_KNOWN_PYTHON)
    if (PyObject* dict = existing_dict_of(object)) return dict;
    if (PyObject** place = _PyObject_GetDictPtr(object)) return *place;
#endif
    return nullptr;
}

// Calls `visit(key, value)` until it returns true, and returns whether it did.
template <class Visit>
bool any_item(PyObject* dict, Visit&& visit) {
#if defined(ENLU_KNOWN_DICTS)
    // A call of PyDict_Next costs several times what reading the entry does.
    struct Keys {
        Py_ssize_t references;
        uint8_t log2_size, log2_index_bytes, kind;
        uint32_t version;
        Py_ssize_t usable, entries;
    };
    struct Entry {
        PyObject *key, *value;
    };
    auto* object = reinterpret_cast<PyDictObject*>(dict);
    auto* keys = reinterpret_cast<const Keys*>(object->ma_keys);
    if (keys->kind != 0) {  // all keys are text
        auto* entries = reinterpret_cast<const Entry*>(reinterpret_cast<const char*>(keys + 1) + (size_t(1) << keys->log2_index_bytes));
        auto* own = reinterpret_cast<PyObject* const*>(object->ma_values);  // if the keys are the class's
        if (own && PY_VERSION_HEX >= 0x030D0000) ++own;                     // past a header
        for (Py_ssize_t i = 0, left = object->ma_used; left; ++i) {
            PyObject* value = own ? own[i] : entries[i].value;
            if (!value) continue;
            if (visit(entries[i].key, value)) return true;
            --left;
        }
        return false;
    }
#endif
    PyObject *key, *value;
    for (Py_ssize_t place = 0, left = PyDict_GET_SIZE(dict); left-- && PyDict_Next(dict, &place, &key, &value);)
        if (visit(key, value)) return true;
    return false;
}

// The value of an interned name in a dictionary, or null.
inline PyObject* item_of(PyObject* dict, PyObject* name) {
    PyObject* found = nullptr;
    return any_item(dict, [&](PyObject* key, PyObject* value) { return found = value, key == name; }) ? found : nullptr;
}

}  // namespace enlu

#endif
