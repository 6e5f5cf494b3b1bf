// The problems of the many-objective study, on variables in [0, 1].
//
// DTLZ5 and DTLZ7 are by Deb, Thiele, Laumanns and Zitzler (2005), the convex DTLZ2 and the inverted
// DTLZ1 by Deb and Jain (2014), and WFG4 and WFG9 by Huband, Hingston, Barone and While (2006).
#ifndef DEAP_ENLU_EXPERIMENTS_MANY_PROBLEMS_HPP
#define DEAP_ENLU_EXPERIMENTS_MANY_PROBLEMS_HPP

#include <algorithm>
#include <numeric>
#include <vector>

#include "../native/dtlz.hpp"

namespace experiments {

enum Problem { DTLZ1 = 1, DTLZ2, DTLZ3, DTLZ4, DTLZ5, DTLZ7, CONVEX, INVERTED, WFG4, WFG9 };

inline int variable_count(Problem problem, int m) {
    if (problem == WFG4 || problem == WFG9) return 2 * (m - 1) + 20;
    return m + (problem == DTLZ7 ? 19 : problem == DTLZ1 || problem == INVERTED ? 4 : 9);
}

inline double mean(const double* y, int count) { return std::accumulate(y, y + count, 0.0) / count; }

inline double multimodal(double y, double minima, double hills) {
    double offset = std::abs(y - 0.35) / (2 * (y <= 0.35 ? 0.35 : -0.65));
    return (1 + std::cos((4 * minima + 2) * PI * (0.5 - offset)) + 4 * hills * offset * offset) / (hills + 2);
}

inline double deceptive(double y) {
    constexpr double A = 0.35, B = 0.001, C = 0.05;
    double below = std::floor(y - A + B) * (1 - C + (A - B) / B) / (A - B);
    double above = std::floor(A + B - y) * (1 - C + (1 - A - B) / B) / (1 - A - B);
    return 1 + (std::abs(y - A) - B) * (below + above + 1 / B);
}

// For an even count.
inline double nonseparable(const double* y, int count) {
    double sum = 0;
    for (int i = 0; i < count; ++i) {
        sum += y[i];
        for (int k = 0; k < i; ++k) sum += 2 * std::abs(y[i] - y[k]);
    }
    return sum / (count / 2 * (1 + count));
}

inline void wfg(Problem problem, const double* x, int m, double* f) {
    int n = variable_count(problem, m), positions = 2 * (m - 1);
    std::vector<double> y(n);
    double later = 0;
    for (int i = n - 1; i >= 0; later += x[i--]) {
        if (problem == WFG4) {
            y[i] = multimodal(x[i], 30, 10);
            continue;
        }
        double biased = x[i];
        if (i < n - 1) {
            double u = later / (n - 1 - i), a = 0.98 / 49.98;
            biased = std::pow(x[i], 0.02 + 49.98 * (a - (1 - 2 * u) * std::abs(std::floor(0.5 - u) + a)));
        }
        y[i] = i < positions ? deceptive(biased) : multimodal(biased, 30, 95);
    }
    auto reduce = problem == WFG4 ? mean : nonseparable;
    double distance = reduce(&y[positions], n - positions), product = 1;
    for (int i = 0; i < m - 1; ++i) {
        double angle = 0.5 * PI * reduce(&y[2 * i], 2);
        f[m - 1 - i] = distance + 2 * (m - i) * product * std::cos(angle);
        product *= std::sin(angle);
    }
    f[0] = distance + 2 * product;
}

inline void dtlz5(const double* x, int m, double* f) {
    std::vector<double> y(x, x + m + 9);
    double g = dtlz_distance(2, x + m - 1, 10);
    for (int i = 1; i < m - 1; ++i) y[i] = (1 + 2 * g * x[i]) / (2 * (1 + g));
    dtlz(2, y.data(), m, f);
}

inline void dtlz7(const double* x, int m, double* f) {
    f[m - 1] = m * (2 + 9 * mean(x + m - 1, 20));
    for (int j = 0; j < m - 1; ++j) f[m - 1] -= (f[j] = x[j]) * (1 + std::sin(3 * PI * x[j]));
}

inline void evaluate(Problem problem, const double* x, int m, double* f) {
    if (problem <= DTLZ4) return dtlz(problem, x, m, f);
    if (problem == DTLZ5) return dtlz5(x, m, f);
    if (problem == DTLZ7) return dtlz7(x, m, f);
    if (problem == WFG4 || problem == WFG9) return wfg(problem, x, m, f);
    dtlz(problem == CONVEX ? 2 : 1, x, m, f);
    double top = problem == CONVEX ? 0 : 0.5 * (1 + dtlz_distance(1, x + m - 1, 5));
    for (int j = 0; j < m; ++j) f[j] = problem == CONVEX ? std::pow(f[j], j < m - 1 ? 4 : 2) : top - f[j];
}

// A problem in any units.
struct Objectives {
    Problem problem;
    std::vector<double> factors, offsets;

    size_t genes() const { return size_t(variable_count(problem, int(factors.size()))); }

    void evaluate(const double* x, double* f) const {
        experiments::evaluate(problem, x, int(factors.size()), f);
        for (size_t j = 0; j < factors.size(); ++j) f[j] = f[j] * factors[j] + offsets[j];
    }
};

}  // namespace experiments

#endif
