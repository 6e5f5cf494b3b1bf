// Setting `rank` and `crowding_dist` as `setattr` does, but faster.
//
// Where thousands of distances change in a step, a new float for each would make it a third slower.
#ifndef DEAP_ENLU_CPYTHON_ATTRIBUTES_HPP
#define DEAP_ENLU_CPYTHON_ATTRIBUTES_HPP

#include <vector>

#include "dicts.hpp"
#include "objects.hpp"

namespace enlu {

class AttributeWriter {
public:
    AttributeWriter() = default;
    AttributeWriter(const AttributeWriter&) = delete;
    ~AttributeWriter() {
        for (PyObject* rank : ranks) Py_XDECREF(rank);
    }

    // The dictionary that `setattr` would write both to, if the fitness has one already, or null.
    PyObject* plain_dict_of(PyObject* fitness) {
        if (!plain_version || class_version(fitness) != plain_version) {
            if (Py_TYPE(fitness)->tp_setattro != PyObject_GenericSetAttr) return nullptr;
            if (class_attribute(fitness, name.rank) || class_attribute(fitness, name.distance)) return nullptr;
            plain_version = class_version(fitness);
        }
        return existing_dict_of(fitness);
    }

    // The int that `set_rank` has written for this rank, as a borrowed reference.
    PyObject* rank_object(size_t rank) const { return rank < ranks.size() ? ranks[rank] : nullptr; }

    // `dict` is the fitness's `plain_dict_of`. Returns -1 with Python's error set.
    int set_rank(PyObject* fitness, PyObject* dict, size_t rank) {
        if (rank >= ranks.size()) ranks.resize(rank + 1);
        if (!ranks[rank] && !(ranks[rank] = PyLong_FromSize_t(rank))) return -1;
        return set(fitness, dict, name.rank, ranks[rank]);
    }

    // The same. If `kept` is given, it holds the float of the last call, and gets that of this one.
    // A float that only the fitness and `kept` hold is changed in place, which nobody else can see.
    int set_distance(PyObject* fitness, PyObject* dict, double distance, PyObject** kept) {
        PyObject* old = dict ? item_of(dict, name.distance) : nullptr;
        if (old && PyFloat_CheckExact(old) && (kept ? old == *kept && Py_REFCNT(old) == 2 : Py_REFCNT(old) == 1))
            return reinterpret_cast<PyFloatObject*>(old)->ob_fval = distance, 0;
        PyObject* value = PyFloat_FromDouble(distance);
        if (!value) return -1;
        int status = set(fitness, dict, name.distance, value);
        Py_XDECREF(kept ? std::exchange(*kept, value) : value);
        return status;
    }

private:
    static int set(PyObject* fitness, PyObject* dict, PyObject* attribute, PyObject* value) {
        return dict ? PyDict_SetItem(dict, attribute, value) : PyObject_SetAttr(fitness, attribute, value);
    }

    const Names& name = names();
    std::vector<PyObject*> ranks;  // one int for each, so that a long chain makes none as it shifts
    unsigned plain_version = 0;    // of the last class that was found to use its dictionary
};

}  // namespace enlu

#endif
