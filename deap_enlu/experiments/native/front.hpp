// One front with DEAP's crowding distances, kept up to date as members come and go.
#pragma once

#include <algorithm>
#include <limits>

#include "rows.hpp"

namespace experiments {

constexpr double INFINITE = std::numeric_limits<double>::infinity(), STALE = -1;

// What is known of each member, by id. The fronts share it.
struct Members {
    Rows objectives;
    Rows gaps;  // between the two neighbours in each objective; infinite at either end
    std::vector<double> distances;
    std::vector<long long> arrivals;

    Members(int n, int m) : objectives(n, m), gaps(n, m), distances(n), arrivals(n) {}
};

class Front {
public:
    std::vector<int> ids;  // in the order that they joined, which is the order ENLU tests them in
    int rank = 0;

    explicit Front(Members& members) : members(members), m(members.objectives.m), orders(m) {}

    void add(int id) {
        ids.push_back(id);
        for (int k = 0; k < m; ++k) {
            int i = position(id, k);
            orders[k].insert(orders[k].begin() + i, {members.objectives[id][k], id});
            if (i == 0 || i == int(ids.size()) - 1) range_changed = true;
            update_gaps(k, i - 1, i + 1);
        }
    }

    void remove(int id) {
        ids.erase(std::find(ids.begin(), ids.end(), id));
        for (int k = 0; k < m; ++k) {
            int i = position(id, k);
            orders[k].erase(orders[k].begin() + i);
            if (i == 0 || i == int(ids.size())) range_changed = true;
            update_gaps(k, i - 1, i);
        }
    }

    double distance(int id) {
        if (range_changed) rescale();
        if (members.distances[id] == STALE) {
            double sum = 0;
            for (int k = 0; k < m; ++k) sum += members.gaps[id][k] / norms[k];
            members.distances[id] = sum;
        }
        return members.distances[id];
    }

    // The smallest distance; on a tie, the latest arrival.
    int worst() {
        int worst = ids[0];
        double least = distance(worst);
        for (int id : ids) {
            double d = distance(id);
            if (d < least || (d == least && members.arrivals[id] > members.arrivals[worst])) {
                worst = id;
                least = d;
            }
        }
        return worst;
    }

private:
    struct Entry {
        double value;
        int id;
    };

    Members& members;
    const int m;
    std::vector<std::vector<Entry>> orders;
    std::vector<double> norms;
    bool range_changed = true;

    // DEAP sorts stably by each objective in turn: ties fall to the earlier ones, then to arrival.
    bool before(int a, int b, int k) const {
        const double *x = members.objectives[a], *y = members.objectives[b];
        for (; k >= 0; --k) {
            if (x[k] != y[k]) return x[k] < y[k];
        }
        return members.arrivals[a] < members.arrivals[b];
    }

    // Where the member is, or belongs, in the order of objective k.
    int position(int id, int k) const {
        const Entry *first = orders[k].data(), *last = first + orders[k].size(), *at = first;
        if (first == last) return 0;
        double value = members.objectives[id][k];
        for (std::size_t left = last - first; left > 1; left -= left / 2) {
            at += at[left / 2].value < value ? left / 2 : 0;  // a bisection without branches
        }
        at += at->value < value;
        if (at != last && at->value == value && at->id != id) {
            at = std::partition_point(at, last, [&](const Entry& e) { return before(e.id, id, k); });
        }
        return int(at - first);
    }

    void update_gaps(int k, int from, int to) {
        const std::vector<Entry>& order = orders[k];
        int last = int(order.size()) - 1;
        for (int i = std::max(from, 0); i <= std::min(to, last); ++i) {
            bool inner = i > 0 && i < last;
            members.gaps[order[i].id][k] = inner ? order[i + 1].value - order[i - 1].value : INFINITE;
            members.distances[order[i].id] = STALE;
        }
    }

    void rescale() {
        norms.resize(m);
        for (int k = 0; k < m; ++k) {
            double range = orders[k].back().value - orders[k].front().value;
            norms[k] = range > 0 ? m * range : 1;  // without a range, every inner gap is 0 anyway
        }
        for (int id : ids) members.distances[id] = STALE;
        range_changed = false;
    }
};

}  // namespace experiments
