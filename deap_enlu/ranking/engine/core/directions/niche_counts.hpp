// Which members belong to which direction (its niche), and the most crowded niches.
//
// A niche is a linked list in order of arrival. Its sum of scores is always added up in that order,
// never corrected by subtraction, so it depends on the members alone and a resumed run finds the
// same bits. A tournament tree above the niches holds the greatest tally of each subtree.
#ifndef DEAP_ENLU_CORE_DIRECTIONS_NICHE_COUNTS_HPP
#define DEAP_ENLU_CORE_DIRECTIONS_NICHE_COUNTS_HPP

#include "../members.hpp"

namespace enlu {

class NicheCounts {
public:
    using Tally = std::pair<int32_t, double>;  // the number of members, and the sum of their scores

    void clear(size_t niches) {
        tree.assign(2 * niches, {0, 0.0});
        lists.assign(niches, {NONE, NONE});
    }

    const Tally& crowding(Id niche) const { return tree[lists.size() + niche]; }

    // After any number of these, `rebuild_tree` must follow.
    void append(Id niche, Id id, double score) {
        if (size_t(id) >= entries.size()) entries.resize(id + 1);
        entries[id] = {score, NONE};
        List& list = lists[niche];
        (list.first == NONE ? list.first : entries[list.last].next) = id;
        list.last = id;
        add_score(niche, score);
    }

    void rebuild_tree() {
        for (size_t node = lists.size(); node-- > 1;) update_node(node);
    }

    void insert(Id niche, Id id, double score) {
        append(niche, id, score);
        update_path(niche);
    }

    void erase(Id niche, Id id) {
        List& list = lists[niche];
        tree[lists.size() + niche] = {0, 0.0};
        list.last = NONE;
        for (Id* link = &list.first; *link != NONE;) {
            if (*link == id) {
                *link = entries[id].next;
                continue;
            }
            add_score(niche, entries[list.last = *link].score);
            link = &entries[*link].next;
        }
        update_path(niche);
    }

    template <class Visit>
    void each(Id niche, Visit&& visit) const {
        for (Id id = lists[niche].first; id != NONE; id = entries[id].next) visit(id);
    }

    // Visits the members of the most crowded niche, and of any that ties with it.
    template <class Visit>
    void each_most_crowded(Visit&& visit, size_t node = 1) const {
        if (tree[node] != tree[1]) return;
        if (node >= lists.size()) return each(Id(node - lists.size()), visit);
        each_most_crowded(visit, 2 * node);
        each_most_crowded(visit, 2 * node + 1);
    }

private:
    struct Entry {
        double score;
        Id next;
    };
    struct List {
        Id first, last;
    };

    void add_score(Id niche, double score) {
        Tally& leaf = tree[lists.size() + niche];
        leaf = {leaf.first + 1, leaf.second + score};
    }

    void update_node(size_t node) { tree[node] = std::max(tree[2 * node], tree[2 * node + 1]); }

    void update_path(Id niche) {
        for (size_t node = (lists.size() + niche) / 2; node; node /= 2) update_node(node);
    }

    std::vector<Tally> tree;  // node 1 is the root, and the niches are the second half
    std::vector<List> lists;
    std::vector<Entry> entries;  // by id
};

}  // namespace enlu

#endif
