// DTLZ1 to DTLZ4: Deb, Thiele, Laumanns and Zitzler (2005).
#ifndef DEAP_ENLU_EXPERIMENTS_NATIVE_DTLZ_HPP
#define DEAP_ENLU_EXPERIMENTS_NATIVE_DTLZ_HPP

#include <cmath>

namespace experiments {

constexpr double PI = 3.141592653589793, DTLZ4_BIAS = 100;

inline int dtlz_variables(int problem, int m) { return problem == 1 ? m + 4 : m + 9; }

// The function g, which is 0 on the Pareto front.
inline double dtlz_distance(int problem, const double* x, int count) {
    bool multimodal = problem == 1 || problem == 3;
    double sum = 0;
    for (int i = 0; i < count; ++i) {
        double offset = x[i] - 0.5;
        sum += offset * offset - (multimodal ? std::cos(20 * PI * offset) : 0);
    }
    return multimodal ? 100 * (count + sum) : sum;
}

inline void dtlz(int problem, const double* x, int m, double* f) {
    double scale = 1 + dtlz_distance(problem, x + m - 1, dtlz_variables(problem, m) - m + 1);
    if (problem == 1) scale *= 0.5;
    for (int i = 0; i < m - 1; ++i) {
        if (problem == 1) {
            f[m - 1 - i] = scale * (1 - x[i]);
            scale *= x[i];
        } else {
            double angle = 0.5 * (problem == 4 ? std::pow(x[i], DTLZ4_BIAS) : x[i]) * PI;
            f[m - 1 - i] = scale * std::sin(angle);
            scale *= std::cos(angle);
        }
    }
    f[0] = scale;
}

}  // namespace experiments

#endif
