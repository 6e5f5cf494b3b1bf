// A flat list of members, with a copy of their costs laid out for the kernels.
#ifndef DEAP_ENLU_CORE_TILES_HPP
#define DEAP_ENLU_CORE_TILES_HPP

#include "kernels.hpp"
#include "members.hpp"

namespace enlu {

class Tiles {
public:
    Ids ids;

    void assign(const Members& members, Ids content) {
        ids = std::move(content);
        pack(members);
    }

    void push(const Members& members, Id id) {
        ids.push_back(id);
        if (costs.empty()) return pack(members);
        size_t length = packed_length(members.m);
        make_room(costs, length);
        costs.resize(length, UNUSED);
        store(members, ids.size() - 1);
    }

    // The last member takes the place of the one that leaves.
    void erase(const Members& members, size_t lane) {
        ids[lane] = ids.back();
        if (!costs.empty()) {
            double *hole = cell(lane, members.m), *last = cell(ids.size() - 1, members.m);
            for (size_t j = 0; j < members.m * LANES; j += LANES) {
                hole[j] = last[j];
                last[j] = UNUSED;
            }
        }
        ids.pop_back();
        if (costs.empty() || ids.size() % LANES) return;
        costs.resize(packed_length(members.m));
        trim(costs);
        trim(ids);
    }

    // Calls `visit` on each member on that side of x, in order, until it returns true.
    template <Side side, class Visit>
    bool search(const Members& members, const double* x, Visit&& visit) const {
        size_t m = members.m, end = (ids.size() + LANES - 1) / LANES;
        if (costs.empty()) {
            for (Id id : ids) {
                const double* y = members.costs(id);
                if ((side == DOMINATORS ? dominates(y, x, m) : dominates(x, y, m)) && visit(id))
                    return true;
            }
            return false;
        }
        for (size_t tile = 0; tile < end; ++tile) {
            Hit hit = kernel.scan[side](costs.data(), tile, end, m, x);
            tile = hit.tile;
            for (unsigned lanes = hit.lanes; lanes; lanes &= lanes - 1) {
                size_t lane = tile * LANES + lowest_lane(lanes);
                if (differs(lane, x, m) && visit(ids[lane])) return true;
            }
        }
        return false;
    }

    // Stores the best corner of the members, and after it the worst.
    void bound(const Members& members, double* box) const {
        size_t m = members.m;
        for (size_t j = 0; j < m; ++j) {
            double best = INF, worst = -INF;
            for (size_t lane = 0; lane < ids.size(); ++lane) {
                double cost = costs.empty() ? members.costs(ids[lane])[j] : costs[offset(lane, m) + j * LANES];
                best = std::min(best, cost);
                worst = std::max(worst, cost);
            }
            box[j] = best;
            box[m + j] = worst;
        }
    }

private:
    static constexpr double UNUSED = std::numeric_limits<double>::quiet_NaN();
    static constexpr size_t WORTH_PACKING = 4;  // a tile for fewer wastes memory in long chains

    static size_t lowest_lane(unsigned lanes) {
        unsigned bit = lanes & (~lanes + 1);
        return size_t((bit & 0xAA) != 0) + 2 * ((bit & 0xCC) != 0) + 4 * ((bit & 0xF0) != 0);
    }
    static size_t offset(size_t lane, size_t m) { return lane / LANES * LANES * m + lane % LANES; }
    double* cell(size_t lane, size_t m) { return &costs[offset(lane, m)]; }
    size_t packed_length(size_t m) const { return (ids.size() + LANES - 1) / LANES * LANES * m; }

    void pack(const Members& members) {
        costs.clear();
        if (ids.size() < WORTH_PACKING) return;
        costs.resize(packed_length(members.m), UNUSED);
        for (size_t lane = 0; lane < ids.size(); ++lane) store(members, lane);
    }

    void store(const Members& members, size_t lane) {
        const double* source = members.costs(ids[lane]);
        double* target = cell(lane, members.m);
        for (size_t j = 0; j < members.m; ++j) target[j * LANES] = source[j];
    }

    bool differs(size_t lane, const double* x, size_t m) const {
        const double* y = &costs[offset(lane, m)];
        for (size_t j = 0; j < m; ++j)
            if (y[j * LANES] != x[j]) return true;
        return false;
    }

    std::vector<double> costs;  // empty while there are too few members to pack
};

}  // namespace enlu

#endif
