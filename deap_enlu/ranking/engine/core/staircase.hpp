// Points in two objectives of which none dominates another: as y rises, z falls.
#ifndef DEAP_ENLU_CORE_STAIRCASE_HPP
#define DEAP_ENLU_CORE_STAIRCASE_HPP

#include "order.hpp"

namespace enlu {

// The steps lie in short sorted runs, so that a change shifts only one of them.
class Staircase {
public:
    // Whether a step is no worse than (y, z) in both.
    bool covers(double y, double z) const {
        const Steps& steps = runs[run_of(y)];
        size_t below = count_before(steps.size(), [&](size_t i) { return steps[i].y <= y; });
        return below && steps[below - 1].z <= z;
    }

    // Adds a point that is not covered, and drops the steps that it covers.
    void insert(double y, double z) {
        size_t run = run_of(y);
        Steps& steps = runs[run];
        auto stays = [&](Step step) { return step.z < z; };
        auto first = steps.begin() + count_before(steps.size(), [&](size_t i) { return steps[i].y < y; });
        auto last = std::find_if(first, steps.end(), stays);
        bool reaches_on = last == steps.end();
        if (first == last) {
            steps.insert(first, {y, z});
        } else {
            *first = {y, z};
            steps.erase(first + 1, last);
        }
        if (reaches_on) {
            size_t next = run + 1;
            while (next < runs.size() && !stays(runs[next].back())) ++next;
            runs.erase(runs.begin() + run + 1, runs.begin() + next);
            if (run + 1 < runs.size()) {
                Steps& rest = runs[run + 1];
                rest.erase(rest.begin(), std::find_if(rest.begin(), rest.end(), stays));
            }
        }
        if (steps.size() < LONGEST) return;
        Steps upper(steps.begin() + LONGEST / 2, steps.end());
        steps.resize(LONGEST / 2);
        runs.insert(runs.begin() + run + 1, std::move(upper));
    }

private:
    static constexpr size_t LONGEST = 256;

    struct Step {
        double y, z;
    };
    using Steps = std::vector<Step>;

    // The last run that starts at or below y, or else the first. Only a lone run can be empty.
    size_t run_of(double y) const {
        return count_before(runs.size() - 1, [&](size_t i) { return runs[i + 1][0].y <= y; });
    }

    std::vector<Steps> runs = std::vector<Steps>(1);
};

}  // namespace enlu

#endif
