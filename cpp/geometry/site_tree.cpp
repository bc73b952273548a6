#include "geometry/site_tree.h"

namespace cyclepack::geometry {
namespace {

// Below this depth a node is halved by count, which bounds the depth for any spread of points.
constexpr int deepest_cut_by_space = 64;

}  // namespace

SiteTree::SiteTree(std::vector<Site> given, std::shared_ptr<Rule> shared, const Budget& budget)
    : sites(std::move(given)), rule(std::move(shared)), pace(budget) {
    cells.reserve(sites.size());
    nodes.reserve(sites.size() / 4);
    if (!sites.empty()) grow(0, static_cast<int32_t>(sites.size()), 0, false, true);
}

SiteTree SiteTree::subset(std::span<const int32_t> numbers) const {
    std::vector<Site> chosen;
    chosen.reserve(numbers.size());
    for (const int32_t number : numbers) chosen.push_back(sites.at(number));
    return {std::move(chosen), rule, pace.budget()};
}

bool SiteTree::twins(Node& node) {
    if (!node.twins) node.twins = node.box.widest() == 0 && rule->alike(sites_of(node));
    return *node.twins;
}

std::pair<int32_t, int32_t> SiteTree::children_by_distance(const Node& node, const Box& box) const {
    auto gap = [&](int32_t child) { return rule->squared_gap(box, nodes[child].box); };
    if (gap(node.left) <= gap(node.right)) return {node.left, node.right};
    return {node.right, node.left};
}

// A cell is a topmost node that is surely a clique. The search for cells goes on below the
// leaves, where nodes are not stored.
int32_t SiteTree::grow(int32_t begin, int32_t end, int depth, bool in_cell, bool stored) {
    pace.spend(end - begin);
    Node node{Box(std::span<const Site>(sites).subspan(begin, end - begin)), begin, end};
    node.is_cell = !in_cell && (node.size() == 1 ||
                                rule->filter(node.box, node.box) == Joined::all || twins(node));
    if (node.is_cell) add_cell(end);
    in_cell = in_cell || node.is_cell;

    const auto index = static_cast<int32_t>(nodes.size());
    if (stored) nodes.push_back(node);
    const bool has_children = node.size() > leaf_size && node.box.widest() > 0;
    if (has_children || !in_cell) {
        const int32_t middle = split(node, depth);
        const int32_t left = grow(begin, middle, depth + 1, in_cell, has_children);
        const int32_t right = grow(middle, end, depth + 1, in_cell, has_children);
        if (has_children) nodes[index].left = left, nodes[index].right = right;
    }
    return index;
}

// Reorders a node's sites into two parts, neither empty, and returns where the second begins.
int32_t SiteTree::split(const Node& node, int depth) {
    const Box& box = node.box;
    int axis = 0;
    while (box.extent(axis) < box.widest()) ++axis;
    const auto first = sites.begin() + node.begin, last = sites.begin() + node.end;

    if (depth < deepest_cut_by_space) {
        // Cut between the fewest strips as wide as a cell, so that cells come out large.
        const double area = rule->band(box, box).inner / (rule->square() ? 1 : 2);
        const double strips = area > 0 ? std::ceil(box.extent(axis) / std::sqrt(area)) : 2;
        const double share = strips > 2 && strips < 1000 ? std::floor(strips / 2) / strips : 0.5;
        const double cut = box.low[axis] + share * box.extent(axis);
        // Swapping every site is faster than a branch that cannot be predicted.
        auto middle = first;
        for (auto site = first; site != last; ++site) {
            const bool below = site->at[axis] <= cut;
            std::iter_swap(site, middle);
            middle += below;
        }
        if (middle != last) return static_cast<int32_t>(middle - sites.begin());
    }
    std::nth_element(first, first + node.size() / 2, last,
                     [&](const Site& p, const Site& q) { return p.at[axis] < q.at[axis]; });
    return node.begin + node.size() / 2;
}

void SiteTree::add_cell(int32_t end) {
    const int32_t number = cells.empty() ? 0 : cells.back() + 1;
    cells.resize(end, number);
}

}  // namespace cyclepack::geometry
