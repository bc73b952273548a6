#include "bounds/prices.h"

#include <queue>
#include <tuple>

namespace cyclepack {
namespace {

template <class Entry>
using MinQueue = std::priority_queue<Entry, std::vector<Entry>, std::greater<>>;

}  // namespace

// From each root, grow a tree of cheapest paths among the vertices that have not yet been roots.
// Take any cycle C, and its first root. The closed walks that its edges make with the tree add up
// to C, modulo two, so one of them holds a cycle, an odd one if C is odd. That walk costs no more
// than C, and neither does its cycle. Each vertex of C is within half of C's cost from the root,
// when the two ends of a path count half.
CheapCycles cheap_cycles(const Graph& graph, std::span<const int32_t> prices, int32_t limit,
                         bool odd_only, const Budget& budget) {
    CheapCycles found{limit, {}};
    std::vector<int32_t> doubled(graph.size()), depths(graph.size(), -1);
    std::vector<Vertex> parents(graph.size()), settled, cycle, other_side;
    for (Vertex root = 0; root < graph.size(); ++root) {
        if (root % 64 == 0 && budget.expired()) return {0, {}};
        MinQueue<std::tuple<int32_t, int32_t, Vertex, Vertex>> queue;
        queue.emplace(0, 0, root, -1);
        int32_t best = limit;
        Vertex best_x = -1, best_y = -1;
        while (!queue.empty() && std::get<0>(queue.top()) < best) {
            auto [distance, depth, x, parent] = queue.top();
            queue.pop();
            if (depths[x] >= 0) continue;
            doubled[x] = distance, depths[x] = depth, parents[x] = parent;
            settled.push_back(x);
            for (Vertex y : graph[x]) {
                if (y < root || y == parent) continue;
                int32_t onward = distance + prices[x] + prices[y];
                if (depths[y] < 0) {
                    if (onward < best) queue.emplace(onward, depth + 1, y, x);
                } else if ((!odd_only || (depth + depths[y]) % 2 == 0) &&
                           (onward + doubled[y]) / 2 < best) {
                    best = (onward + doubled[y]) / 2, best_x = x, best_y = y;
                }
            }
        }
        if (best_x >= 0) {
            // Both ends climb to where they meet; one side is turned round, to list it in order.
            cycle.clear(), other_side.clear();
            while (best_x != best_y) {
                if (depths[best_x] > depths[best_y])
                    cycle.push_back(best_x), best_x = parents[best_x];
                else other_side.push_back(best_y), best_y = parents[best_y];
            }
            cycle.push_back(best_x);
            cycle.insert(cycle.end(), other_side.rbegin(), other_side.rend());
            int32_t cost = 0;
            for (Vertex v : cycle) cost += prices[v];
            found.least = std::min(found.least, cost);
            found.cycles.add(cycle);
        }
        for (Vertex v : settled) depths[v] = -1;
        settled.clear();
    }
    return found;
}

std::vector<int32_t> price_distances(const Graph& graph, std::span<const bool> sources,
                                     std::span<const int32_t> prices, int32_t limit) {
    std::vector<int32_t> distances(graph.size(), limit);
    MinQueue<std::pair<int32_t, Vertex>> queue;
    for (Vertex v = 0; v < graph.size(); ++v)
        if (sources[v]) distances[v] = 0;
    auto spread = [&](Vertex v) {
        for (Vertex u : graph[v])
            if (int32_t distance = distances[v] + prices[u]; distance < distances[u])
                queue.emplace(distances[u] = distance, u);
    };
    for (Vertex v = 0; v < graph.size(); ++v)
        if (sources[v]) spread(v);
    while (!queue.empty()) {
        auto [distance, v] = queue.top();
        queue.pop();
        if (distance == distances[v]) spread(v);
    }
    return distances;
}

}  // namespace cyclepack
