// Checks in a few nanoseconds that an individual is exactly as a selector left it.
//
// A stamp holds the objects that were read from a fitness (wvalues, weights) and written to it
// (rank, distance). Nobody else can change them, and they are kept alive, so the same address means
// the same value. The check looks into the instance dictionaries, after making sure that attribute
// access would look there too. It runs no Python code, and answers no whenever it is unsure.
#ifndef DEAP_ENLU_CPYTHON_STAMPS_HPP
#define DEAP_ENLU_CPYTHON_STAMPS_HPP

#include <utility>

#include "dict_version.hpp"
#include "preload.hpp"

namespace enlu {

class Stamps {
public:
    Stamps() = default;
    Stamps(const Stamps&) = delete;
    ~Stamps() { resize(0); }

    void resize(size_t size) {
        for (size_t id = size; id < stamps.size(); ++id) {
            record_read(Id(id), nullptr, nullptr);
            Py_XDECREF(stamps[id].distance);
        }
        stamps.resize(size);
    }

    // `weights` is a tuple. None for both marks a member that must always be read again.
    void record_read(Id id, PyObject* wvalues, PyObject* weights) {
        hold(stamps[id].wvalues, wvalues);
        hold(stamps[id].weights, weights);
        stamps[id].of_fitness = stamps[id].of_individual = {};
    }

    // To be called before a write. Returns whether the fitness with this dictionary is untouched.
    bool suspend(Id id, PyObject* dict) { return std::exchange(stamps[id].of_fitness, {}).matches(dict); }

    // To be called after the write, if it was.
    void resume(Id id, PyObject* fitness, PyObject* dict) { stamps[id].of_fitness = DictVersion(fitness, dict); }

    void record_rank(Id id, PyObject* rank) { stamps[id].rank = rank; }  // the writer keeps it alive
    PyObject** distance_of(Id id) { return &stamps[id].distance; }

    // The fitness of an individual that has not changed since `match`, or else null.
    PyObject* known_fitness(Id id, PyObject* individual) const {
        return stamps[id].of_individual.matches(existing_dict_of(individual)) ? stamps[id].fitness : nullptr;
    }

    // Whether the list `individuals` starts with the members `ids`, in order and untouched. Their
    // fitness classes must have one of the tuple `relations` as `dominates`, and one of
    // `properties` as `values`.
    bool match(PyObject* individuals, const Ids& ids, PyObject* relations, PyObject* properties) {
        if (size_t(PyList_GET_SIZE(individuals)) < ids.size()) return false;
        int collecting = PyGC_Disable();  // making a dictionary could start finalisers
        bool matches = all_untouched(individuals, ids, relations, properties);
        if (collecting) PyGC_Enable();
        return matches;
    }

private:
    static constexpr size_t AHEAD = 8;

    struct Stamp {
        PyObject *wvalues = nullptr, *weights = nullptr, *rank = nullptr, *distance = nullptr;
        PyObject* fitness = nullptr;  // not kept alive, and followed only after `find_fitness`
        DictVersion of_individual, of_fitness;
    };

    const Names& name = names();

    bool all_untouched(PyObject* individuals, const Ids& ids, PyObject* relations, PyObject* properties) {
        PyTypeObject *individual_type = nullptr, *fitness_type = nullptr;
        PyObject* class_weights = nullptr;
        size_t prefetch_end = ids.size() > 1024 ? ids.size() : 0;  // fewer stay in the cache
        for (size_t i = 0; i < ids.size(); ++i) {
            if (i + AHEAD < prefetch_end) prefetch_object(stamps[ids[i + AHEAD]].fitness);
            Stamp& stamp = stamps[ids[i]];
            PyObject* individual = PyList_GET_ITEM(individuals, Py_ssize_t(i));
            if (Py_TYPE(individual) != individual_type) {
                individual_type = Py_TYPE(individual);
                if (!reads_from_dict(individual, {name.fitness})) return false;
            }
            if (!find_fitness(individual, stamp)) return false;
            if (Py_TYPE(stamp.fitness) != fitness_type) {
                fitness_type = Py_TYPE(stamp.fitness);
                class_weights = class_attribute(stamp.fitness, name.weights);
                if (!reads_from_dict(stamp.fitness, {name.wvalues, name.weights, name.rank, name.distance, name.violation}) ||
                    !among(class_attribute(stamp.fitness, name.dominates), relations) ||
                    !among(class_attribute(stamp.fitness, name.values), properties))
                    return false;
            }
            if (!untouched(stamp, class_weights)) return false;
        }
        return true;
    }

    static bool reads_from_dict(PyObject* object, std::initializer_list<PyObject*> attributes) {
        for (PyObject* attribute : attributes) {
            PyObject* found = class_attribute(object, attribute);
            if (found && Py_TYPE(found)->tp_descr_get) return false;
        }
        return Py_TYPE(object)->tp_getattro == PyObject_GenericGetAttr;
    }

    static bool among(PyObject* object, PyObject* tuple) {
        PyObject** items = PySequence_Fast_ITEMS(tuple);
        return std::count(items, items + PyTuple_GET_SIZE(tuple), object) > 0;
    }

    bool find_fitness(PyObject* individual, Stamp& stamp) const {
        PyObject *dict = dict_of(individual);
        if (!dict) return false;
        if (stamp.of_individual.matches(dict)) return true;
        stamp.fitness = item_of(dict, name.fitness);
        stamp.of_individual = stamp.fitness ? DictVersion(individual, dict) : DictVersion();
        return stamp.fitness != nullptr;
    }

    bool untouched(Stamp& stamp, PyObject* class_weights) const {
        PyObject *dict = dict_of(stamp.fitness), *weights = class_weights;
        if (!dict) return false;
        if (stamp.of_fitness.matches(dict) && weights == stamp.weights) return true;
        int same = 0;
        bool immutable = true;  // whether an unchanged dictionary means an unchanged fitness
        bool unsure = any_item(dict, [&](PyObject* key, PyObject* value) {
            if (key == name.wvalues) same += value == stamp.wvalues;
            else if (key == name.rank) same += value == stamp.rank;
            else if (key == name.distance) same += value == stamp.distance;
            else if (key == name.weights) weights = value, immutable = false;
            else if (key == name.violation && value != Py_None) return immutable = false, !all_met(value);
            else return !PyUnicode_CheckExact(key) || !PyUnicode_CHECK_INTERNED(key);
            return false;
        });
        if (unsure || same != 3 || stamp.wvalues == Py_None) return false;
        stamp.of_fitness = immutable ? DictVersion(stamp.fitness, dict) : DictVersion();
        return weights == stamp.weights || same_items(weights, stamp.weights);
    }

    static bool all_met(PyObject* constraints) {
        if (!PyList_CheckExact(constraints) && !PyTuple_CheckExact(constraints)) return false;
        PyObject** parts = PySequence_Fast_ITEMS(constraints);
        return std::all_of(parts, parts + Py_SIZE(constraints), [](PyObject* part) {
            return PyFloat_Check(part) ? PyFloat_AS_DOUBLE(part) <= 0 : part == Py_False || (PyLong_CheckExact(part) && PyObject_Not(part));
        });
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

#endif
