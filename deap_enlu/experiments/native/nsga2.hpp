// NSGA-II on a DTLZ problem, with its fronts kept by counted ENLU: the paper's Algorithms 4 and 5.
#pragma once

#include <deque>

#include "dtlz.hpp"
#include "front.hpp"
#include "variation.hpp"

namespace experiments {

class Nsga2 {
public:
    Count count;                  // everything that ENLU has spent, the first sort included
    std::vector<int> population;  // ids, in arrival order
    const int length;             // the number of variables

    Nsga2(int problem, int m, int n, std::uint64_t seed)
        : length(dtlz_variables(problem, m)), problem(problem), n(n), random{seed},
          members(2 * n, m), genomes(2 * n, length), front_of(2 * n) {
        for (int id = 2 * n; id--;) free_ids.push_back(id);
        for (int i = 0; i < n; ++i) {
            int id = take_id();
            for (int j = 0; j < length; ++j) genomes[id][j] = random.uniform();
            arrive(id);
        }
    }

    // Breeds them all from the present population, and then inserts them one by one.
    void add_offspring(int how_many) {
        offspring.clear();
        for (int i = 0; i < how_many; ++i) {
            int first = tournament(), second = tournament();
            offspring.push_back(take_id());
            breed(genomes[first], genomes[second], genomes[offspring.back()], length, random);
        }
        for (int id : offspring) arrive(id);
    }

    // Drops the worst until n stay. Removal from the last front needs no dominance test.
    void truncate() {
        while (int(population.size()) > n) {
            Front* last = fronts.back();
            int id = last->worst();
            last->remove(id);
            if (last->ids.empty()) {
                spare.push_back(last);
                fronts.pop_back();
            }
            population.erase(std::find(population.begin(), population.end(), id));
            free_ids.push_back(id);
        }
    }

    int levels() const { return int(fronts.size()); }
    const double* objectives(int id) const { return members.objectives[id]; }
    const double* variables(int id) const { return genomes[id]; }
    long long arrival(int id) const { return members.arrivals[id]; }

private:
    const int problem, n;
    Random random;
    Members members;
    Rows genomes;
    long long arrivals = 0;
    std::deque<Front> storage;
    std::vector<Front*> fronts, spare, front_of;
    std::vector<int> free_ids, offspring, moving, displaced;

    int take_id() {
        int id = free_ids.back();
        free_ids.pop_back();
        return id;
    }

    int tournament() {
        int a = population[random.below(population.size())];
        int b = population[random.below(population.size())];
        if (front_of[a] != front_of[b]) return front_of[a]->rank < front_of[b]->rank ? a : b;
        return front_of[a]->distance(a) >= front_of[b]->distance(b) ? a : b;
    }

    void arrive(int id) {
        dtlz(problem, genomes[id], members.objectives.m, members.objectives[id]);
        members.arrivals[id] = arrivals++;
        population.push_back(id);
        insert(id);
    }

    // Algorithm 2, test for test as Levels.insert in deap_enlu/textbook/enlu.py.
    void insert(int id) {
        int rank = 0;
        while (rank < levels() && !find_displaced(id, *fronts[rank])) ++rank;
        moving.assign(1, id);
        while (rank < levels() && displaced.size() < fronts[rank]->ids.size()) {
            for (int other : displaced) fronts[rank]->remove(other);
            join(fronts[rank++]);
            if (displaced.empty()) return;
            moving.swap(displaced);
            if (rank < levels()) find_dominated(*fronts[rank]);
        }
        join(open_front(rank));
    }

    // False as soon as somebody in the front dominates the newcomer.
    bool find_displaced(int id, const Front& front) {
        displaced.clear();
        Count spent = count;  // a local stays in registers
        int outcome = 0;
        for (int other : front.ids) {
            outcome = members.objectives.compare(id, other, spent);
            if (outcome < 0) break;
            if (outcome > 0) displaced.push_back(other);
        }
        count = spent;
        return outcome >= 0;
    }

    void find_dominated(const Front& front) {
        displaced.clear();
        for (int id : front.ids) {
            auto dominates = [&](int other) { return members.objectives.dominates(other, id, count); };
            if (std::any_of(moving.begin(), moving.end(), dominates)) displaced.push_back(id);
        }
    }

    void join(Front* front) {
        for (int id : moving) {
            front->add(id);
            front_of[id] = front;
        }
    }

    Front* open_front(int rank) {
        if (spare.empty()) spare.push_back(&storage.emplace_back(members));
        fronts.insert(fronts.begin() + rank, spare.back());
        spare.pop_back();
        for (int i = rank; i < levels(); ++i) fronts[i]->rank = i;
        return fronts[rank];
    }
};

}  // namespace experiments
