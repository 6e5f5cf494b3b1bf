// The vector kernels of the dominance scans, and the choice among them at run time.
//
// Points lie in tiles of LANES: a tile holds objective 0 of its points, then objective 1, and so
// on. Unused lanes hold NaN, which fails every comparison. The kernels only compare, never
// calculate, so they all give the same answer.
#ifndef DEAP_ENLU_CORE_KERNELS_HPP
#define DEAP_ENLU_CORE_KERNELS_HPP

#include <cstddef>
#include <string>
#include <vector>

#if defined(__x86_64__) || (defined(_M_X64) && !defined(_M_ARM64EC))
#define ENLU_X86
#include <immintrin.h>
#if defined(_MSC_VER)
#include <intrin.h>
#endif
#if defined(__GNUC__) || defined(__clang__)
#define ENLU_TARGET(features) __attribute__((target(features)))
#else
#define ENLU_TARGET(features)
#endif
#endif

namespace enlu {

constexpr size_t LANES = 8;

// Which points a search is for: those that dominate x, or those that x dominates.
enum Side { DOMINATORS, DOMINATED };

struct Hit {
    size_t tile;
    unsigned lanes;  // a bit for each lane that passed; 0 if no tile had any
};

// Finds the first tile in [tile, end) with points that are nowhere worse than x (DOMINATORS) or
// nowhere better (DOMINATED). The caller rules out those equal to x.
using Scan = Hit (*)(const double* tiles, size_t tile, size_t end, size_t m, const double* x);

// Checking whether any lane is left costs a branch, so the kernels check every fourth objective.
constexpr bool checks_lanes_at(size_t objective) { return objective % 4 == 3; }

template <Side side>
Hit scan_portable(const double* tiles, size_t tile, size_t end, size_t m, const double* x) {
    for (; tile < end; ++tile) {
        const double* column = tiles + tile * m * LANES;
        unsigned lanes = (1u << LANES) - 1;
        for (size_t j = 0; j < m && lanes; ++j, column += LANES) {
            unsigned passed = 0;
            for (size_t lane = 0; lane < LANES; ++lane) {
                bool passes = side == DOMINATORS ? column[lane] <= x[j] : column[lane] >= x[j];
                passed |= unsigned(passes) << lane;
            }
            lanes &= passed;
        }
        if (lanes) return {tile, lanes};
    }
    return {end, 0};
}

#ifdef ENLU_X86

template <Side side>
constexpr int TEST = side == DOMINATORS ? _CMP_LE_OQ : _CMP_GE_OQ;

template <Side side>
ENLU_TARGET("avx2")
Hit scan_avx2(const double* tiles, size_t tile, size_t end, size_t m, const double* x) {
    for (; tile < end; ++tile) {
        const double* column = tiles + tile * m * LANES;
        __m256d low = _mm256_castsi256_pd(_mm256_set1_epi64x(-1)), high = low;
        for (size_t j = 0; j < m; ++j, column += LANES) {
            __m256d bound = _mm256_set1_pd(x[j]);
            low = _mm256_and_pd(low, _mm256_cmp_pd(_mm256_loadu_pd(column), bound, TEST<side>));
            high = _mm256_and_pd(high, _mm256_cmp_pd(_mm256_loadu_pd(column + 4), bound, TEST<side>));
            if (checks_lanes_at(j) && !_mm256_movemask_pd(_mm256_or_pd(low, high))) break;
        }
        unsigned lanes = unsigned(_mm256_movemask_pd(low) | _mm256_movemask_pd(high) << 4);
        if (lanes) return {tile, lanes};
    }
    return {end, 0};
}

template <Side side>
ENLU_TARGET("avx512f")
Hit scan_avx512(const double* tiles, size_t tile, size_t end, size_t m, const double* x) {
    for (; tile < end; ++tile) {
        const double* column = tiles + tile * m * LANES;
        __mmask8 lanes = 0xFF;
        for (size_t j = 0; j < m; ++j, column += LANES) {
            lanes &= _mm512_cmp_pd_mask(_mm512_loadu_pd(column), _mm512_set1_pd(x[j]), TEST<side>);
            if (checks_lanes_at(j) && !lanes) break;
        }
        if (lanes) return {tile, lanes};
    }
    return {end, 0};
}

#if defined(_MSC_VER)
// The processor must have the instructions, and the system must save their registers.
ENLU_TARGET("xsave") inline bool cpu_has(int feature_bit, unsigned registers) {
    int info[4];
    __cpuid(info, 0);
    if (info[0] < 7) return false;
    __cpuid(info, 1);
    if (!(info[2] >> 27 & 1) || (_xgetbv(0) & registers) != registers) return false;
    __cpuidex(info, 7, 0);
    return info[1] >> feature_bit & 1;
}
inline bool has_avx2() { return cpu_has(5, 0x06); }
inline bool has_avx512() { return cpu_has(16, 0xE6); }
#else
// Not every toolchain runs `__builtin_cpu_init` as a library is loaded.
inline bool has_avx2() { return __builtin_cpu_init(), __builtin_cpu_supports("avx2"); }
inline bool has_avx512() { return __builtin_cpu_init(), __builtin_cpu_supports("avx512f"); }
#endif

#endif  // ENLU_X86

struct Kernel {
    const char* name;
    Scan scan[2];  // by Side
};

constexpr Kernel PORTABLE = {"portable", {scan_portable<DOMINATORS>, scan_portable<DOMINATED>}};

// The kernels that this processor can run, fastest first.
inline std::vector<Kernel> usable_kernels() {
    std::vector<Kernel> all;
#ifdef ENLU_X86
    if (has_avx512()) all.push_back({"avx512", {scan_avx512<DOMINATORS>, scan_avx512<DOMINATED>}});
    if (has_avx2()) all.push_back({"avx2", {scan_avx2<DOMINATORS>, scan_avx2<DOMINATED>}});
#endif
    all.push_back(PORTABLE);
    return all;
}

inline Kernel kernel = PORTABLE;

}  // namespace enlu

#endif
