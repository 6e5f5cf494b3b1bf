// Makes each allocation of each operation fail in turn. After every failure the population must
// hold the members that it held before, with the ranks and distances of one built from scratch.
#include <cstdio>
#include <cstdlib>
#include <random>

#include "population.hpp"

static long fuse = 0;

void* operator new(size_t size) {
    if (--fuse == 0) throw std::bad_alloc();
    return std::malloc(size);
}
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, size_t) noexcept { std::free(memory); }

using namespace enlu;

constexpr size_t M = 3;

static std::vector<double> random_rows(size_t count, std::mt19937& random) {
    std::vector<double> rows;
    while (count--) {
        double x = random() % 500, y = random() % 500, z = 1000 - x - y + (random() % 8 ? 0 : random() % 300);
        rows.insert(rows.end(), {random() % 200 ? 0.0 : 1.0, x, y, z, x, y, z});
    }
    return rows;
}

static bool consistent(Population& population, const Ids& expected) {
    population.update_ranks_and_distances();
    Population fresh;
    fresh.reset(M);
    std::vector<double> rows;
    for (Id id : expected) rows.insert(rows.end(), population.row(id), population.row(id) + row_width(M));
    Ids twins(expected.size());
    fresh.add(rows.data(), twins.size(), twins.data());
    fresh.update_ranks_and_distances();
    for (size_t i = 0; i < twins.size(); ++i) {
        if (population.rank(expected[i]) != fresh.rank(twins[i])) return false;
        if (population.distance(expected[i]) != fresh.distance(twins[i])) return false;
    }
    return population.ids() == expected;
}

int main() {
    std::mt19937 random(1);
    Population population;
    population.reset(M);
    long failures = 0;
    for (int turn = 0; turn < 60; ++turn) {
        Ids members = population.ids(), added(turn % 20 ? 1 : 250);
        std::vector<double> rows = random_rows(added.size(), random);
        Id chosen = turn ? members[random() % members.size()] : NONE;
        auto change = [&] {
            if (turn % 4 == 1) population.remove(chosen);
            else if (turn % 4 == 2) population.replace(chosen, rows.data());
            else population.add(rows.data(), added.size(), added.data());
        };
        auto survives = [&](auto&& operation) {
            Ids before = population.ids();
            for (long place = 1;; place += 1 + place / 30, ++failures) {
                try {
                    fuse = place;
                    operation();
                    return fuse = 0, true;
                } catch (const std::bad_alloc&) {
                    if (!consistent(population, before)) return false;
                }
            }
        };
        auto choose = [&] {
            population.replace(population.at(0), rows.data());
            population.worst();
        };
        if (!survives(change) || !survives(choose) || !consistent(population, population.ids()))
            return std::printf("inconsistent in turn %d\n", turn), 1;
    }
    std::printf("%ld\n", failures);
}
