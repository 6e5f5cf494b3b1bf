// The members' boxes, kept through insertions and removals. rules/auto.py explains them.
//
// The invariant: no stored side is longer than the true one, and it is the true one as long as the
// neighbour that set it is here. A newcomer can only shorten sides, which takes one pass over the
// members. A leaver can only lengthen them, so it costs nothing at first: a box is measured again
// only when it seems to be the smallest and has lost a neighbour.
#ifndef DEAP_ENLU_CORE_AUTO_BOXES_HPP
#define DEAP_ENLU_CORE_AUTO_BOXES_HPP

#include "extent.hpp"
#include "gaps.hpp"

namespace enlu::automatic {

constexpr double SIDES_PER_SCALE = 5, UNUSED = std::numeric_limits<double>::quiet_NaN();

class Boxes {
public:
    void erase(Id id) {
        if (!holds(id)) return;
        for (size_t j = 0; j < m; ++j) {
            if (stored_cost(id, j) == best[j]) ends_are_known = false;
            stored_cost(id, j) = UNUSED;
        }
        volumes[id] = UNUSED;
        ++departures[id];
    }

    // Erases the boxes of ids that have left the population or have other costs now.
    void erase_changed(const Population& population) {
        if (m != population.objectives()) return scales.clear();
        for (Id id = 0; size_t(id) < volumes.size(); ++id) {
            bool same = population.holds(id) && population.row(id)[0] == 0;
            for (size_t j = 0; same && j < m; ++j) same = stored_cost(id, j) == cost(population, id, j);
            if (!same) erase(id);
        }
    }

    // The member that leaves a population of one feasible front. `arrivals` is by id.
    Id smallest(const Population& population, const std::vector<double>& current_scales, const std::vector<uint64_t>& arrivals) {
        try {
            if (scales != current_scales) reset(current_scales);
            insert_newcomers(population);
        } catch (...) {
            scales.clear();  // so that the next call starts over
            throw;
        }
        if (!ends_are_known) find_ends();
        for (Interrupts interrupts;; interrupts.poll()) {
            Id found = seemingly_smallest(arrivals);
            if (!has_lost_a_neighbour(found)) return found;
            measure(found);
        }
    }

private:
    struct Neighbour {
        Id id;                // NONE where the side has its greatest length, 1
        uint32_t departures;  // of that id at the time, since ids are used again
    };

    bool holds(Id id) const { return size_t(id) < volumes.size() && !std::isnan(volumes[id]); }
    double& stored_cost(Id id, size_t j) { return tiles[(id / LANES * m + j) * LANES + id % LANES]; }

    void reset(const std::vector<double>& current_scales) {
        *this = Boxes();
        best.resize(current_scales.size()), ends.resize(best.size()), point.resize(best.size());
        for (double scale : current_scales) {
            outwards.push_back(SIDES_PER_SCALE / scale);
            inwards.push_back(-outwards.back());
        }
        scales = current_scales;
        m = scales.size();
    }

    void make_room(size_t id_limit) {
        size_t size = (id_limit + LANES - 1) / LANES * LANES;
        if (size <= volumes.size()) return;
        tiles.resize(size * m, UNUSED), sides.resize(size * m), neighbours.resize(size * m);
        departures.resize(size), gaps.resize(size), objectives.resize(size);
        volumes.resize(size, UNUSED);
    }

    void insert_newcomers(const Population& population) {
        make_room(population.id_limit());
        newcomers.clear();
        for (Id id = 0; size_t(id) < population.id_limit(); ++id)
            if (std::isnan(volumes[id]) && population.holds(id)) newcomers.push_back(id);
        for (Id id : newcomers) {
            for (size_t j = 0; j < m; ++j) stored_cost(id, j) = cost(population, id, j);
            update_ends(id);
        }
        Interrupts interrupts;
        for (Id id : newcomers) {
            interrupts.poll();
            if (newcomers.size() < population.size()) shorten_others(id);
            measure(id);
        }
    }

    void find_gaps(Id id, const std::vector<double>& factors) {
        for (size_t j = 0; j < m; ++j) point[j] = stored_cost(id, j);
        widest_gaps_kernel()(tiles.data(), gaps.size() / LANES, m, point.data(), factors.data(), gaps.data(), objectives.data());
        gaps[id] = UNUSED;  // a member is not its own neighbour
    }

    void measure(Id id) {
        find_gaps(id, outwards);
        double* own = &sides[id * m];
        std::fill_n(own, m, 1.0);
        std::fill_n(&neighbours[id * m], m, Neighbour{NONE, 0});
        for (Id other = 0, end = Id(gaps.size()); other < end; ++other)
            if (gaps[other] < own[objectives[other]]) set_side(id, objectives[other], gaps[other], other);
        update_volume(id);
    }

    void shorten_others(Id id) {
        find_gaps(id, inwards);
        for (Id other = 0, end = Id(gaps.size()); other < end; ++other) {
            if (!(gaps[other] < sides[other * m + objectives[other]] && holds(other))) continue;
            set_side(other, objectives[other], gaps[other], id);
            update_volume(other);
        }
    }

    void set_side(Id id, size_t j, double length, Id neighbour) {
        sides[id * m + j] = length;
        neighbours[id * m + j] = {neighbour, departures[neighbour]};
    }

    void update_volume(Id id) {
        double volume = 1;
        for (size_t j = 0; j < m; ++j) volume *= std::max(sides[id * m + j], 0.0);
        volumes[id] = volume;
    }

    bool has_lost_a_neighbour(Id id) const {
        auto has_left = [&](Neighbour each) { return each.id != NONE && each.departures != departures[each.id]; };
        return std::any_of(&neighbours[id * m], &neighbours[id * m] + m, has_left);
    }

    Id seemingly_smallest(const std::vector<uint64_t>& arrivals) const {
        Id found = NONE;
        double least = INF;
        for (Id id = 0, end = Id(volumes.size()); id < end; ++id) {
            if (!(volumes[id] <= least)) continue;
            double volume = std::find(ends.begin(), ends.end(), id) == ends.end() ? volumes[id] : INF;
            if (found == NONE || volume < least || (volume == least && arrivals[id] > arrivals[found])) found = id, least = volume;
        }
        return found;
    }

    void update_ends(Id id) {
        for (size_t j = 0; j < m; ++j) {
            double value = stored_cost(id, j);
            if (value <= best[j]) ends[j] = value < best[j] ? id : NONE, best[j] = value;
        }
    }

    void find_ends() {
        std::fill(best.begin(), best.end(), INF);
        for (Id id = 0; size_t(id) < volumes.size(); ++id) update_ends(id);
        ends_are_known = true;
    }

    size_t m = 0;
    std::vector<double> scales;             // that the boxes were measured in
    std::vector<double> outwards, inwards;  // factors for the gaps from a member to the others, and back

    // By id. An id without a box has UNUSED costs and volume.
    std::vector<double> tiles, volumes;
    std::vector<uint32_t> departures;
    std::vector<double> sides;  // m for each id, as are the next
    std::vector<Neighbour> neighbours;

    // By objective: the least cost, and the member that alone has it, or NONE.
    std::vector<double> best;
    Ids ends;
    bool ends_are_known = false;

    std::vector<double> point, gaps;
    std::vector<int32_t> objectives;
    Ids newcomers;
};

}  // namespace enlu::automatic

#endif
