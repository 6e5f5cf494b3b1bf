// Bounded simulated binary crossover (Deb and Agrawal, 1995) and polynomial mutation (Deb and
// Goyal, 1996), for one gene.
//
// Every operation is rounded in the order in which DEAP rounds it. The caller keeps the genes
// within their bounds and all numbers moderate, so that no power is complex and nothing overflows.
#ifndef DEAP_ENLU_OPERATORS_FORMULAS_HPP
#define DEAP_ENLU_OPERATORS_FORMULAS_HPP

#include <cmath>

namespace enlu {

class Spread {
public:
    void set_index(double eta) {
        if (eta + 1 == power) return;
        power = eta + 1;
        root = 1 / power;
        distant = std::exp2(56 * root);
        underflowing = std::exp2(900 * root);
    }

    // The children of the parents low < high, which lie within [least, most], for the draw u.
    // Returns whether a power may have underflowed, which NumPy can be set to report.
    bool cross(double low, double high, double least, double most, double u, double* children) const {
        double gap = high - low;
        double below = 1 + 2 * (low - least) / gap, above = 1 + 2 * (most - high) / gap;
        double mass_below = mass(below), mass_above = mass(above);
        double down = factor(mass_below, u), up = mass_above == mass_below ? down : factor(mass_above, u);
        children[0] = 0.5 * (low + high - down * gap);
        children[1] = 0.5 * (low + high + up * gap);
        return below > underflowing || above > underflowing;
    }

    // The same for one of the two children.
    bool cross_one(double low, double high, double least, double most, double u, bool upper, double* child) const {
        double gap = high - low;
        double below = 1 + 2 * (low - least) / gap, above = 1 + 2 * (most - high) / gap;
        double reach = factor(mass(upper ? above : below), u) * gap;
        *child = 0.5 * (low + high + (upper ? reach : -reach));
        return below > underflowing || above > underflowing;
    }

    // The same for the mutant of x.
    bool mutate(double x, double least, double most, double u, double* mutant) const {
        double span = most - least;
        double rest = 1 - (u < 0.5 ? x - least : most - x) / span, tail = std::pow(rest, power);
        double step = u < 0.5 ? std::pow(2 * u + (1 - 2 * u) * tail, root) - 1
                              : 1 - std::pow(2 * (1 - u) + 2 * (u - 0.5) * tail, root);
        *mutant = x + step * span;
        return rest != 0 && tail < 0x1p-900;
    }

private:
    // Twice the share of the distribution that lies within a bound. Far from it, the power is below
    // half the last bit of 2, and need not be calculated. So it is for most genes late in a run.
    double mass(double beta) const { return beta > distant ? 2 : 2 - std::pow(beta, -power); }

    double factor(double mass, double u) const { return std::pow(u <= 1 / mass ? u * mass : 1 / (2 - u * mass), root); }

    double power = 0, root = 0, distant = 0, underflowing = 0;
};

// The `pow` that the formulas above call, for rounding.pxi to compare with Python's.
inline double power_of(double base, double exponent) { return std::pow(base, exponent); }

// Two standard normal numbers from two uniform ones (Box and Muller, 1958), as in `random.gauss`.
inline void normal_pair(double u, double v, double* pair) {
    volatile double angle = u * 6.283185307179586;  // or the compiler would use sincos, which may round otherwise
    double radius = std::sqrt(-2 * std::log(1 - v));
    pair[0] = std::cos(angle) * radius;
    pair[1] = std::sin(angle) * radius;
}

}  // namespace enlu

#endif
