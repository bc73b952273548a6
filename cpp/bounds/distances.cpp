#include "bounds/distances.h"

#include <queue>

namespace cyclepack {

std::vector<int32_t> price_distances(const Graph& graph, std::span<const bool> sources,
                                     std::span<const int32_t> prices, int32_t limit) {
    std::vector<int32_t> distances(graph.size(), limit);
    using Entry = std::pair<int32_t, Vertex>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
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
