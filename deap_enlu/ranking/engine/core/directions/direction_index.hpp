// Reference directions, and the search for the one at the smallest angle to a point.
//
// The directions have length 1 and lie in tiles, as points do for the dominance scans. Every kernel
// adds its products in the order of the objectives and never fuses them, so all give the same bits.
#ifndef DEAP_ENLU_CORE_DIRECTIONS_DIRECTION_INDEX_HPP
#define DEAP_ENLU_CORE_DIRECTIONS_DIRECTION_INDEX_HPP

#include <cmath>
#include <numeric>

#include "../kernels.hpp"
#include "../members.hpp"

namespace enlu {

struct Projection {
    Id direction;
    double along;  // the point's length along it
};

// For each lane, the greatest product with the point so far, and the first tile that gave it.
struct LaneMaxima {
    double along[LANES], tile[LANES];
};

using Project = void (*)(const double* tiles, size_t count, size_t m, const double* point, LaneMaxima&);

inline void project_portable(const double* tiles, size_t count, size_t m, const double* point, LaneMaxima& best) {
    std::fill_n(best.along, LANES, -1.0);
    for (size_t tile = 0; tile < count; ++tile) {
        double along[LANES] = {};
        for (size_t j = 0; j < m; ++j, tiles += LANES)
            for (size_t lane = 0; lane < LANES; ++lane) along[lane] += tiles[lane] * point[j];
        for (size_t lane = 0; lane < LANES; ++lane)
            if (along[lane] > best.along[lane]) best.along[lane] = along[lane], best.tile[lane] = double(tile);
    }
}

#ifdef ENLU_X86

ENLU_TARGET("avx2")
inline void project_avx2(const double* tiles, size_t count, size_t m, const double* point, LaneMaxima& best) {
    __m256d tile = _mm256_setzero_pd(), where[2] = {tile, tile};
    __m256d most[2] = {_mm256_set1_pd(-1), _mm256_set1_pd(-1)};
    for (; count; --count, tile = _mm256_add_pd(tile, _mm256_set1_pd(1))) {
        __m256d along[2] = {_mm256_setzero_pd(), _mm256_setzero_pd()};
        for (size_t j = 0; j < m; ++j, tiles += LANES) {
            __m256d x = _mm256_set1_pd(point[j]);
            along[0] = _mm256_add_pd(along[0], _mm256_mul_pd(_mm256_loadu_pd(tiles), x));
            along[1] = _mm256_add_pd(along[1], _mm256_mul_pd(_mm256_loadu_pd(tiles + 4), x));
        }
        for (int half = 0; half < 2; ++half) {
            where[half] = _mm256_blendv_pd(where[half], tile, _mm256_cmp_pd(along[half], most[half], _CMP_GT_OQ));
            most[half] = _mm256_max_pd(along[half], most[half]);
        }
    }
    for (int half = 0; half < 2; ++half) {
        _mm256_storeu_pd(best.along + 4 * half, most[half]);
        _mm256_storeu_pd(best.tile + 4 * half, where[half]);
    }
}

ENLU_TARGET("avx512f")
inline void project_avx512(const double* tiles, size_t count, size_t m, const double* point, LaneMaxima& best) {
    __m512d tile = _mm512_setzero_pd(), where = tile, most = _mm512_set1_pd(-1);
    for (; count; --count, tile = _mm512_add_pd(tile, _mm512_set1_pd(1))) {
        __m512d along = _mm512_setzero_pd();
        for (size_t j = 0; j < m; ++j, tiles += LANES)
            along = _mm512_add_pd(along, _mm512_mul_pd(_mm512_loadu_pd(tiles), _mm512_set1_pd(point[j])));
        __mmask8 greater = _mm512_cmp_pd_mask(along, most, _CMP_GT_OQ);
        where = _mm512_mask_mov_pd(where, greater, tile);
        most = _mm512_mask_mov_pd(most, greater, along);
    }
    _mm512_storeu_pd(best.along, most);
    _mm512_storeu_pd(best.tile, where);
}

#endif  // ENLU_X86

inline Project active_projection() {
#ifdef ENLU_X86
    if (std::string(kernel.name) == "avx512") return project_avx512;
    if (std::string(kernel.name) == "avx2") return project_avx2;
#endif
    return project_portable;
}

class DirectionIndex {
public:
    static constexpr size_t NEIGHBOURS = 20;

    DirectionIndex() = default;

    // Unused lanes hold zeros. They come last, so they lose every tie.
    DirectionIndex(const double* directions, size_t count, size_t m)
        : m(m), rows(directions, directions + count * m), tiles((count + LANES - 1) / LANES * LANES * m),
          cones(count), neighbourhoods(count), project(active_projection()) {
        for (size_t d = 0; d < count; ++d) set_lane(Id(d), 1);
    }

    size_t size() const { return cones.size(); }
    bool is_axis(Id d) const { return size_t(std::count(row(d), row(d) + m, 0.0)) == m - 1; }

    // The first of the nearest directions to a point without negative coordinates.
    Projection nearest(const double* point) const {
        LaneMaxima best;
        project(tiles.data(), tiles.size() / (LANES * m), m, point, best);
        double most = *std::max_element(best.along, best.along + LANES), first = INF;
        for (size_t lane = 0; lane < LANES; ++lane)
            first = std::min(first, best.along[lane] == most ? best.tile[lane] * LANES + double(lane) : INF);
        return {Id(first), most};
    }

    // The same, given a good guess. A point that is nearer to the guess than half the angle to that
    // direction's closest neighbour can be nearer to no other.
    Projection nearest(const double* point, Id guess) {
        double along = dot(row(guess), point), square = dot(point, point);
        return square > 1e-200 && along * along > cone(guess) * square ? Projection{guess, along} : nearest(point);
    }

    // From a point to the line of a direction.
    double distance(const double* point, Projection onto) const {
        double sum = 0;
        for (size_t j = 0; j < m; ++j) {
            double gap = point[j] - onto.along * row(onto.direction)[j];
            sum += gap * gap;
        }
        return std::sqrt(sum);
    }

    // The directions nearest to one, itself included, from near to far.
    const Ids& neighbours(Id d) {
        if (neighbourhoods[d].empty()) {
            std::vector<std::pair<double, Id>> all(size());
            for (Id other = 0; other < Id(size()); ++other) all[other] = {-dot(row(other), row(d)), other};
            Ids some(std::min(NEIGHBOURS, size()));
            std::nth_element(all.begin(), all.begin() + some.size() - 1, all.end());
            std::sort(all.begin(), all.begin() + some.size());
            for (size_t i = 0; i < some.size(); ++i) some[i] = all[i].second;
            neighbourhoods[d].swap(some);
        }
        return neighbourhoods[d];
    }

private:
    const double* row(Id d) const { return &rows[d * m]; }
    double dot(const double* a, const double* b) const { return std::inner_product(a, a + m, b, 0.0); }

    void set_lane(Id d, double factor) {
        for (size_t j = 0; j < m; ++j) tiles[(d / LANES * m + j) * LANES + d % LANES] = factor * row(d)[j];
    }

    // The squared cosine of that half angle, with a margin far above any rounding.
    double cone(Id d) {
        if (cones[d] == 0) {
            set_lane(d, 0);
            cones[d] = (1 + nearest(row(d)).along) / 2 + 1e-10;
            set_lane(d, 1);
        }
        return cones[d];
    }

    size_t m = 0;
    std::vector<double> rows, tiles;
    std::vector<double> cones;        // 0 until needed
    std::vector<Ids> neighbourhoods;  // empty until needed
    Project project = project_portable;
};

}  // namespace enlu

#endif
