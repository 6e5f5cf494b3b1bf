// The distances of NSGA-II and SPEA2, with DEAP's results on infinities and NaN too.
//
// `values` and `gains` hold m numbers for each individual, row after row. Every operation is rounded
// in the order in which DEAP rounds it.
#ifndef DEAP_ENLU_OPERATORS_DISTANCES_HPP
#define DEAP_ENLU_OPERATORS_DISTANCES_HPP

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <vector>

#include "deap_enlu/_cpython/twister.hpp"
#include "deap_enlu/ranking/engine/core/interrupts.hpp"

namespace enlu {

using Doubles = std::vector<double>;
constexpr double INFINITE = std::numeric_limits<double>::infinity();

struct Distance {
    double value = 0;
    bool numpy = false;  // whether Python's sum would be a np.float64
};

// Crowding distances (Deb et al., 2002). No value is NaN, but inf / inf makes a distance NaN.
// A value is one of NumPy's if its entry in `bits` has `numpy_bit`.
inline std::vector<Distance> crowding_distances(const Doubles& values, const std::vector<unsigned char>& bits, int numpy_bit, size_t m) {
    struct Entry {
        double value;
        size_t row;
    };
    size_t n = values.size() / m;
    std::vector<Distance> distances(n);
    std::vector<Entry> line(n);
    for (size_t i = 0; i < n; ++i) line[i].row = i;
    for (size_t j = 0; j < m; ++j) {
        for (Entry& entry : line) entry.value = values[entry.row * m + j];
        std::stable_sort(line.begin(), line.end(), [](Entry a, Entry b) { return a.value < b.value; });
        distances[line.front().row] = distances[line.back().row] = {INFINITE, false};
        if (line.front().value == line.back().value) continue;
        double norm = double(m) * (line.back().value - line.front().value);
        for (size_t i = 1; i + 1 < n; ++i) {
            Distance& distance = distances[line[i].row];
            distance.value += (line[i + 1].value - line[i - 1].value) / norm;
            distance.numpy |= ((bits[line[i + 1].row * m + j] | bits[line[i - 1].row * m + j]) & numpy_bit) != 0;
        }
    }
    return distances;
}

// The rest is SPEA2 (Zitzler, Laumanns and Thiele, 2001).

// For each individual, the sum over its dominators of how many individuals those dominate.
inline Doubles raw_fitnesses(const Doubles& gains, size_t m) {
    size_t n = gains.size() / m;
    Doubles raw(n);
    std::vector<unsigned char> dominated(n);
    Interrupts interrupts;
    for (size_t i = 0; i < n; ++i) {
        interrupts.poll();
        size_t strength = 0;
        for (size_t other = 0; other < n; ++other) {
            bool better = false, worse = false;
            for (size_t j = 0; j < m; ++j) {
                better |= gains[i * m + j] > gains[other * m + j];
                worse |= gains[i * m + j] < gains[other * m + j];
            }
            strength += dominated[other] = better & !worse;
        }
        for (size_t other = 0; other < n; ++other) raw[other] += double(dominated[other] * strength);
    }
    return raw;
}

inline double squared_distance(const Doubles& values, size_t m, size_t a, size_t b) {
    double sum = 0;
    for (size_t j = 0; j < m; ++j) {
        double gap = values[a * m + j] - values[b * m + j];
        sum += gap * gap;
    }
    return sum;
}

// Hoare's selection with random pivots. It must be this very algorithm, to draw as DEAP draws.
inline double quickselect(Doubles& numbers, double place, Twister& twister) {
    std::ptrdiff_t first = 0, last = std::ptrdiff_t(numbers.size()) - 1;
    while (first < last) {
        std::swap(numbers[first], numbers[first + twister.below(uint32_t(last - first + 1))]);
        double pivot = numbers[first];
        std::ptrdiff_t low = first - 1, high = last + 1;
        for (;; std::swap(numbers[low], numbers[high])) {
            while (numbers[--high] > pivot) {}
            while (numbers[++low] < pivot) {}
            if (low >= high) break;
        }
        double lower_size = double(high - first + 1);
        if (place < lower_size) {
            last = high;
        } else {
            first = high + 1;
            place -= lower_size;
        }
    }
    return numbers[first];
}

// As in DEAP, the distance to every earlier individual counts as zero.
inline Doubles densities(const Doubles& values, size_t m, Twister& twister) {
    size_t n = values.size() / m;
    Doubles found(n), distances(n);
    Interrupts interrupts;
    for (size_t i = 0; i < n; ++i) {
        interrupts.poll();
        for (size_t other = 0; other < n; ++other) distances[other] = other > i ? squared_distance(values, m, i, other) : 0;
        found[i] = 1 / (quickselect(distances, std::sqrt(double(n)), twister) + 2);
    }
    return found;
}

// One member's distances to all members, nearest first. Its own comes first, as -1.
class Neighbours {
public:
    Neighbours(const Doubles& values, size_t m, const std::vector<int>& members, size_t self) : entries(members.size()) {
        bool ordered = true;
        for (size_t i = 0; i < members.size(); ++i) {
            entries[i] = {i == self ? -1 : squared_distance(values, m, members[self], members[i]), i};
            ordered &= !std::isnan(entries[i].distance);
        }
        auto nearer = [](Entry a, Entry b) { return a.distance < b.distance; };
        if (ordered) {
            std::stable_sort(entries.begin(), entries.end(), nearer);
            return;
        }
        for (size_t i = 1; i < entries.size(); ++i)  // DEAP's is an insertion sort, which no entry takes past a NaN
            for (size_t j = i; j && nearer(entries[j], entries[j - 1]); --j) std::swap(entries[j], entries[j - 1]);
    }

    // Compares the first `size` distances but one, lexicographically.
    bool more_crowded_than(const Neighbours& other, size_t size) const {
        for (size_t j = 1; j < size; ++j) {
            if (entries[j].distance < other.entries[j].distance) return true;
            if (entries[j].distance > other.entries[j].distance) return false;
        }
        return false;
    }

    // Makes a member infinitely far, and moves it to the end of the first `size`.
    void forget(size_t member, size_t size) {
        auto place = std::find_if(entries.begin(), entries.end(), [&](Entry entry) { return entry.member == member; });
        place->distance = INFINITE;
        if (place > entries.begin() && place < entries.begin() + size) std::rotate(place, place + 1, entries.begin() + size);
    }

    void forget_all() {
        for (Entry& entry : entries) entry.distance = INFINITE;
    }

private:
    struct Entry {
        double distance;
        size_t member;
    };
    std::vector<Entry> entries;
};

// Removes the most crowded of `members` until `count` stay.
inline std::vector<int> truncate_archive(const Doubles& values, size_t m, std::vector<int> members, size_t count) {
    std::vector<Neighbours> lists;
    Interrupts interrupts;
    for (size_t i = 0; i < members.size(); ++i) interrupts.poll(), lists.emplace_back(values, m, members, i);
    std::vector<size_t> removed;
    for (size_t size = members.size(); size > count; --size) {
        size_t worst = 0;
        for (size_t i = 1; i < lists.size(); ++i)
            if (lists[i].more_crowded_than(lists[worst], size)) worst = i;
        for (Neighbours& list : lists) interrupts.poll(), list.forget(worst, size);
        lists[worst].forget_all();
        removed.push_back(worst);
    }
    // If all distances are infinite or NaN, the same place can come twice. DEAP then erases it twice.
    std::sort(removed.rbegin(), removed.rend());
    for (size_t place : removed) members.erase(members.begin() + std::min(place, members.size() - 1));
    return members;
}

}  // namespace enlu

#endif
