#include "geometry/site_tree.h"

#include <numeric>
#include <tuple>

#include "engine/parallel.h"

namespace cyclepack::geometry {
namespace {

// Below this depth a node is halved by count, which bounds the depth for any spread of points.
constexpr int deepest_cut_by_space = 64;
constexpr int32_t least_for_a_thread = 8192;
constexpr int most_forks = 4;

bool precedes(const Site& p, const Site& q) {
    if (p.at[0] != q.at[0]) return p.at[0] < q.at[0];
    return std::tie(p.at, p.rank, p.position) < std::tie(q.at, q.rank, q.position);
}

// Makes the nodes of a subtree, in preorder, and marks the first site of each cell with a 1.
class Grower {
public:
    Grower(SiteTree& tree, Rule& rule, std::vector<Node>& nodes, int forks)
        : tree_(tree), rule_(rule), nodes_(nodes), pace_(tree.pace.budget()), forks_(forks) {}

    // A cell is a topmost node that is surely a clique. The search for cells goes on below the
    // leaves, where nodes are not stored.
    int32_t grow(int32_t begin, int32_t end, int depth, bool in_cell, bool stored) {
        pace_.spend(end - begin);
        const auto own = std::span(tree_.sites).subspan(begin, end - begin);
        Node node{Box(own), begin, end};
        node.twins = node.box.widest() == 0 && rule_.alike(own);
        node.is_cell = !in_cell && (node.twins || rule_.filter(node.box, node.box) == Joined::all);
        if (node.is_cell) tree_.cells[begin] = begin > 0;
        in_cell = in_cell || node.is_cell;

        const auto index = static_cast<int32_t>(nodes_.size());
        if (stored) nodes_.push_back(node);
        const bool has_children = node.size() > leaf_size && node.box.widest() > 0;
        if (!has_children && in_cell) {
            std::sort(own.begin(), own.end(), precedes);
            return index;
        }
        const int32_t middle = begin + split(own, node.box, depth);
        int32_t right;
        if (has_children && forks_ > 0 &&
            std::min(middle - begin, end - middle) >= least_for_a_thread) {
            right = grow_both(begin, middle, end, depth + 1, in_cell);
        } else {
            grow(begin, middle, depth + 1, in_cell, has_children);
            right = grow(middle, end, depth + 1, in_cell, has_children);
        }
        if (has_children) nodes_[index].left = index + 1, nodes_[index].right = right;
        return index;
    }

private:
    // Two subtrees at once. Returns the index of the second.
    int32_t grow_both(int32_t begin, int32_t middle, int32_t end, int depth, bool in_cell) {
        Rule second_rule = rule_;
        std::vector<Node> second;
        second.reserve((end - middle) / 4);
        parallel_for(2, [&](size_t side) {
            if (side == 0)
                Grower(tree_, rule_, nodes_, forks_ - 1).grow(begin, middle, depth, in_cell, true);
            else
                Grower(tree_, second_rule, second, forks_ - 1)
                    .grow(middle, end, depth, in_cell, true);
        });
        const auto shift = static_cast<int32_t>(nodes_.size());
        for (Node& node : second)
            if (!node.is_leaf()) node.left += shift, node.right += shift;
        nodes_.insert(nodes_.end(), second.begin(), second.end());
        return shift;
    }

    // Reorders sites into two parts, neither empty, and returns the size of the first.
    int32_t split(std::span<Site> sites, const Box& box, int depth) const {
        int axis = 0;
        while (box.extent(axis) < box.widest()) ++axis;
        const auto first = sites.begin(), last = sites.end();

        if (depth < deepest_cut_by_space) {
            // Cut between the fewest strips as wide as a cell, so that cells come out large.
            const double area = rule_.band(box, box).inner / (rule_.square() ? 1 : 2);
            const double strips = area > 0 ? std::ceil(box.extent(axis) / std::sqrt(area)) : 2;
            const double share =
                strips > 2 && strips < 1000 ? std::floor(strips / 2) / strips : 0.5;
            const double cut = box.low[axis] + share * box.extent(axis);
            // Swapping every site is faster than a branch that cannot be predicted.
            auto middle = first;
            for (auto site = first; site != last; ++site) {
                const bool below = site->at[axis] <= cut;
                std::iter_swap(site, middle);
                middle += below;
            }
            if (middle != last) return static_cast<int32_t>(middle - first);
        }
        const auto half = static_cast<int32_t>(sites.size() / 2);
        std::nth_element(first, first + half, last, [&](const Site& p, const Site& q) {
            return p.at[axis] != q.at[axis] ? p.at[axis] < q.at[axis] : precedes(p, q);
        });
        return half;
    }

    SiteTree& tree_;
    Rule& rule_;
    std::vector<Node>& nodes_;
    Pace pace_;
    int forks_;  // How many more times a subtree may be shared between two threads.
};

}  // namespace

SiteTree::SiteTree(std::vector<Site> given, std::shared_ptr<Rule> shared, const Budget& budget)
    : sites(std::move(given)), cells(sites.size()), rule(std::move(shared)), pace(budget) {
    if (sites.empty()) return;
    nodes.reserve(sites.size() / 4);
    Grower(*this, *rule, nodes, most_forks)
        .grow(0, static_cast<int32_t>(sites.size()), 0, false, true);
    std::partial_sum(cells.begin(), cells.end(), cells.begin());
}

SiteTree SiteTree::subset(std::span<const int32_t> numbers) const {
    std::vector<Site> chosen;
    chosen.reserve(numbers.size());
    for (const int32_t number : numbers) chosen.push_back(sites.at(number));
    return {std::move(chosen), rule, pace.budget()};
}

std::pair<int32_t, int32_t> SiteTree::children_by_distance(const Node& node, const Box& box) const {
    auto gap = [&](int32_t child) { return rule->squared_gap(box, nodes[child].box); };
    if (gap(node.left) <= gap(node.right)) return {node.left, node.right};
    return {node.right, node.left};
}

}  // namespace cyclepack::geometry
