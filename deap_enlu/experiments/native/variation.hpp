// Simulated binary crossover and polynomial mutation on [0, 1], with the paper's settings.
// They draw their random numbers in the order that DEAP's bounded operators do.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace experiments {

constexpr double CROSSOVER_INDEX = 30, MUTATION_INDEX = 20;

// SplitMix64: the same stream on every platform, which the standard distributions do not promise.
struct Random {
    std::uint64_t state;

    double uniform() {
        std::uint64_t z = state += 0x9E3779B97F4A7C15ull;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9ull;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EBull;
        return double(std::int64_t((z ^ (z >> 31)) >> 11)) * 0x1p-53;
    }

    int below(std::size_t n) { return int(uniform() * double(n)); }
};

inline double cross(double own, double other, Random& random) {
    if (random.uniform() > 0.5 || std::abs(own - other) <= 1e-14) return own;
    double low = std::min(own, other), high = std::max(own, other), u = random.uniform();
    bool upper = random.uniform() <= 0.5;
    double beta = 1 + 2 * (upper ? 1 - high : low) / (high - low);
    double alpha = 2 - std::pow(beta, -(CROSSOVER_INDEX + 1));
    double base = u <= 1 / alpha ? u * alpha : 1 / (2 - u * alpha);
    double spread = std::pow(base, 1 / (CROSSOVER_INDEX + 1)) * (high - low);
    return std::clamp(0.5 * (low + high + (upper ? spread : -spread)), 0.0, 1.0);
}

inline double mutate(double x, Random& random) {
    double u = random.uniform(), power = MUTATION_INDEX + 1;
    double shift = u < 0.5
        ? std::pow(2 * u + (1 - 2 * u) * std::pow(1 - x, power), 1 / power) - 1
        : 1 - std::pow(2 * (1 - u) + 2 * (u - 0.5) * std::pow(1 - (1 - x), power), 1 / power);
    return std::clamp(x + shift, 0.0, 1.0);
}

// The first child of a crossover, with each variable then mutated with probability 1 / n.
inline void breed(const double* first, const double* second, double* child, int n, Random& random) {
    for (int i = 0; i < n; ++i) child[i] = cross(first[i], second[i], random);
    for (int i = 0; i < n; ++i) {
        if (random.uniform() <= 1.0 / n) child[i] = mutate(child[i], random);
    }
}

}  // namespace experiments
