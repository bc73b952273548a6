#include "paper/triangulation.h"

#include <algorithm>
#include <functional>
#include <limits>
#include <queue>

namespace cyclepack::planar {

std::vector<int64_t> regions(std::span<const int64_t> twins, std::span<const int64_t> colours) {
    std::vector<int64_t> labels(colours.size(), -1), stack;
    int64_t count = 0;
    for (size_t seed = 0; seed < colours.size(); ++seed) {
        if (labels[seed] >= 0) continue;
        labels[seed] = count;
        stack.push_back(static_cast<int64_t>(seed));
        while (!stack.empty()) {
            const int64_t triangle = stack.back();
            stack.pop_back();
            for (int64_t side = 3 * triangle; side < 3 * triangle + 3; ++side) {
                const int64_t other = twins[side] / 3;
                if (labels[other] < 0 && colours[other] == colours[triangle]) {
                    labels[other] = count;
                    stack.push_back(other);
                }
            }
        }
        ++count;
    }
    return labels;
}

LevelTree level_tree(Triangulation sphere, size_t vertex_count, std::span<const double> lengths,
                     int64_t root) {
    LevelTree tree{std::vector<double>(vertex_count, std::numeric_limits<double>::infinity()),
                   std::vector<int64_t>(vertex_count, -1),
                   {}};
    tree.order.reserve(vertex_count);
    const int64_t from_root = std::ranges::find(sphere.corners, root) - sphere.corners.begin();
    using Entry = std::pair<double, int64_t>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
    tree.levels[root] = 0;
    queue.emplace(0.0, root);
    while (!queue.empty()) {
        const auto [level, vertex] = queue.top();
        queue.pop();
        if (level > tree.levels[vertex]) continue;
        tree.order.push_back(vertex);
        const int64_t first = vertex == root ? from_root : sphere.twins[tree.arrivals[vertex]];
        int64_t side = first;
        do {
            const int64_t head = sphere.head(side);
            if (level + lengths[side] < tree.levels[head]) {
                tree.levels[head] = level + lengths[side];
                tree.arrivals[head] = side;
                queue.emplace(tree.levels[head], head);
            }
            side = sphere.twins[Triangulation::previous(side)];
        } while (side != first);
    }
    return tree;
}

namespace {

// Sums over the tree path from the root to a vertex, the root left out.
struct Path {
    double weight = 0, balance = 0, cost = 0;
    int64_t depth = 0;
};

}  // namespace

FundamentalCycles fundamental_cycles(Triangulation sphere, std::span<const int64_t> arrivals,
                                     std::span<const int64_t> order, const Measures& measures) {
    const size_t count = sphere.triangle_count();
    std::vector<Path> paths(arrivals.size());
    std::vector<char> in_tree(3 * count, 0);
    // A vertex's balance weight is booked on the triangle to the left of its arrival.
    std::vector<double> booked(count, 0);
    for (const int64_t vertex : order.subspan(1)) {
        const int64_t side = arrivals[vertex];
        const Path& above = paths[sphere.tail(side)];
        paths[vertex] = {above.weight + measures.weights[vertex],
                         above.balance + measures.balance[vertex],
                         above.cost + measures.costs[side], above.depth + 1};
        in_tree[side] = in_tree[sphere.twins[side]] = 1;
        booked[side / 3] += measures.balance[vertex];
    }

    // Starting beside the root keeps it out of every inside, so the highest vertex of a subtree's
    // triangles is the top of its cycle.
    FundamentalCycles cycles{{}, std::vector<int64_t>(count, 1), std::vector<double>(5 * count, 0)};
    std::vector<int64_t> entries, parents, tops;
    const int64_t start = arrivals[order[1]];
    std::vector<std::pair<int64_t, int64_t>> stack{{start, -1}};
    const auto higher = [&](int64_t u, int64_t v) {
        return paths[u].depth < paths[v].depth ? u : v;
    };
    while (!stack.empty()) {
        const auto [entry, parent] = stack.back();
        stack.pop_back();
        const int64_t second = Triangulation::next(entry), third = Triangulation::previous(entry);
        for (const int64_t side : {second, third}) {
            if (!in_tree[side]) stack.emplace_back(sphere.twins[side], std::ssize(entries));
        }
        entries.push_back(entry);
        parents.push_back(parent);
        tops.push_back(higher(sphere.tail(entry), higher(sphere.tail(second), sphere.tail(third))));
        cycles.triangles.push_back(entry / 3);
    }

    double* weight = cycles.sums.data();
    double *inside = weight + count, *along = inside + count, *cost = along + count;
    double* rim = cost + count;
    for (size_t i = entries.size() - 1; i > 0; --i) {
        const int64_t entry = entries[i], parent = parents[i], top = tops[i];
        inside[i] += booked[entry / 3];
        rim[i] += measures.rims[entry / 3];
        inside[parent] += inside[i];
        rim[parent] += rim[i];
        cycles.sizes[parent] += cycles.sizes[i];
        tops[parent] = higher(tops[parent], top);

        const Path &down = paths[sphere.tail(entry)], &up = paths[sphere.head(entry)];
        const Path& fork = paths[top];
        weight[i] = down.weight + up.weight - 2 * fork.weight + measures.weights[top];
        along[i] = down.balance + up.balance - 2 * fork.balance + measures.balance[top];
        cost[i] = down.cost + up.cost - 2 * fork.cost + measures.costs[entry];
        // The inside lies to the left of the way down, whose vertices are thus booked inside.
        inside[i] -= down.balance - fork.balance;
    }
    return cycles;
}

}  // namespace cyclepack::planar
