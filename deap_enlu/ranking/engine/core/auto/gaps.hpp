// The vector kernel of the boxes: how far each of many points lies from one point.
#ifndef DEAP_ENLU_CORE_AUTO_GAPS_HPP
#define DEAP_ENLU_CORE_AUTO_GAPS_HPP

#include <cstdint>

#include "../kernels.hpp"

namespace enlu {

// For each point p of `count` tiles, stores the greatest (p[j] - x[j]) * factors[j] in `gaps`, and
// the first j that gives it in `objectives`. An unused lane gives NaN. Every kernel rounds alike.
inline void widest_gaps_portable(const double* tiles, size_t count, size_t m, const double* x, const double* factors,
                                 double* gaps, int32_t* objectives) {
    for (size_t tile = 0; tile < count; ++tile, tiles += m * LANES) {
        for (size_t lane = 0; lane < LANES; ++lane) {
            double widest = (tiles[lane] - x[0]) * factors[0];
            int32_t objective = 0;
            for (size_t j = 1; j < m; ++j) {
                double gap = (tiles[j * LANES + lane] - x[j]) * factors[j];
                objective = gap > widest ? int32_t(j) : objective;
                widest = gap > widest ? gap : widest;
            }
            *gaps++ = widest, *objectives++ = objective;
        }
    }
}

#ifdef ENLU_X86

ENLU_TARGET("avx2")
inline void widest_gaps_avx2(const double* tiles, size_t count, size_t m, const double* x, const double* factors,
                             double* gaps, int32_t* objectives) {
    for (size_t tile = 0; tile < count; ++tile, gaps += LANES, objectives += LANES) {
        __m256d widest[2] = {}, objective[2] = {}, j_as_double = _mm256_setzero_pd();
        for (size_t j = 0; j < m; ++j, tiles += LANES) {
            __m256d origin = _mm256_set1_pd(x[j]), factor = _mm256_set1_pd(factors[j]);
            for (size_t half = 0; half < 2; ++half) {
                __m256d gap = _mm256_mul_pd(_mm256_sub_pd(_mm256_loadu_pd(tiles + 4 * half), origin), factor);
                if (j == 0) {
                    widest[half] = gap, objective[half] = j_as_double;
                } else {
                    // j only grows, so a maximum does the work of a slower blend.
                    __m256d wider = _mm256_cmp_pd(gap, widest[half], _CMP_GT_OQ);
                    objective[half] = _mm256_max_pd(objective[half], _mm256_and_pd(wider, j_as_double));
                    widest[half] = _mm256_max_pd(gap, widest[half]);
                }
            }
            j_as_double = _mm256_add_pd(j_as_double, _mm256_set1_pd(1));
        }
        for (size_t half = 0; half < 2; ++half) {
            _mm256_storeu_pd(gaps + 4 * half, widest[half]);
            _mm_storeu_si128(reinterpret_cast<__m128i*>(objectives + 4 * half), _mm256_cvttpd_epi32(objective[half]));
        }
    }
}

#endif  // ENLU_X86

// It follows the choice of the dominance kernel. A processor with AVX-512 has AVX2 too.
inline auto widest_gaps_kernel() {
#ifdef ENLU_X86
    if (kernel.scan[DOMINATORS] != PORTABLE.scan[DOMINATORS]) return widest_gaps_avx2;
#endif
    return widest_gaps_portable;
}

}  // namespace enlu

#endif
