// Checks in a few nanoseconds that an individual is exactly as a selector left it.
//
// A stamp holds the objects that were read from a fitness (wvalues, weights) and written to it
// (rank, distance). They are immutable and the stamp keeps them alive, so the same address means
// the same value. The check looks into the instance dictionaries, after making sure that attribute
// access would look there too. It runs no Python code, and answers no whenever it is unsure.
#pragma once

#include <Python.h>

#include "members.hpp"

namespace enlu {

class Stamps {
public:
    Stamps() = default;
    Stamps(const Stamps&) = delete;
    ~Stamps() { resize(0); }

    void resize(size_t size) {
        for (size_t id = size; id < stamps.size(); ++id) {
            record_read(Id(id), nullptr, nullptr);
            Py_XDECREF(stamps[id].rank);
            Py_XDECREF(stamps[id].distance);
        }
        stamps.resize(size);
    }

    // `weights` is a tuple. None for both marks a member that must always be read again.
    void record_read(Id id, PyObject* wvalues, PyObject* weights) {
        hold(stamps[id].wvalues, wvalues);
        hold(stamps[id].weights, weights);
    }
    void record_rank(Id id, PyObject* rank) { hold(stamps[id].rank, rank); }
    void record_distance(Id id, PyObject* distance) { hold(stamps[id].distance, distance); }

    // Whether the list `individuals` starts with the members `ids`, in order and untouched. Their
    // fitness classes must have one of the tuple `relations` as `dominates`, and one of
    // `properties` as `values`.
    bool match(PyObject* individuals, const Ids& ids, PyObject* relations, PyObject* properties) const {
        if (size_t(PyList_GET_SIZE(individuals)) < ids.size()) return false;
        int collecting = PyGC_Disable();  // making a dictionary could start finalisers
        bool matches = all_untouched(individuals, ids, relations, properties);
        if (collecting) PyGC_Enable();
        return matches;
    }

private:
    static constexpr size_t BATCH = 32;

    struct Stamp {
        PyObject *wvalues = nullptr, *weights = nullptr, *rank = nullptr, *distance = nullptr;
    };

    // Python interns attribute names, so their addresses identify them.
    struct Names {
        PyObject* fitness = PyUnicode_InternFromString("fitness");
        PyObject* wvalues = PyUnicode_InternFromString("wvalues");
        PyObject* weights = PyUnicode_InternFromString("weights");
        PyObject* rank = PyUnicode_InternFromString("rank");
        PyObject* distance = PyUnicode_InternFromString("crowding_dist");
        PyObject* dominates = PyUnicode_InternFromString("dominates");
        PyObject* values = PyUnicode_InternFromString("values");
    };
    const Names name;

    bool all_untouched(PyObject* individuals, const Ids& ids, PyObject* relations, PyObject* properties) const {
        PyTypeObject *individual_type = nullptr, *fitness_type = nullptr;
        PyObject* class_weights = nullptr;
        PyObject* fitnesses[BATCH];
        // In batches, one stage at a time, so that the processor waits for many objects at once.
        for (size_t start = 0; start < ids.size(); start += BATCH) {
            size_t count = std::min(BATCH, ids.size() - start);
            for (size_t i = 0; i < count; ++i) {
                PyObject* individual = PyList_GET_ITEM(individuals, Py_ssize_t(start + i));
                if (Py_TYPE(individual) != individual_type) {
                    individual_type = Py_TYPE(individual);
                    if (!reads_from_dict(individual_type, {name.fitness})) return false;
                }
                if (!(fitnesses[i] = fitness_of(individual))) return false;
            }
            for (size_t i = 0; i < count; ++i) {
                if (Py_TYPE(fitnesses[i]) != fitness_type) {
                    fitness_type = Py_TYPE(fitnesses[i]);
                    class_weights = _PyType_Lookup(fitness_type, name.weights);
                    if (!reads_from_dict(fitness_type, {name.wvalues, name.weights, name.rank, name.distance}) ||
                        !among(_PyType_Lookup(fitness_type, name.dominates), relations) ||
                        !among(_PyType_Lookup(fitness_type, name.values), properties))
                        return false;
                }
                if (!untouched(fitnesses[i], class_weights, stamps[ids[start + i]])) return false;
            }
        }
        return true;
    }

    static bool reads_from_dict(PyTypeObject* type, std::initializer_list<PyObject*> attributes) {
        for (PyObject* attribute : attributes) {
            PyObject* found = _PyType_Lookup(type, attribute);
            if (found && Py_TYPE(found)->tp_descr_get) return false;
        }
        return type->tp_getattro == PyObject_GenericGetAttr;
    }

    static bool among(PyObject* object, PyObject* tuple) {
        PyObject** items = PySequence_Fast_ITEMS(tuple);
        return std::count(items, items + PyTuple_GET_SIZE(tuple), object) > 0;
    }

    // Borrowed, or null.
    static PyObject* dict_of(PyObject* object) {
        PyObject* dict = PyObject_GenericGetDict(object, nullptr);
        if (dict) Py_DECREF(dict);
        else PyErr_Clear();
        return dict;
    }

    PyObject* fitness_of(PyObject* individual) const {
        PyObject *dict = dict_of(individual), *key, *value;
        for (Py_ssize_t place = 0; dict && PyDict_Next(dict, &place, &key, &value);)
            if (key == name.fitness) return value;
        return nullptr;
    }

    bool untouched(PyObject* fitness, PyObject* weights, const Stamp& stamp) const {
        PyObject *dict = dict_of(fitness), *key, *value;
        int same = 0;
        Py_ssize_t place = 0;
        for (Py_ssize_t left = dict ? PyDict_GET_SIZE(dict) : 0; left-- && PyDict_Next(dict, &place, &key, &value);) {
            if (key == name.wvalues) same += value == stamp.wvalues;
            else if (key == name.rank) same += value == stamp.rank;
            else if (key == name.distance) same += value == stamp.distance;
            else if (key == name.weights) weights = value;
            else if (!PyUnicode_CheckExact(key) || !PyUnicode_CHECK_INTERNED(key)) return false;
        }
        return same == 3 && stamp.wvalues != Py_None && (weights == stamp.weights || same_items(weights, stamp.weights));
    }

    static bool same_items(PyObject* list, PyObject* tuple) {
        if (!list || !PyList_CheckExact(list) || PyList_GET_SIZE(list) != PyTuple_GET_SIZE(tuple)) return false;
        PyObject** items = PySequence_Fast_ITEMS(tuple);
        return std::equal(items, items + PyTuple_GET_SIZE(tuple), PySequence_Fast_ITEMS(list));
    }

    static void hold(PyObject*& place, PyObject* object) {
        Py_XINCREF(object);
        Py_XDECREF(std::exchange(place, object));
    }

    std::vector<Stamp> stamps;
};

}  // namespace enlu
