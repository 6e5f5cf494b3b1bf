// What each of the five baselines of deap_enlu/textbook spends on one sort, counted on bit sets.
#pragma once

#include <numeric>

#include "bit_tests.hpp"

namespace experiments {

class Tally {
public:
    std::vector<int> ranks;  // filled by ens()

    Tally(const double* points, int n, int m)
        : ranks(n), n(n), rows(copy_rows(points, n, m)), tests(rows, n, storage()) {
        presort();
    }

    Count fnds() const {
        Count count;
        std::vector<Word> later = all_points();
        for (int p = 0; p < n; ++p) {
            later[p / 64] &= ~bit(p);
            for (int w = p / 64; w < tests.words; ++w) tests.compare(p, w, later[w], count);
        }
        return count;
    }

    Count deductive() const {
        return front_by_front([&](std::vector<Word>& unmarked, Count& count, auto join_front) {
            for (int p = 0; p < n; ++p) {
                if (!(unmarked[p / 64] & bit(p))) continue;
                unmarked[p / 64] &= ~bit(p);
                if (is_undominated(p, unmarked, count)) join_front(p);
            }
        });
    }

    Count corner() const {
        return front_by_front([&](std::vector<Word>& unmarked, Count& count, auto join_front) {
            std::vector<int> listed;  // the unmarked, in order
            for (int p = 0; p < n; ++p) {
                if (unmarked[p / 64] & bit(p)) listed.push_back(p);
            }
            for (int k = 0; !listed.empty(); k = (k + 1) % rows.m) {
                auto position = listed.begin() + find_corner(listed, k, count);
                int best = *position;
                listed.erase(position);
                unmarked[best / 64] &= ~bit(best);
                join_front(best);
                if (mark_dominated(best, k, unmarked, count)) {
                    std::size_t kept = 0;
                    for (int p : listed) {
                        listed[kept] = p;
                        kept += (unmarked[p / 64] & bit(p)) != 0;
                    }
                    listed.resize(kept);
                }
            }
        });
    }

    Count ens(bool binary) {
        Count count = presort_count;
        std::vector<EnsFront> fronts;
        int previous = -1;
        for (int p : lexicographic) {
            if (previous >= 0 && !rows.precedes(previous, p, 0, count)) {
                ranks[p] = ranks[previous];
                continue;
            }
            previous = p;
            std::size_t low = 0, high = fronts.size();
            while (low < high) {
                std::size_t probe = binary ? (low + high) / 2 : low;
                if (dominated_in(fronts[probe], p, count)) {
                    low = probe + 1;
                } else {
                    high = probe;
                }
            }
            if (low == fronts.size()) fronts.push_back({{}, std::vector<Word>(tests.words)});
            fronts[low].members.push_back(p);
            fronts[low].set[p / 64] |= bit(p);
            ranks[p] = int(low);
        }
        return count;
    }

private:
    struct EnsFront {
        std::vector<int> members;
        std::vector<Word> set;
    };

    const int n;
    const Rows rows;
    const BitTests tests;
    std::vector<int> lexicographic;
    Count presort_count;

    static std::vector<Word>& storage() {
        static thread_local std::vector<Word> words;  // so only one Tally may live at a time
        return words;
    }

    static Rows copy_rows(const double* points, int n, int m) {
        Rows rows(n, m);
        for (int p = 0; p < n; ++p) std::copy_n(points + std::size_t(p) * m, m, rows[p]);
        return rows;
    }

    std::vector<Word> all_points() const {
        std::vector<Word> set(tests.words, ~Word(0));
        if (n % 64) set.back() = bit(n) - 1;
        return set;
    }

    // The outer loop of DS and CS: clear the marks and find one more front, until all are ranked.
    template <class FindFront>
    Count front_by_front(FindFront find_front) const {
        Count count;
        std::vector<Word> unranked = all_points();
        for (int left = n; left;) {
            std::vector<Word> unmarked = unranked;
            find_front(unmarked, count, [&](int p) {
                unranked[p / 64] &= ~bit(p);
                --left;
            });
        }
        return count;
    }

    // Deductive sort's pass of p over the later unmarked points, up to its first dominator.
    bool is_undominated(int p, std::vector<Word>& unmarked, Count& count) const {
        for (int w = p / 64; w < tests.words; ++w) {
            if (!unmarked[w]) continue;
            Count before = count;
            auto outcome = tests.compare(p, w, unmarked[w], count);
            if (outcome.losses) {
                count = before;
                Word reached = outcome.losses ^ (outcome.losses - 1);
                unmarked[w] &= ~tests.compare(p, w, unmarked[w] & reached, count).wins;
                return false;
            }
            unmarked[w] &= ~outcome.wins;
        }
        return true;
    }

    std::size_t find_corner(const std::vector<int>& listed, int k, Count& count) const {
        std::size_t best = 0, strictly_worse = listed.size() - 1;  // those cost one comparison each
        double least = rows[listed[0]][k];
        for (std::size_t i = 1; i < listed.size(); ++i) {
            if (rows[listed[i]][k] > least) continue;
            --strictly_worse;
            if (rows.precedes(listed[i], listed[best], k, count)) best = i;
            least = rows[listed[best]][k];
        }
        count.comparisons += strictly_worse;
        return best;
    }

    bool mark_dominated(int p, int k, std::vector<Word>& unmarked, Count& count) const {
        Word any = 0;
        for (int w = 0; w < tests.words; ++w) {
            if (!unmarked[w]) continue;
            Word dominated = tests.covered_by(p, w, unmarked[w], k, count);
            for (Word tied = tests.tied(p, w, dominated, k); tied; tied &= tied - 1) {
                int other = 64 * w + popcount(~tied & (tied - 1));
                if (!rows.precedes(p, other, k, count)) dominated &= ~bit(other);
            }
            unmarked[w] &= ~dominated;
            any |= dominated;
        }
        return any;
    }

    // The order of the tests matters only if there is a dominator; then they are made one by one.
    bool dominated_in(const EnsFront& front, int p, Count& count) const {
        auto dominates = [&](int other) { return rows.dominates_without(other, p, 0, count) >= 0; };
        if (rows.m == 2) return dominates(front.members.back());
        if (front.members.size() > 4u * tests.words) {
            Count whole = count;
            int w = 0;
            while (w < tests.words && !tests.covering(p, w, front.set[w], whole)) ++w;
            if (w == tests.words) {
                count = whole;
                return false;
            }
        }
        return std::any_of(front.members.rbegin(), front.members.rend(), dominates);
    }

    void presort() {
        std::vector<int> order(n), merged(n);
        std::iota(order.begin(), order.end(), 0);
        for (int width = 1; width < n; width *= 2, order.swap(merged)) {
            for (int start = 0; start < n; start += 2 * width) {
                int middle = std::min(start + width, n), end = std::min(start + 2 * width, n);
                for (int out = start, left = start, right = middle; out < end; ++out) {
                    bool from_right = left == middle ||
                        (right < end && rows.precedes(order[right], order[left], 0, presort_count));
                    merged[out] = order[from_right ? right++ : left++];
                }
            }
        }
        lexicographic = order;
    }
};

}  // namespace experiments
