#include "geometry/links.h"

namespace cyclepack::geometry {

Links::Links(SiteTree& tree, const Graph* blocked)
    : tree_(tree), rule_(*tree.rule), blocked_(blocked) {
    if (!tree.nodes.empty()) band_ = rule_.band(tree.nodes[0].box, tree.nodes[0].box);
}

Packing Links::nearest(size_t most) const {
    Packing rows;
    Found found;
    for (Vertex v = 0; v < size(); ++v) {
        found.clear();
        if (most > 0) gather(v, Box(tree_.sites[v]), tree_.nodes[0], most, found);
        for (const auto& [squared, u] : found) rows.vertices.push_back(u);
        rows.end_item();
    }
    return rows;
}

void Links::gather(Vertex v, const Box& box, const Node& node, size_t most, Found& found) const {
    auto worth = [&](double squared) {
        return found.size() < most ? squared <= band_.outer : squared < found.back().first;
    };
    // With sizes of all kinds, `band_` rules out little.
    if (band_.outer > 2 * band_.inner && rule_.filter(box, node.box) == Joined::none) return;
    if (!node.is_leaf()) {
        const Node *near = &tree_.nodes[node.left], *far = &tree_.nodes[node.right];
        double near_gap = rule_.squared_gap(box, near->box);
        double far_gap = rule_.squared_gap(box, far->box);
        if (far_gap < near_gap) std::swap(near, far), std::swap(near_gap, far_gap);
        if (worth(near_gap)) gather(v, box, *near, most, found);
        if (worth(far_gap)) gather(v, box, *far, most, found);
        return;
    }
    // Of a pile, each site takes another few.
    const int32_t count = std::min(node.size(), std::max(leaf_size, int32_t(most) + 1));
    const Vertex first = node.begin + (count < node.size() ? v % (node.size() - count + 1) : 0);
    tree_.pace.spend(count);
    for (Vertex u = first; u < first + count; ++u) {
        const double squared = rule_.squared_distance(tree_.sites[v], tree_.sites[u]);
        if (!worth(squared) || u == v || !joined(v, u, squared)) continue;
        if (found.size() < most) found.emplace_back();
        size_t at = found.size() - 1;
        for (; at > 0 && squared < found[at - 1].first; --at) found[at] = found[at - 1];
        found[at] = {squared, u};
    }
}

}  // namespace cyclepack::geometry
