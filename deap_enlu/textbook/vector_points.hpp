// The counted dominance tests of dominance.py, without a branch per objective.
//
// On random points the early stop of the plain loop is unpredictable, and costs far more than the
// comparisons it saves. So a block of objectives is compared at once, and the place where the loop
// would have stopped is read from the bit masks. Rows are padded with zeros to whole blocks; equal
// values decide nothing, so the padding never shows.
#ifndef DEAP_ENLU_TEXTBOOK_VECTOR_POINTS_HPP
#define DEAP_ENLU_TEXTBOOK_VECTOR_POINTS_HPP

#include <cstddef>

#if defined(__SSE2__) || defined(_M_X64)
#include <emmintrin.h>
#define TEXTBOOK_SSE2
#endif
#ifdef _MSC_VER
#include <intrin.h>
#endif

namespace textbook {

constexpr int BLOCK = 8;

// Bit i is set where a[i] < b[i].
inline unsigned less_mask(const double* a, const double* b) {
#ifdef TEXTBOOK_SSE2
    auto two = [=](int i) {
        return _mm_castpd_si128(_mm_cmplt_pd(_mm_loadu_pd(a + i), _mm_loadu_pd(b + i)));
    };
    __m128i low = _mm_packs_epi32(two(0), two(2)), high = _mm_packs_epi32(two(4), two(6));
    __m128i words = _mm_packs_epi32(low, high);
    return _mm_movemask_epi8(_mm_packs_epi16(words, _mm_setzero_si128()));
#else
    unsigned mask = 0;
    for (int i = 0; i < BLOCK; ++i) mask |= unsigned(a[i] < b[i]) << i;
    return mask;
#endif
}

inline int lowest_bit(unsigned mask) {
#ifdef _MSC_VER
    unsigned long index;
    _BitScanForward(&index, mask);
    return int(index);
#else
    return __builtin_ctz(mask);
#endif
}

// Sets every bit from the lowest set one up: "has been better by objective i".
inline unsigned from_lowest(unsigned mask) { return mask | (0u - mask); }

inline int two_way(const double* a, const double* b, std::ptrdiff_t m, long long* comparisons) {
    unsigned a_better = 0, b_better = 0;
    for (std::ptrdiff_t start = 0; start < m; start += BLOCK) {
        a_better |= from_lowest(less_mask(a + start, b + start));
        b_better |= from_lowest(less_mask(b + start, a + start));
        if (a_better & b_better) {
            *comparisons += start + lowest_bit(a_better & b_better) + 1;
            return 0;
        }
        a_better = 0u - (a_better != 0);
        b_better = 0u - (b_better != 0);
    }
    *comparisons += m;
    return int(a_better & 1) - int(b_better & 1);
}

inline bool one_way(const double* a, const double* b, std::ptrdiff_t m, long long* comparisons) {
    for (std::ptrdiff_t start = 0; start < m; start += BLOCK) {
        if (unsigned worse = less_mask(b + start, a + start)) {
            *comparisons += start + lowest_bit(worse) + 1;
            return false;
        }
    }
    *comparisons += m;
    for (std::ptrdiff_t start = 0; start < m; start += BLOCK) {
        if (less_mask(a + start, b + start)) return true;
    }
    return false;
}

inline int one_way_without(const double* a, const double* b, std::ptrdiff_t m,
                           std::ptrdiff_t skipped, long long* comparisons) {
    // As a is no worse in the skipped objective, that one never stops the test.
    for (std::ptrdiff_t start = 0; start < m; start += BLOCK) {
        if (unsigned worse = less_mask(b + start, a + start)) {
            std::ptrdiff_t stop = start + lowest_bit(worse);
            *comparisons += stop + (stop < skipped);
            return -1;
        }
    }
    *comparisons += m - 1;
    for (std::ptrdiff_t objective = 0; objective < m; ++objective) {
        if (a[objective] < b[objective] && objective != skipped) return 1;
    }
    return 0;
}

}  // namespace textbook

#endif
