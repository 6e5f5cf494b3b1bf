// Setting `rank` and `crowding_dist` as `setattr` does, but faster.
//
// Where thousands of distances change in a step, a new float for each would make it a third slower.
#ifndef DEAP_ENLU_CPYTHON_ATTRIBUTES_HPP
#define DEAP_ENLU_CPYTHON_ATTRIBUTES_HPP

#include "dicts.hpp"
#include "objects.hpp"

namespace enlu {

class AttributeWriter {
public:
    // Both return -1 with Python's error set.
    int set_rank(PyObject* fitness, long rank) { return set(fitness, names().rank, PyLong_FromLong(rank)); }

    // A float that only the fitness holds is changed in place, which nobody else can see.
    int set_distance(PyObject* fitness, double distance) {
        PyObject *dict = plain_dict_of(fitness), *old = nullptr;
        bool found = dict && any_item(dict, [&](PyObject* key, PyObject* value) { return old = value, key == names().distance; });
        if (!found || !PyFloat_CheckExact(old) || Py_REFCNT(old) != 1) return set(fitness, names().distance, PyFloat_FromDouble(distance));
        reinterpret_cast<PyFloatObject*>(old)->ob_fval = distance;
        return 0;
    }

private:
    // Takes over the reference to `value`, which may be null for an error.
    int set(PyObject* fitness, PyObject* name, PyObject* value) {
        if (!value) return -1;
        PyObject* dict = plain_dict_of(fitness);
        int status = dict ? PyDict_SetItem(dict, name, value) : PyObject_SetAttr(fitness, name, value);
        Py_DECREF(value);
        return status;
    }

    // The dictionary that `setattr` would write both to, if the fitness has one already.
    PyObject* plain_dict_of(PyObject* fitness) {
        if (!plain_version || class_version(fitness) != plain_version) {
            if (Py_TYPE(fitness)->tp_setattro != PyObject_GenericSetAttr) return nullptr;
            if (class_attribute(fitness, names().rank) || class_attribute(fitness, names().distance)) return nullptr;
            plain_version = class_version(fitness);
        }
        return existing_dict_of(fitness);
    }

    unsigned plain_version = 0;  // of the last class that was found to use its dictionary
};

}  // namespace enlu

#endif
