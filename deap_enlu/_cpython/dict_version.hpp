// Telling that an instance dictionary has not changed, without looking inside.
#ifndef DEAP_ENLU_CPYTHON_DICT_VERSION_HPP
#define DEAP_ENLU_CPYTHON_DICT_VERSION_HPP

#include "dicts.hpp"

namespace enlu {

class DictVersion {
public:
    DictVersion() = default;  // matches no dictionary
    DictVersion(PyObject* owner, PyObject* dict) : address(dict), version(can_follow(owner, dict) ? version_of(dict) : 0) {}

    // True only if this is the same dictionary with the same items. False may also mean "not known".
    bool matches(PyObject* dict) const { return version && dict == address && version_of(dict) == version; }

private:
#if defined(ENLU_KNOWN_PYTHON) && PY_VERSION_HEX < 0x030C0000
    // Every state of every dictionary has a number of its own (PEP 509).
    static bool can_follow(PyObject*, PyObject*) { return true; }
    static uint64_t version_of(PyObject* dict) { return reinterpret_cast<PyDictObject*>(dict)->ma_version_tag; }
#elif defined(ENLU_KNOWN_DICTS)
    // A watcher is called at each change to a dictionary, and when it is freed. It counts the calls
    // by address. Dictionaries may share a counter, so a change can be assumed, but never missed.
    static uint32_t& changes_at(PyObject* dict) {
        static uint32_t counts[1 << 15];
        return counts[uintptr_t(dict) >> 6 & 0x7FFF];
    }

    static bool can_follow([[maybe_unused]] PyObject* owner, PyObject* dict) {
        static const int watcher = [] {
            int id = PyDict_AddWatcher([](PyDict_WatchEvent, PyObject* dict, PyObject*, PyObject*) { return ++changes_at(dict), 0; });
            if (id < 0) PyErr_Clear();  // there are only a few, and others may have taken them
            return id;
        }();
#if defined(Py_TPFLAGS_INLINE_VALUES)  // values that lie inside their owner change without a call
        if (Py_TYPE(owner)->tp_flags & Py_TPFLAGS_INLINE_VALUES && reinterpret_cast<PyDictObject*>(dict)->ma_values) return false;
#endif
        return watcher >= 0 && PyDict_Watch(watcher, dict) == 0;
    }

    static uint64_t version_of(PyObject* dict) { return uint64_t(1) << 32 | changes_at(dict); }
#else
    static bool can_follow(PyObject*, PyObject*) { return false; }
    static uint64_t version_of(PyObject*) { return 0; }
#endif

    PyObject* address = nullptr;  // only compared, since the dictionary may have been freed
    uint64_t version = 0;
};

// The same for the attributes of an individual and of its fitness, which the caller keeps alive.
class IndividualVersion {
public:
    void record(PyObject* individual, PyObject* fitness) { outer = of(individual), inner = of(fitness); }

    bool matches(PyObject* individual, PyObject* fitness) const {
        return outer.matches(existing_dict_of(individual)) && inner.matches(existing_dict_of(fitness));
    }

private:
    static DictVersion of(PyObject* object) {
        int collecting = PyGC_Disable();
        PyObject* dict = dict_of(object);
        if (collecting) PyGC_Enable();
        return dict ? DictVersion(object, dict) : DictVersion();
    }

    DictVersion outer, inner;
};

}  // namespace enlu

#endif
