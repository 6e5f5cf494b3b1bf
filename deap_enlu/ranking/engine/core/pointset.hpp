// The members of one front, arranged for dominance searches: one flat list while they are few,
// and a k-d tree of such lists when they are many.
//
// A search relies only on the nodes' bounding boxes, never the splits. If a box's best corner does
// not dominate x, nothing inside does; if x does not dominate its worst corner, x dominates
// nothing inside. So the shape of the tree decides the speed and cannot change an answer.
#ifndef DEAP_ENLU_CORE_POINTSET_HPP
#define DEAP_ENLU_CORE_POINTSET_HPP

#include <memory>
#include <utility>

#include "tiles.hpp"

namespace enlu {

struct Branch;

struct Node {
    Node* parent = nullptr;
    std::unique_ptr<Branch> branch;  // null in a leaf
    std::unique_ptr<double[]> box;   // the best corner, then the worst; the root needs none
    Tiles tiles;

    size_t size() const;
};

struct Branch {
    size_t size, axis;
    double split;
    Node low, high;
};

inline size_t Node::size() const { return branch ? branch->size : tiles.ids.size(); }

// Nodes and members point at the root, so a PointSet must stay where it is.
class PointSet {
public:
    PointSet() = default;
    PointSet(const PointSet&) = delete;

    size_t size() const { return root.size(); }

    void assign(Members& members, const Ids& ids) { build(members, root, ids); }

    void insert(Members& members, Id id) {
        const double* x = members.costs(id);
        Node* node = &root;
        while (Branch* branch = node->branch.get()) {
            ++branch->size;
            double cost = x[branch->axis];
            bool low = cost == branch->split ? branch->low.size() < branch->high.size() : cost < branch->split;
            node = low ? &branch->low : &branch->high;
            widen(node->box.get(), x, x, members.m);
        }
        members[id].leaf = node;
        members[id].lane = uint16_t(node->size());
        node->tiles.push(members, id);
        rebalance(members, node);
    }

    void erase(Members& members, Id id) {
        Node* leaf = members[id].leaf;
        members[leaf->tiles.ids.back()].lane = members[id].lane;
        leaf->tiles.erase(members, members[id].lane);
        for (Node* node = leaf; node->parent; node = node->parent) {
            --node->parent->branch->size;
            if (touches(node->box.get(), members.costs(id), members.m)) fit_box(members, *node);
        }
        rebalance(members, leaf);
    }

    bool dominates(const Members& members, const double* x) const {
        return search<DOMINATORS>(members, root, x, [](Id) { return true; });
    }

    Id any_dominator(const Members& members, const double* x) const {
        Id found = NONE;
        search<DOMINATORS>(members, root, x, [&](Id id) { return found = id, true; });
        return found;
    }

    template <Side side>
    void collect(const Members& members, const double* x, Ids& found) const {
        search<side>(members, root, x, [&](Id id) { return found.push_back(id), false; });
    }

    template <class Visit>
    void each(Visit&& visit) const {
        each(root, visit);
    }

    Ids ids() const { return ids(root); }

    // The member of a set that has just one, or else NONE.
    Id only() const { return root.tiles.ids.size() == 1 ? root.tiles.ids[0] : NONE; }

private:
    // Boxes rule out less as objectives are added, so longer scans pay off.
    static size_t capacity(const Node& leaf, size_t m) { return (m <= 4 ? 64 : 128) * (leaf.parent ? 1 : 4); }

    template <Side side, class Visit>
    static bool search(const Members& members, const Node& node, const double* x, Visit&& visit) {
        size_t m = members.m;
        if (const double* box = node.box.get()) {
            if (!(side == DOMINATORS ? enlu::dominates(box, x, m) : enlu::dominates(x, box + m, m)))
                return false;
        }
        const Branch* branch = node.branch.get();
        if (!branch) return node.tiles.search<side>(members, x, visit);
        bool low_first = x[branch->axis] <= branch->split;  // a dominator is likeliest near x
        return search<side>(members, low_first ? branch->low : branch->high, x, visit) ||
               search<side>(members, low_first ? branch->high : branch->low, x, visit);
    }

