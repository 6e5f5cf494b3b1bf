// NSGA-III's choice of survivors. rules/directions/niching.py explains it, and makes the same choice.
#ifndef DEAP_ENLU_CORE_DIRECTIONS_NICHING_HPP
#define DEAP_ENLU_CORE_DIRECTIONS_NICHING_HPP

#include "rule.hpp"

namespace enlu {

class Niching {
public:
    // Estimates the scales, and finds who is sure to be among `count` survivors and who competes.
    void find_candidates(DirectionsRule& rule, Population& population, size_t count) {
        rule.estimate_scales(population);
        rule.count_niches(population);
        chosen.clear();
        candidates.clear();
        counts.assign(rule.direction_count() + 1, 0);
        wanted = std::min(count, population.size());
        for (const Ids& front : population.fronts()) {
            if (chosen.size() == wanted) break;
            bool fits = chosen.size() + front.size() <= wanted;
            for (Id id : front) {
                double violation = population.row(id)[0];
                Id niche = violation > 0 ? 0 : rule.association(id).niche + 1;  // the infeasible have none
                if (fits) chosen.push_back(id), ++counts[niche];
                else candidates.push_back({id, niche, Id(candidates.size()), violation, niche ? rule.association(id).distance : 0, 0});
            }
            if (!fits) break;
        }
    }

    size_t words_needed() const { return 2 * candidates.size(); }

    // The survivors, best front first, given `words_needed()` random words.
    const Ids& choose(const uint32_t* words) {
        size_t n = candidates.size();
        Ids closest(counts.size(), NONE);
        for (Candidate& candidate : candidates) {
            candidate.turn = words[candidate.position] * 0x1p-32;
            Id& best = closest[candidate.niche];
            if (counts[candidate.niche] == 0 && (best == NONE || candidate.distance < candidates[best].distance)) best = candidate.position;
        }
        for (Id position : closest)
            if (position != NONE) candidates[position].turn = -1;
        sort_by([](const Candidate& each) { return std::tuple(each.niche, each.turn, each.position); });
        for (size_t i = 0; i < n; ++i) candidates[i].turn = counts[candidates[i].niche]++ + words[n + i] * 0x1p-32;
        sort_by([](const Candidate& each) { return std::tuple(each.violation, each.turn, each.position); });
        for (size_t i = 0; chosen.size() < wanted; ++i) chosen.push_back(candidates[i].id);
        candidates.clear();
        return chosen;
    }

private:
    struct Candidate {
        Id id, niche, position;
        double violation, distance, turn;
    };

    template <class Key>
    void sort_by(Key key) {
        std::sort(candidates.begin(), candidates.end(), [&](const Candidate& a, const Candidate& b) { return key(a) < key(b); });
    }

    size_t wanted = 0;
    Ids chosen;
    std::vector<Candidate> candidates;  // the front that does not fit whole
    std::vector<int32_t> counts;        // of the chosen, by niche
};

}  // namespace enlu

#endif
