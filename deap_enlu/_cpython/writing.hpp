// Writing a population's ranks and distances to its members' fitnesses, for a store or a selector.
//
// A write may run Python code. So no state of the population is held across one.
#ifndef DEAP_ENLU_CPYTHON_WRITING_HPP
#define DEAP_ENLU_CPYTHON_WRITING_HPP

#include "attributes.hpp"
#include "deap_enlu/ranking/engine/core/population.hpp"
#include "stamps.hpp"

namespace enlu {

// Each method returns -1 with Python's error set. `stamps` is a selector's, or null.
class PopulationWriter {
public:
    AttributeWriter attributes;

    int write(Population& population, const PendingWrite& pending, PyObject* fitness, Stamps* stamps) {
        Py_INCREF(fitness);
        int status = set_both(pending, fitness, stamps);
        Py_DECREF(fitness);
        if (status == 0) population.mark_written(pending);
        return status;
    }

    // Writes all that has changed. `fitnesses` is a list by id.
    int write_changes(Population& population, PyObject* fitnesses) {
        auto find = [&](Id id) { return PyList_GET_ITEM(fitnesses, id); };
        return each_change(population, find, [&](const PendingWrite& pending) { return write(population, pending, find(pending.id), nullptr); });
    }

    // The same for a selector, whose members are at `positions` in the list `individuals`.
    int write_changes(Population& population, PyObject* individuals, const Ids& positions, Stamps& stamps) {
        auto find = [&](Id id) {
            bool listed = positions[id] < PyList_GET_SIZE(individuals);
            return listed ? stamps.known_fitness(id, PyList_GET_ITEM(individuals, positions[id])) : nullptr;
        };
        return each_change(population, find, [&](const PendingWrite& pending) {
            if (PyObject* fitness = find(pending.id)) return write(population, pending, fitness, &stamps);
            PyObject* individual = PyList_GetItem(individuals, positions[pending.id]);
            PyObject* fitness = individual ? PyObject_GetAttr(individual, names().fitness) : nullptr;
            int status = fitness ? write(population, pending, fitness, &stamps) : -1;
            Py_XDECREF(fitness);
            return status;
        });
    }

private:
    template <class Find, class Write>
    static int each_change(Population& population, Find&& find, Write&& write_one) {
        PendingWrite writes[PRELOADED];
        population.order_writes();
        while (size_t count = population.next_writes(writes, PRELOADED)) {
            if (population.size() > STAYS_IN_CACHE) preload_writes(writes, count, find);
            for (size_t i = 0; i < count; ++i)
                if (write_one(writes[i]) < 0) return -1;
        }
        return 0;
    }

    // As `preload`. `find` gives a member's fitness, or null if that would take Python code.
    template <class Find>
    static void preload_writes(const PendingWrite* writes, size_t count, Find&& find) {
        PyObject* found[PRELOADED];
        for (size_t i = 0; i < count; ++i) prefetch_object(found[i] = find(writes[i].id));
        for (size_t i = 0; i < count; ++i) prefetch_dict(found[i] = found[i] ? existing_dict_of(found[i]) : nullptr);
        for (size_t i = 0; i < count; ++i)
            if (found[i]) prefetch_bytes<32>(table_of(found[i]));
        for (size_t i = 0; i < count; ++i)
            if (found[i] && writes[i].new_distance) prefetch_bytes<24>(item_of(found[i], names().distance));
    }

    int set_both(const PendingWrite& pending, PyObject* fitness, Stamps* stamps) {
        PyObject* dict = attributes.plain_dict_of(fitness);
        // What a stamp has vouched for still holds after our own write, and needs no second look.
        bool vouched = stamps && stamps->suspend(pending.id, dict);
        if (pending.new_rank) {
            if (attributes.set_rank(fitness, dict, size_t(pending.rank)) < 0) return -1;
            if (stamps) stamps->record_rank(pending.id, attributes.rank_object(size_t(pending.rank)));
            dict = attributes.plain_dict_of(fitness);  // freeing the old value may have run Python code
        }
        PyObject** kept = stamps ? stamps->distance_of(pending.id) : nullptr;
        if (pending.new_distance && attributes.set_distance(fitness, dict, pending.distance, kept) < 0) return -1;
        if (vouched && dict) stamps->resume(pending.id, fitness, dict);
        return 0;
    }
};

}  // namespace enlu

#endif