    template <class Visit>
    static void each(const Node& node, Visit&& visit) {
        for (Id id : node.tiles.ids) visit(id);
        if (!node.branch) return;
        each(node.branch->low, visit);
        each(node.branch->high, visit);
    }

    static Ids ids(const Node& node) {
        Ids all;
        all.reserve(node.size());
        each(node, [&](Id id) { all.push_back(id); });
        return all;
    }

    static void widen(double* box, const double* best, const double* worst, size_t m) {
        for (size_t j = 0; j < m; ++j) {
            box[j] = std::min(box[j], best[j]);
            box[m + j] = std::max(box[m + j], worst[j]);
        }
    }

    static bool touches(const double* box, const double* x, size_t m) {
        for (size_t j = 0; j < m; ++j)
            if (x[j] == box[j] || x[j] == box[m + j]) return true;
        return false;
    }

    static void fit_box(const Members& members, Node& node) {
        size_t m = members.m;
        if (!node.branch) return node.tiles.bound(members, node.box.get());
        const double* other = node.branch->high.box.get();
        std::copy_n(node.branch->low.box.get(), 2 * m, node.box.get());
        widen(node.box.get(), other, other + m, m);
    }

    // Rebuilds the highest node above `leaf` that is overfull, nearly empty or unbalanced. That
    // takes a number of changes in proportion to the node's size, so the mean cost stays low.
    static void rebalance(Members& members, Node* leaf) {
        Node* to_rebuild = leaf->size() > capacity(*leaf, members.m) ? leaf : nullptr;
        for (Node* node = leaf->parent; node; node = node->parent) {
            const Branch& branch = *node->branch;
            bool unbalanced = 5 * std::min(branch.low.size(), branch.high.size()) < branch.size;
            if (unbalanced || 2 * branch.size < capacity(*node, members.m)) to_rebuild = node;
        }
        if (to_rebuild) build(members, *to_rebuild, ids(*to_rebuild));
    }

    using Keyed = std::pair<double, Id>;

    static void build(Members& members, Node& node, const Ids& ids) {
        node.branch.reset();
        node.tiles = Tiles();
        std::vector<Keyed> keyed;
        keyed.reserve(ids.size());
        for (Id id : ids) keyed.emplace_back(0.0, id);
        build(members, node, keyed.data(), keyed.data() + keyed.size());
    }

    static void build(Members& members, Node& node, Keyed* first, Keyed* last) {
        size_t size = size_t(last - first);
        if (size <= capacity(node, members.m)) {
            fill_leaf(members, node, first, last);
        } else {
            size_t axis = choose_axis(members, node, first, last);
            Keyed* middle = first + size / 2;
            std::nth_element(first, middle, last, [](auto& a, auto& b) { return a.first < b.first; });
            node.branch.reset(new Branch{size, axis, middle->first, {}, {}});
            node.branch->low.parent = node.branch->high.parent = &node;
            build(members, node.branch->low, first, middle);
            build(members, node.branch->high, middle, last);
        }
        if (!node.parent) return;
        if (!node.box) node.box.reset(new double[2 * members.m]);
        fit_box(members, node);
    }

    static void fill_leaf(Members& members, Node& leaf, const Keyed* first, const Keyed* last) {
        Ids ids(size_t(last - first));
        for (size_t lane = 0; lane < ids.size(); ++lane) {
            ids[lane] = first[lane].second;
            members[ids[lane]].leaf = &leaf;
            members[ids[lane]].lane = uint16_t(lane);
        }
        leaf.tiles.assign(members, std::move(ids));
    }

    // Takes the objectives in turn, so that their units do not matter, and passes over constant
    // ones. Leaves the chosen objective in the keys.
    static size_t choose_axis(const Members& members, const Node& node, Keyed* first, Keyed* last) {
        size_t axis = node.parent ? node.parent->branch->axis : 0;
        bool varies = false;
        for (size_t tried = 0; tried < members.m && !varies; ++tried) {
            axis = (axis + 1) % members.m;
            for (Keyed* item = first; item < last; ++item) {
                item->first = members.costs(item->second)[axis];
                varies |= item->first != first->first;
            }
        }
        return axis;
    }

    Node root;
};

}  // namespace enlu

#endif
